#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "dsp/spread/chips.hpp"
#include "dsp/spread/signal.hpp"
#include "dsp/spread/symbol_energy.hpp"

namespace sarlut::dsp::spread {

/// Searches time without searching frequency. A sample times the conjugate of one a few chips earlier has
/// neither carrier nor data left in it, only the product of two chips, so it can be correlated over the whole
/// burst whatever the frequency, its rate or the sign of Q. This is the multi-lag form of delay-and-multiply
/// acquisition (Tsui, "Fundamentals of GPS Receivers", chapter 7).
///
/// The frequency remains as a phase that grows with the delay. Delays whose phases stay close over the range
/// are added as a group before their one inverse transform, and only the few peaks are tried at each
/// frequency.
class CodeSearch {
 public:
  /// So many origins cost no more than one.
  static constexpr std::int64_t block_origins = search_size - burst_samples;

  explicit CodeSearch(double half_width_hz);

  /// Adds the bursts whose origin is from `first` up to `last`. Noise alone next to never gives one.
  void run(const ChipReader& read, std::int64_t first, std::int64_t last, std::vector<Candidate>& candidates);

 private:
  [[nodiscard]] std::size_t groups() const;
  [[nodiscard]] Parts<Short> output(std::size_t group, bool self_test);
  void correlate();
  void collect_peaks(bool self_test, std::size_t count, std::vector<Candidate>& peaks);
  /// The frequency at which the groups' values add up best. Their power in noise is 1.
  [[nodiscard]] Candidate steer(std::span<const Sample> values) const;

  std::size_t group_size_;
  std::vector<double> beams_hz_;
  /// For each group, the real parts of its weights in all beams, and then the imaginary parts.
  AlignedVector<float> weights_;
  PartsBuffer<Short> chips_;
  std::vector<PartsBuffer<Short>> planes_;
  SymbolEnergy symbol_energy_;
};

}  // namespace sarlut::dsp::spread
