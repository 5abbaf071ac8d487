#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "dsp/spread/despread.hpp"

namespace sarlut::dsp::spread {

struct BurstFit {
  Measurement measurement;
  int q_sign = 1;
  Trend delay;
  std::vector<LagSpectrum> model;  ///< The burst's spectra without noise, with whatever chip shape it has.
};

/// Fits delay, chip rate, chip shape, phase, frequency, rate and power to a burst that carries the 250 bits
/// of `word`, by Gauss-Newton steps on the likelihood.
[[nodiscard]] BurstFit fit_burst(const Despread& burst, std::span<const std::uint8_t> word);

}  // namespace sarlut::dsp::spread
