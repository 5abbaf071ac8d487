#include "dsp/spread/burst_demodulator.hpp"

#include <algorithm>
#include <functional>

#include "dsp/spread/burst_fit.hpp"
#include "dsp/spread/phase_trellis.hpp"
#include "dsp/spread/synchronise.hpp"

namespace sarlut::dsp::spread {
namespace {

/// In nats. The best of all the delays, frequencies and rates in a year of noise would reach about 40.
constexpr double certain_evidence = 50.0;

}  // namespace

std::optional<BurstDemodulator> BurstDemodulator::acquire(Despread burst, std::span<Sample> stream,
                                                          Correlator& correlator, const WordPrior& prior) {
  correlator.despread(stream, burst);
  burst.delay = find_delay(burst);
  burst.replica = find_carrier(burst);
  correlator.despread(stream, burst);
  SoftBits soft = demodulate(burst);
  if (soft.evidence < certain_evidence) {
    return std::nullopt;
  }
  BurstDemodulator demodulator(std::move(burst));
  demodulator.llrs_ = std::move(soft.llrs);
  demodulator.word_ = decode_word(demodulator.llrs_, prior);
  demodulator.fit_and_subtract(stream, correlator);
  return demodulator;
}

void BurstDemodulator::refine(std::span<Sample> stream, Correlator& correlator, const WordPrior& prior) {
  correlator.despread(stream, burst_);
  for (std::size_t symbol = 0; symbol < symbol_count; ++symbol) {
    LagSpectrum& spectrum = burst_.spectra[symbol];
    std::ranges::transform(spectrum, removed_[symbol], spectrum.begin(), std::plus{});
  }
  if (!word_.decoded) {
    llrs_ = demodulate(burst_).llrs;
    word_ = decode_word(llrs_, prior);
  }
  fit_and_subtract(stream, correlator);
}

void BurstDemodulator::fit_and_subtract(std::span<Sample> stream, Correlator& correlator) {
  BurstFit fit = fit_burst(burst_, word_.bits);
  burst_.delay = fit.delay;
  q_sign_ = fit.q_sign;
  measurement_ = fit.measurement;
  for (std::size_t symbol = 0; symbol < symbol_count; ++symbol) {
    std::ranges::transform(fit.model[symbol], removed_[symbol], removed_[symbol].begin(), std::minus{});
  }
  correlator.subtract(stream, burst_.replica, removed_);
  removed_ = std::move(fit.model);
}

std::vector<Sample> BurstDemodulator::rebuild(Correlator& correlator) const {
  std::vector<Sample> samples(burst_samples + 2 * Correlator::margin);
  Replica replica = burst_.replica;
  replica.origin = Correlator::margin;
  correlator.subtract(samples, replica, removed_);
  std::ranges::transform(samples, samples.begin(), std::negate{});
  return samples;
}

DemodulatedBurst BurstDemodulator::result() const {
  DemodulatedBurst burst{
      .self_test = burst_.replica.self_test, .q_sign = q_sign_, .measurement = measurement_, .llrs = llrs_};
  if (word_.decoded) {
    burst.bits.assign(word_.bits.begin(), word_.bits.begin() + message_bits);
    burst.corrected_bits = count_corrected(llrs_, word_.bits);
  } else {
    burst.despread = std::make_shared<const Despread>(burst_);
  }
  return burst;
}

}  // namespace sarlut::dsp::spread
