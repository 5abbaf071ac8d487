#include "dsp/spread/correlator.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "dsp/core/statistics.hpp"
#include "dsp/spread/power.hpp"

namespace sarlut::dsp::spread {
namespace {

constexpr std::size_t baseband_lead = Correlator::margin / 2;

/// Multiplies `baseband_`'s worth of samples by the replica's carrier, or by its conjugate.
void apply_carrier(const Sample* input, std::span<Sample> output, const Replica& replica, double sign) {
  for (std::size_t done = 0; done < output.size(); done += pair_samples) {
    const double time_s = (static_cast<double>(done) - baseband_lead) / stream_rate_hz - 0.5;
    const double turns = time_s * (replica.frequency_hz + time_s * replica.rate_hz_per_s / 2);
    const double hz = replica.frequency_hz + replica.rate_hz_per_s * (time_s + 0.5 / pair_count);
    rotate({input + done, pair_samples}, &output[done], Sample(std::polar(1.0, sign * two_pi * turns)),
           sign * two_pi * hz / stream_rate_hz, std::numeric_limits<float>::max());
  }
}

PairValues weights_from_power(std::span<const Sample> burst) {
  std::array<float, pair_count> powers{};
  for (std::size_t pair = 0; pair < pair_count; ++pair) {
    powers[pair] = mean_power(burst.subspan(pair * pair_samples, pair_samples));
  }
  const float silence = 1e-9F * std::ranges::max(powers);
  std::vector<float> heard;
  std::ranges::copy_if(powers, std::back_inserter(heard), [silence](float power) { return power > silence; });
  const float ordinary = 1.15F * quantile(heard, 0.25);
  PairValues weights{};
  std::ranges::transform(powers, weights.begin(), [ordinary](float power) {
    return power > 1e-3F * ordinary ? std::min(1.0F, ordinary / power) : 0.0F;
  });
  return weights;
}

}  // namespace

Correlator::Correlator()
    : lags_forward_(lag_count, Fft::Direction::forward),
      lags_inverse_(lag_count, Fft::Direction::inverse),
      baseband_(burst_samples + margin) {}

void Correlator::remove_carrier(std::span<const Sample> stream, const Replica& replica) {
  apply_carrier(&stream[replica.origin - baseband_lead], baseband_, replica, -1.0);
}

void Correlator::despread(std::span<const Sample> stream, Despread& burst) {
  remove_carrier(stream, burst.replica);
  burst.weights = weights_from_power(stream.subspan(burst.replica.origin, burst_samples));
  burst.spectra.resize(symbol_count);
  const std::span<const float> code = code_levels(burst.replica.self_test);
  alignas(64) LagSpectrum lags{};
  alignas(64) LagSpectrum spectrum{};
  for (std::size_t symbol = 0; symbol < symbol_count; ++symbol) {
    const std::size_t first = first_sample_of(symbol);
    correlate_symbol(&baseband_[baseband_lead + first - lag_count / 2], &code[first], lags.data());
    std::rotate(lags.begin(), lags.begin() + lag_count / 2, lags.end());
    lags_forward_.run(lags.data(), spectrum.data());
    burst.spectra[symbol] = spectrum;
  }
}

void Correlator::subtract(std::span<Sample> stream, const Replica& replica,
                          std::span<const LagSpectrum> spectra) {
  std::ranges::fill(baseband_, Sample());
  const std::span<const float> code = code_levels(replica.self_test);
  alignas(64) LagSpectrum lags{};
  alignas(64) LagSpectrum spectrum{};
  for (std::size_t symbol = 0; symbol < symbol_count; ++symbol) {
    std::ranges::transform(spectra[symbol], spectrum.begin(),
                           [](Sample bin) { return bin * (1.0F / (lag_count * chips_per_symbol)); });
    lags_inverse_.run(spectrum.data(), lags.data());
    std::rotate(lags.begin(), lags.begin() + lag_count / 2, lags.end());
    const std::size_t first = first_sample_of(symbol);
    spread_symbol(lags.data(), &code[first], &baseband_[baseband_lead + first - lag_count / 2]);
  }
  apply_carrier(baseband_.data(), baseband_, replica, 1.0);
  for (std::size_t n = 0; n < baseband_.size(); ++n) {
    stream[replica.origin - baseband_lead + n] -= baseband_[n];
  }
}

}  // namespace sarlut::dsp::spread
