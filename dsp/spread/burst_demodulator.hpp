#pragma once

#include <optional>
#include <span>
#include <vector>

#include "dsp/spread/correlator.hpp"
#include "dsp/spread/despread.hpp"
#include "dsp/spread/message.hpp"

namespace sarlut::dsp::spread {

/// One burst, which is kept subtracted from the stream so that others can be heard beneath it.
class BurstDemodulator {
 public:
  /// Synchronises to the burst whose replica `burst` holds, decodes it and subtracts it. Empty, with the
  /// stream untouched, unless it is certainly a burst.
  [[nodiscard]] static std::optional<BurstDemodulator> acquire(Despread burst, std::span<Sample> stream,
                                                               Correlator& correlator,
                                                               const WordPrior& prior);

  /// Decodes and fits again, now without the bursts that were subtracted since, and without the noise that
  /// the burst's own chips make at other delays.
  void refine(std::span<Sample> stream, Correlator& correlator, const WordPrior& prior);

  [[nodiscard]] const Replica& replica() const { return burst_.replica; }
  [[nodiscard]] const Measurement& measurement() const { return measurement_; }
  [[nodiscard]] DemodulatedBurst result() const;
  /// What has been subtracted, from `Correlator::margin` samples before the replica's origin on.
  [[nodiscard]] std::vector<Sample> rebuild(Correlator& correlator) const;

 private:
  explicit BurstDemodulator(Despread burst) : burst_(std::move(burst)), removed_(symbol_count) {}
  void fit_and_subtract(std::span<Sample> stream, Correlator& correlator);

  Despread burst_;
  std::vector<LagSpectrum> removed_;
  std::vector<float> llrs_;
  Word word_;
  int q_sign_ = 1;
  Measurement measurement_;
};

}  // namespace sarlut::dsp::spread
