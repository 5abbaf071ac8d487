#pragma once

#include <cstdint>
#include <optional>

#include "dsp/spread/search_kernels.hpp"
#include "dsp/spread/signal.hpp"

namespace sarlut::dsp::spread {

/// Where a burst may be.
struct Candidate {
  std::int64_t origin = 0;  ///< The sample of the stream at the centre of the first chip...
  bool halfway = false;     ///< ...or half a sample before it.
  bool self_test = false;
  double frequency_hz = 0.0;
  float strength = 0.0F;  ///< Its peak's power over that of noise.
};

/// Weeds out the search's false peaks: it despreads each symbol, and adds up their spectra. It takes a fifth
/// of the symbols at a time, spread over the burst, and gives up as soon as they look like noise (Wald,
/// "Sequential Analysis", 1947).
class SymbolEnergy {
 public:
  /// From a candidate's origin on. Those past the burst's end may hold anything.
  static constexpr std::size_t chips_read = short_lanes * lane_spacing_pairs * pair_samples;

  /// For a candidate whose frequency is good to a few hundred hertz: that frequency to a few hertz, if it is
  /// a burst.
  [[nodiscard]] std::optional<double> confirm(Parts<const Short> chips, const Candidate& candidate);

 private:
  ShortPlan plan_{run_bins};
  PartsBuffer<Short> turns_{chips_per_symbol};
  PartsBuffer<Short> spectra_{2 * run_bins * short_lanes};
};

}  // namespace sarlut::dsp::spread
