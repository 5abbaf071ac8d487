#include "dsp/spread/burst_fit.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace sarlut::dsp::spread {
namespace {

constexpr int fit_steps = 3;
/// The carrier is averaged until it stands this far above the noise, and no longer, so that it follows
/// phase noise and fading as closely as it can.
constexpr double smoothed_carrier_snr = 40.0;

/// The sum over the bins of `term(bin)`.
template <typename Term>
double sum_over_bins(Term term) {
  double sum = 0.0;
  for (std::size_t bin = 0; bin < lag_count; ++bin) {
    sum += term(bin);
  }
  return sum;
}

class BurstFitter {
 public:
  BurstFitter(const Despread& burst, std::span<const std::uint8_t> word)
      : burst_(burst),
        total_weight_(std::accumulate(burst.weights.begin(), burst.weights.end(), 0.0)),
        delay_(burst.delay),
        model_(symbol_count) {
    set_modulation(word);
  }

  BurstFit run() {
    for (int step = 0; step < fit_steps; ++step) {
      pairs_ = wiped_pairs(filter_);
      smooth_carrier();
      estimate_pulses();
      rebuild();
      step_delay();
      if (step == 0) {
        choose_shape();
      }
    }
    return {measurement(), q_sign_, delay_, std::move(model_)};
  }

 private:
  void set_modulation(std::span<const std::uint8_t> word) {
    const SymbolValues symbols = filter_symbols(burst_, filter_, delay_);
    modulation_ = modulation_of(word, 1);
    double q_over_i = 0.0;
    for (std::size_t i = 0; i < symbol_count; i += 2) {
      q_over_i += burst_.weights[i / 2] *
                  (symbols[i + 1] * std::conj(modulation_[i + 1] * symbols[i]) * modulation_[i]).real();
    }
    q_sign_ = q_over_i < 0.0 ? -1 : 1;
    modulation_ = modulation_of(word, q_sign_);
    const double signal = 2 * std::abs(q_over_i);
    const double noise = weighted_power(symbols, burst_.weights) - signal;
    const double pairs_needed = smoothed_carrier_snr * noise / (2 * signal + 1e-30);
    smoothing_reach_ = static_cast<std::size_t>(std::clamp(pairs_needed / 2 + 0.4, 0.0, 1.0 * pair_count));
  }

  /// The mean of each pair's two symbols, without their data.
  [[nodiscard]] PairPhasors wiped_pairs(const LagGains& filter) const {
    const SymbolValues symbols = filter_symbols(burst_, filter, delay_);
    PairPhasors pairs{};
    for (std::size_t symbol = 0; symbol < symbol_count; ++symbol) {
      pairs[symbol / 2] += 0.5 * symbols[symbol] * std::conj(modulation_[symbol]);
    }
    return pairs;
  }

  void smooth_carrier() {
    amplitude_ = 1e-30;
    for (std::size_t pair = 0; pair < pair_count; ++pair) {
      std::complex<double> sum;
      double weight = 1e-30;
      const std::size_t end = std::min(pair + smoothing_reach_ + 1, pair_count);
      for (std::size_t near = pair - std::min(pair, smoothing_reach_); near < end; ++near) {
        sum += burst_.weights[near] * pairs_[near];
        weight += burst_.weights[near];
      }
      carrier_[pair] = burst_.weights[pair] > 0.0 ? sum / weight : 0.0;
      amplitude_ += burst_.weights[pair] * std::abs(carrier_[pair]) / total_weight_;
    }
  }

  /// A pair's value as a share of the amplitude, turned back by the carrier's phase.
  [[nodiscard]] std::complex<double> relative(std::complex<double> value, std::size_t pair) const {
    return value * std::conj(carrier_[pair]) / (std::abs(carrier_[pair]) * amplitude_ + 1e-60);
  }

  [[nodiscard]] double delay_of(std::size_t pair) const {
    return delay_.sum(Trend::value_at(position_of(pair)));
  }

  /// I and Q get a pulse each, which takes up any difference in their gain and timing.
  void estimate_pulses() {
    double energy = 1e-60;
    for (std::size_t pair = 0; pair < pair_count; ++pair) {
      energy += burst_.weights[pair] * std::norm(carrier_[pair]);
    }
    pulses_ = {};
    for (std::size_t pair = 0; pair < pair_count; ++pair) {
      const LagSpectrum ramp = delay_ramp(delay_of(pair));
      for (const std::size_t symbol : {2 * pair, 2 * pair + 1}) {
        const Sample gain(carrier_[pair] * modulation_[symbol] * (burst_.weights[pair] / energy));
        for (std::size_t bin = 0; bin < lag_count; ++bin) {
          pulses_[symbol % 2][bin] += burst_.spectra[symbol][bin] * std::conj(gain * ramp[bin]);
        }
      }
    }
  }

  /// Makes the model, and measures the noise as what the model leaves.
  void rebuild() {
    noise_ = {};
    const auto heard = std::ranges::count_if(burst_.weights, [](double weight) { return weight > 0.0; });
    for (std::size_t pair = 0; pair < pair_count; ++pair) {
      const LagSpectrum ramp = delay_ramp(delay_of(pair));
      const auto share = static_cast<float>(burst_.weights[pair] / (2.0 * heard));
      for (const std::size_t symbol : {2 * pair, 2 * pair + 1}) {
        const Sample gain(carrier_[pair] * modulation_[symbol]);
        for (std::size_t bin = 0; bin < lag_count; ++bin) {
          model_[symbol][bin] = gain * ramp[bin] * pulses_[symbol % 2][bin];
          noise_[bin] += share * std::norm(burst_.spectra[symbol][bin] - model_[symbol][bin]);
        }
      }
    }
  }

  [[nodiscard]] double pulse_at(std::size_t bin) const {
    return (pulses_[0][bin] + pulses_[1][bin]).real() / 2;
  }

  void choose_shape() {
    double best_match = 0.0;
    for (const ChipShape shape :
         {ChipShape::half_sine, ChipShape::rectangular, ChipShape::root_raised_cosine}) {
      const LagGains gains = chip_gains(shape);
      const auto heard = [&](std::size_t bin) { return gains[bin] * burst_.response[bin]; };
      const double match = sum_over_bins([&](std::size_t bin) { return heard(bin) * pulse_at(bin); }) /
                           std::sqrt(sum_over_bins([&](std::size_t bin) { return std::pow(heard(bin), 2); }));
      if (match > best_match) {
        best_match = match;
        filter_ = gains;
      }
    }
  }

  /// The variance of a symbol of weight 1 through a filter.
  [[nodiscard]] double noise_through(const LagGains& filter) const {
    return 1e-30 + sum_over_bins([&](std::size_t bin) { return filter[bin] * filter[bin] * noise_[bin]; });
  }

  /// The inverse variances of the real or imaginary part of `relative` pairs through a filter.
  [[nodiscard]] PairValues precisions(const LagGains& filter, double factor) const {
    const double precision = factor * 4 * amplitude_ * amplitude_ / noise_through(filter);
    PairValues result{};
    std::ranges::transform(burst_.weights, result.begin(),
                           [precision](double weight) { return weight * precision; });
    return result;
  }

  void step_delay() {
    LagGains slope_filter{};
    for (std::size_t bin = 0; bin < lag_count; ++bin) {
      slope_filter[bin] = static_cast<float>(filter_[bin] * frequency_of_bin(bin));
    }
    // How sharply the correlation peaks: from the pulse as heard, since the radio may have narrowed it.
    const double sharpness = std::max(0.1, sum_over_bins([&](std::size_t bin) {
                                        return slope_filter[bin] * frequency_of_bin(bin) * pulse_at(bin);
                                      }));
    const PairPhasors slopes = wiped_pairs(slope_filter);
    PairValues delays{};
    for (std::size_t pair = 0; pair < pair_count; ++pair) {
      delays[pair] = delay_of(pair) - relative(slopes[pair], pair).imag() / sharpness;
    }
    delay_ = fit_trend(delays, precisions(slope_filter, sharpness * sharpness), 0.0, 0.0);
  }

  /// A position is half a second, so a rate r bends the phase by pi r / 6.
  static constexpr double bend_per_rate = std::numbers::pi / 6;

  [[nodiscard]] Trend fit_phase() const {
    PairValues phases{};
    double unwrapped = 0.0;
    for (std::size_t pair = 0; pair < pair_count; ++pair) {
      if (burst_.weights[pair] > 0.0) {
        unwrapped += std::remainder(std::arg(carrier_[pair]) - unwrapped, two_pi);
      }
      phases[pair] = unwrapped + relative(pairs_[pair], pair).imag();
    }
    const RatePrior& prior = burst_.rate_prior;
    return fit_trend(phases, precisions(filter_, 1.0),
                     bend_per_rate * (prior.mean_hz_per_s - burst_.replica.rate_hz_per_s),
                     bend_per_rate * prior.sigma_hz_per_s);
  }

  [[nodiscard]] double cn0_dbhz() const {
    const auto passed = [this](std::size_t bin) { return filter_[bin] * burst_.response[bin]; };
    const double signal_gain =
        chips_per_symbol * sum_over_bins([&](std::size_t bin) { return passed(bin) * filter_[bin]; });
    const double noise_gain = chips_per_symbol * lag_count * stream_rate_hz *
                              sum_over_bins([&](std::size_t bin) { return std::pow(passed(bin), 2); });
    return 10 * std::log10(std::pow(amplitude_ / signal_gain, 2) * noise_gain / noise_through(filter_));
  }

  [[nodiscard]] Measurement measurement() const {
    Measurement result;
    // A chip starts one sample before its centre.
    const auto time_s = [this](const Trend::Terms& factors) {
      return burst_.origin_s + (delay_.sum(factors) - 1) / stream_rate_hz;
    };
    result.time_s = time_s(Trend::value_at(-1));
    result.time_sigma_s = delay_.sigma(Trend::value_at(-1)) / stream_rate_hz;
    result.middle_time_s = time_s({1, 0, 0}) + 0.5;
    result.middle_time_sigma_s = delay_.sigma({1, 0, 0}) / stream_rate_hz;

    const Trend phase = fit_phase();
    const Replica& replica = burst_.replica;
    const auto frequency_hz = [&](double position) {
      return burst_.nominal_hz + replica.frequency_hz + replica.rate_hz_per_s * position / 2 +
             phase.sum(Trend::derivative_at(position)) / std::numbers::pi;
    };
    result.frequency_hz = frequency_hz(-1);
    result.frequency_sigma_hz = phase.sigma(Trend::derivative_at(-1)) / std::numbers::pi;
    result.middle_frequency_hz = frequency_hz(0);
    result.middle_frequency_sigma_hz = phase.sigma(Trend::derivative_at(0)) / std::numbers::pi;
    result.rate_hz_per_s = replica.rate_hz_per_s + phase.terms[2] / bend_per_rate;
    result.rate_sigma_hz_per_s = phase.sigma({0, 0, 1}) / bend_per_rate;
    // The resampler's steps and the aliases of the chips set a floor, which only strong bursts reach.
    for (double* sigma_s : {&result.time_sigma_s, &result.middle_time_sigma_s}) {
      *sigma_s = std::hypot(*sigma_s, 15e-9);
    }
    for (double* sigma_hz : {&result.frequency_sigma_hz, &result.middle_frequency_sigma_hz}) {
      *sigma_hz = std::hypot(*sigma_hz, 1e-3);
    }
    result.cn0_dbhz = cn0_dbhz();
    return result;
  }

  const Despread& burst_;
  double total_weight_;
  Trend delay_;
  LagGains filter_ = chip_gains(ChipShape::half_sine);
  int q_sign_ = 1;
  SymbolValues modulation_{};
  std::size_t smoothing_reach_ = 0;
  PairPhasors pairs_{};
  PairPhasors carrier_{};
  double amplitude_ = 0.0;
  std::array<LagSpectrum, 2> pulses_{};  ///< For a carrier of 1.
  std::vector<LagSpectrum> model_;
  LagGains noise_{};
};

}  // namespace

BurstFit fit_burst(const Despread& burst, std::span<const std::uint8_t> word) {
  return BurstFitter(burst, word).run();
}

}  // namespace sarlut::dsp::spread
