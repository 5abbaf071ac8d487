#pragma once

#include <span>
#include <vector>

#include "dsp/signal_check/phase_path.hpp"

namespace sarlut::dsp::signal_check {

/// A biphase burst's readings, taken apart into the two levels of the modulation and the carrier's own phase.
///
/// That phase is a polynomial in time and a random walk, which is the phase noise of the beacon's oscillator
/// and the radio's. The more it walks, the more the levels rest on the readings about the first bit alone.
class CarrierFit {
 public:
  explicit CarrierFit(std::span<const PhaseReading> readings);

  [[nodiscard]] bool is_found() const { return !fit_.coefficients.empty(); }
  /// The carrier's phase at a time.
  double operator()(double time_s) const;
  [[nodiscard]] Estimate level_rad(int modulation) const { return fit_.estimate(modulation > 0 ? 0 : 1); }
  [[nodiscard]] double cn0_dbhz() const;

 private:
  /// The two levels' indicators, then the polynomials from degree 1 on.
  [[nodiscard]] std::vector<double> terms_at(double time_s, int modulation, std::size_t degree) const;

  std::vector<double> times_s_;
  std::vector<double> walk_rad_;  ///< At those times.
  LinearFit fit_;
};

}  // namespace sarlut::dsp::signal_check
