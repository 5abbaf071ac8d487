#pragma once

#include <span>
#include <vector>

#include "dsp/core/aligned.hpp"
#include "dsp/core/fft.hpp"
#include "dsp/spread/despread.hpp"

namespace sarlut::dsp::spread {

/// Goes between the stream and one burst's symbols. The stream must reach `margin` samples past both of the
/// burst's ends.
class Correlator {
 public:
  static constexpr std::size_t margin = pair_samples;

  Correlator();

  /// Sets the spectra and weights of `burst` for its replica.
  void despread(std::span<const Sample> stream, Despread& burst);

  /// Takes from the stream the signal that `despread` would turn into these spectra.
  void subtract(std::span<Sample> stream, const Replica& replica, std::span<const LagSpectrum> spectra);

 private:
  void remove_carrier(std::span<const Sample> stream, const Replica& replica);

  Fft lags_forward_;
  Fft lags_inverse_;
  AlignedVector<Sample> baseband_;  ///< The burst and half a margin on each side.
};

}  // namespace sarlut::dsp::spread
