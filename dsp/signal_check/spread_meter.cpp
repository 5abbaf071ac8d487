#include "dsp/signal_check/spread_meter.hpp"

#include <array>
#include <cmath>
#include <numeric>

#include "dsp/signal_check/onsets.hpp"
#include "dsp/signal_check/phase_path.hpp"
#include "dsp/spread/receiver.hpp"
#include "dsp/spread/signal.hpp"

namespace sarlut::dsp::signal_check {
namespace {

using spread::chips_per_symbol;
using spread::pair_count;

constexpr double chips_a_burst = chips_per_symbol * pair_count;
constexpr double nominal_chip_s = 1.0 / spread::chip_rate_hz;

/// The filter that matches a half-sine chip. It serves the other shapes nearly as well.
double half_sine_gain(double frequency_hz) {
  const double x = std::abs(frequency_hz) * nominal_chip_s;
  return std::abs(x - 0.5) < 1e-6 ? std::numbers::pi / 4
                                  : std::cos(std::numbers::pi * x) / (1.0 - 4.0 * x * x);
}

/// Correlates each symbol of each arm with its known chips.
class SymbolMeter {
 public:
  SymbolMeter(const Baseband& signal, const spread::DemodulatedBurst& burst, double start_s, double length_s)
      : signal_(signal),
        q_turn_(0.0, -burst.q_sign),
        clock_{start_s + length_s / 2, length_s / 2, 0.0, nominal_chip_s / 2} {
    const std::span<const float> code = spread::code_levels(burst.self_test);
    for (std::size_t index = 0; index < code.size(); ++index) {
      const std::size_t symbol = index / spread::pair_samples * 2 + index % 2;
      const bool one =
          symbol >= spread::preamble_symbols && burst.llrs[symbol - spread::preamble_symbols] > 0.0F;
      chips_.push_back(one ? -code[index] : code[index]);
    }
  }

  /// Moves the chip clock to where early and late correlations balance.
  void refine() {
    constexpr double spacing_s = nominal_chip_s / 4;
    std::vector<Observation> leads;
    std::array<double, 2> bends{};
    std::array<double, 2> sums{};
    for (std::size_t pair = 0; pair < pair_count; ++pair) {
      const std::array prompt{correlate(pair, 0, 0.0), correlate(pair, 1, 0.0)};
      // Each arm leaks into the other's quadrature part, and in this sum the two leaks cancel.
      pairs[pair] = gains[0] * prompt[0] + gains[1] * prompt[1];
      const std::complex<double> turn = std::polar(1.0, -std::arg(pairs[pair]));
      for (std::size_t arm = 0; arm < 2; ++arm) {
        const double early = (correlate(pair, arm, -spacing_s) * turn).real();
        const double late = (correlate(pair, arm, spacing_s) * turn).real();
        amplitudes[pair][arm] = (prompt[arm] * turn).real();
        sums[arm] += amplitudes[pair][arm] / pair_count;
        bends[arm] += (2.0 * amplitudes[pair][arm] - early - late) / pair_count;
        const double x = spread::position_of(pair);
        leads.push_back({{1.0, x, x * x, 1.0 * arm}, spacing_s * (late - early) / 2});
      }
    }
    for (std::size_t index = 0; index < leads.size(); ++index) {
      leads[index].value /= bends[index % 2];
    }
    gains = sums;
    const LinearFit fit = fit_linear(leads);
    std::ranges::transform(clock_, fit.coefficients, clock_.begin(), std::plus{});
    sigmas_s_ = fit.sigmas;
  }

  [[nodiscard]] bool is_lost() const { return !std::isfinite(std::reduce(clock_.begin(), clock_.end())); }

  /// On an axis from -1 to 1 over the burst.
  [[nodiscard]] double time_s(double x) const { return clock_[0] + x * (clock_[1] + x * clock_[2]); }

  void report_clock(SpreadSignal& measured) const {
    const double rate_hz = chips_a_burst / (2.0 * clock_[1]);
    const double change_per_s = -2.0 * rate_hz / (clock_[1] * clock_[1]);
    measured.start_s = time_s(-1.0);
    measured.chip_rate_hz = Estimate::with_sigma(rate_hz, rate_hz * sigmas_s_[1] / clock_[1]);
    measured.chip_rate_change_hz_per_s =
        Estimate::with_sigma(change_per_s * clock_[2], -change_per_s * sigmas_s_[2]);
    measured.q_delay_chips = Estimate::with_sigma(clock_[3] * rate_hz, sigmas_s_[3] * rate_hz);
  }

  /// How alike a symbol's neighbouring chips are. Where chips overlap, this changes its size.
  [[nodiscard]] double neighbour_likeness(std::size_t pair, std::size_t arm) const {
    double sum = 0.0;
    for (std::size_t chip = 1; chip < chips_per_symbol; ++chip) {
      const std::size_t index = pair * spread::pair_samples + 2 * chip + arm;
      sum += chips_[index] * chips_[index - 2];
    }
    return sum / chips_per_symbol;
  }

  std::array<double, 2> gains{1.0, 1.0};
  std::array<std::array<double, 2>, pair_count> amplitudes{};
  std::array<std::complex<double>, pair_count> pairs{};

 private:
  [[nodiscard]] std::complex<double> correlate(std::size_t pair, std::size_t arm, double delay_s) const {
    std::complex<double> sum;
    for (std::size_t chip = pair * chips_per_symbol; chip < (pair + 1) * chips_per_symbol; ++chip) {
      const double middle_s = time_s((2.0 * chip + 1.0) / chips_a_burst - 1.0) + arm * clock_[3];
      sum += static_cast<double>(chips_[2 * chip + arm]) * signal_.at(middle_s + delay_s);
    }
    return (arm == 0 ? sum : sum * q_turn_) / static_cast<double>(chips_per_symbol);
  }

  const Baseband& signal_;
  std::complex<double> q_turn_;
  std::array<double, 4> clock_;  ///< The three terms of `time_s`, and the delay of Q.
  std::vector<double> sigmas_s_;
  std::vector<float> chips_;
};

/// The power beside the burst, on its quieter side.
std::optional<double> power_beside(const Stretch& stretch, const Baseband& signal, double start_s) {
  std::optional<double> power;
  for (const double from_s : {start_s - 0.2, start_s + 1.03}) {
    const double first_s = std::max(from_s, 0.0);
    if (const double last_s = std::min(from_s + 0.17, stretch.seconds()); last_s - first_s > 0.02) {
      power = std::min(power.value_or(INFINITY), signal.mean_power(first_s, last_s));
    }
  }
  return power;
}

void measure_errors(const SymbolMeter& meter, std::span<const PhaseReading> phases,
                    std::optional<double> noise_power, SpreadSignal& measured) {
  const double size = meter.gains[0] * meter.gains[0] + meter.gains[1] * meter.gains[1];
  std::vector<Observation> sizes;
  std::vector<Observation> turns;
  std::vector<Observation> differences;
  for (std::size_t pair = 0; pair < pair_count; ++pair) {
    const double i_likeness = meter.neighbour_likeness(pair, 0);
    const double q_likeness = meter.neighbour_likeness(pair, 1);
    const auto [i_size, q_size] = meter.amplitudes[pair];
    sizes.push_back({{1.0, i_likeness, q_likeness}, std::abs(meter.pairs[pair]) / size});
    differences.push_back({{1.0, i_likeness, q_likeness}, (i_size - q_size) / std::ranges::max(meter.gains)});
    turns.push_back({legendre_terms(spread::position_of(pair), 3), phases[pair].phase_rad});
  }
  measured.imbalance = fit_linear(differences).estimate(0).magnitude();
  const LinearFit size_fit = fit_linear(sizes);
  const LinearFit turn_fit = fit_linear(turns);
  for (std::size_t pair = 0; pair < pair_count; ++pair) {
    measured.phase.push_back({phases[pair].time_s - measured.start_s, turn_fit.residuals[pair]});
    measured.errors.push_back({size_fit.residuals[pair], turn_fit.residuals[pair]});
  }
  const double all = size_fit.variance + turn_fit.variance;
  const double noise = noise_power.value_or(0.0) / (chips_per_symbol * size);
  const double excess = std::max(all - noise, 0.0);
  const double sigma = std::sqrt((noise * noise + 2.0 * noise * excess) / pair_count);
  measured.error_vector = {std::sqrt(excess),
                           noise_power ? std::sqrt(std::max(excess - 2.0 * sigma, 0.0)) : 0.0,
                           std::sqrt(excess + 2.0 * sigma)};
}

/// `stretched` is the factor on the sample rate with which the receiver heard the burst.
std::optional<SpreadSignal> measure_heard(const Stretch& stretch, const spread::DemodulatedBurst& burst,
                                          double stretched) {
  const spread::Measurement& rough = burst.measurement;
  const double start_s = rough.time_s * stretched;
  const double middle_s = rough.middle_time_s * stretched;
  const double middle_hz = rough.middle_frequency_hz / stretched;
  SpreadSignal measured{.self_test = burst.self_test,
                        .half_band_hz = std::min(stretch.half_band_hz(middle_hz), 60e3),
                        .cn0_dbhz = rough.cn0_dbhz};
  if (measured.half_band_hz < 10e3 || start_s < -1e-4 || start_s + 1.0 > stretch.seconds() + 1e-3) {
    return std::nullopt;
  }
  const Baseband cut(
      stretch, {start_s - 0.22, start_s + 1.22, middle_hz, measured.half_band_hz, 400e3, half_sine_gain});
  const auto sweep_rad = [&](double time_s) {
    return std::numbers::pi * rough.rate_hz_per_s * (time_s - middle_s) * (time_s - middle_s);
  };
  const Baseband signal = cut.without_phase(sweep_rad);
  SymbolMeter meter(signal, burst, start_s, 2.0 * (middle_s - start_s));
  for (int round = 0; round < 6; ++round) {
    meter.refine();
    if (meter.is_lost()) {
      return std::nullopt;
    }
  }
  double weakest = 1.0;
  std::vector<PhaseReading> phases;
  double phase_rad = 0.0;
  for (std::size_t pair = 0; pair < pair_count; ++pair) {
    const auto [i_size, q_size] = meter.amplitudes[pair];
    weakest = std::min({weakest, i_size / std::abs(meter.gains[0]), q_size / std::abs(meter.gains[1])});
    phase_rad += std::remainder(std::arg(meter.pairs[pair]) - phase_rad, two_pi);
    const double time_s = meter.time_s(spread::position_of(pair));
    phases.push_back({time_s, phase_rad + sweep_rad(time_s), 1.0 / pair_count});
  }
  if (!(weakest > 0.2)) {
    return std::nullopt;
  }
  measured.clear = weakest > 0.5;
  std::ranges::transform(burst.llrs, std::back_inserter(measured.bits),
                         [](float llr) { return llr > 0.0F ? 1 : 0; });
  meter.report_clock(measured);
  const Estimate offset_hz = frequency_between(phases, meter.time_s(-1.0), meter.time_s(1.0));
  measured.frequency_hz =
      Estimate::with_sigma(cut.center_hz() + offset_hz.value, offset_hz.uncertainty() / 2);
  measured.frequency_step_hz = frequency_step(phases, meter.time_s(-1.0), meter.time_s(1.0), 1.0 / 6);
  measure_errors(meter, phases, power_beside(stretch, signal, measured.start_s), measured);
  return measured;
}

std::vector<SpreadSignal> hear_spread(const Stretch& stretch, double near_hz, double stretched) {
  std::vector<SpreadSignal> signals;
  if (!spread::Receiver::can_hold(stretch.rate_hz * stretched, near_hz)) {
    return signals;
  }
  spread::Receiver receiver({stretch.rate_hz * stretched, spread::Receiver::max_search_half_width_hz});
  for (const spread::DemodulatedBurst& burst : receiver.receive(
           {reader_of(stretch.samples), near_hz, -0.01, std::max(stretch.seconds() - 0.99, 0.01)})) {
    if (auto signal = measure_heard(stretch, burst, stretched)) {
      signals.push_back(std::move(*signal));
    }
  }
  return signals;
}

}  // namespace

std::vector<SpreadSignal> measure_spread(const Stretch& stretch, double nominal_hz) {
  std::vector<SpreadSignal> signals = hear_spread(stretch, nominal_hz, 1.0);
  const std::optional<double> center_hz = find_long_burst(stretch);
  // A strong burst is also heard, more weakly, a whole chip rate from its true frequency.
  if (!center_hz || std::ranges::any_of(signals, [&](const SpreadSignal& signal) {
        return std::abs(signal.frequency_hz.value - *center_hz) < spread::chip_rate_hz / 2;
      })) {
    return signals;
  }
  // The receiver follows only chip rates near the tolerance, so it is told other sample rates in turn.
  constexpr double step = 50e-6;
  for (int trial = 0; trial <= 10; ++trial) {
    const int steps = trial % 2 == 0 ? trial / 2 : -(trial + 1) / 2;
    std::vector<SpreadSignal> there = hear_spread(stretch, *center_hz, 1.0 + steps * step);
    if (!there.empty() && (signals.empty() || there.front().cn0_dbhz > signals.front().cn0_dbhz)) {
      return there;
    }
  }
  return signals;
}

}  // namespace sarlut::dsp::signal_check
