#include "dsp/spread/phase_trellis.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace sarlut::dsp::spread {
namespace {

constexpr std::size_t phase_states = 64;
using PhaseValues = std::array<double, phase_states>;

/// Deviations of the phase from one pair to the next, in states. The last follows the 3 Hz of short-term
/// instability that C/S T.018 allows.
constexpr std::array walk_paces{0.4, 1.0, 2.5};
/// The chance of a leap to any one state, as at a gap in the samples.
constexpr double leap_probability = 1e-9;
/// Above this ratio of a symbol's energy to the noise, other errors than noise matter more.
constexpr double trusted_symbol_snr = 10.0;
constexpr double largest_exponent = 40.0;

class PhaseWalk {
 public:
  explicit PhaseWalk(double pace) : reach_(static_cast<std::size_t>(3 * pace)) {
    for (std::size_t tap = 0; tap <= 2 * reach_; ++tap) {
      kernel_.push_back(std::exp(-std::pow((1.0 * tap - reach_) / pace, 2) / 2));
    }
    const double sum = std::accumulate(kernel_.begin(), kernel_.end(), 0.0);
    std::ranges::transform(kernel_, kernel_.begin(), [sum](double tap) { return tap / sum; });
  }

  /// Weighs `belief` by a pair's likelihood and carries it to the neighbouring pair. Returns the logarithm
  /// of the pair's mean likelihood.
  double advance(PhaseValues& belief, const PhaseValues& likelihood) const {
    std::array<double, 3 * phase_states> circle{};
    double sum = 0.0;
    for (std::size_t state = 0; state < phase_states; ++state) {
      const double product = belief[state] * likelihood[state];
      circle[state] = circle[state + phase_states] = circle[state + 2 * phase_states] = product;
      sum += product;
    }
    belief.fill(leap_probability);
    for (std::size_t tap = 0; tap < kernel_.size(); ++tap) {
      const double share = kernel_[tap] / sum;
      for (std::size_t state = 0; state < phase_states; ++state) {
        belief[state] += share * circle[phase_states - reach_ + tap + state];
      }
    }
    return std::log(sum);
  }

 private:
  std::size_t reach_;
  std::vector<double> kernel_;
};

struct PhaseLikelihoods {
  std::vector<PhaseValues> of_zero;  ///< For each symbol. That of a one is half a turn away.
  std::vector<PhaseValues> of_pair;  ///< Whatever the data.
};

std::size_t opposite_state(std::size_t state) { return (state + phase_states / 2) % phase_states; }

/// `symbols` are scaled so that the real part of each is its log-likelihood at phase zero.
PhaseLikelihoods phase_likelihoods(const SymbolValues& symbols) {
  std::array<std::complex<double>, phase_states / 2> turns{};
  for (std::size_t state = 0; state < turns.size(); ++state) {
    turns[state] = std::polar(1.0, -two_pi * state / phase_states);
  }
  PhaseLikelihoods likelihoods{std::vector<PhaseValues>(symbol_count), std::vector<PhaseValues>(pair_count)};
  for (std::size_t symbol = 0; symbol < symbol_count; ++symbol) {
    PhaseValues& zero = likelihoods.of_zero[symbol];
    for (std::size_t state = 0; state < turns.size(); ++state) {
      const double exponent =
          std::clamp((symbols[symbol] * turns[state]).real(), -largest_exponent, largest_exponent);
      zero[state] = std::exp(static_cast<float>(exponent));
      zero[opposite_state(state)] = 1 / zero[state];
    }
    PhaseValues& pair = likelihoods.of_pair[symbol / 2];
    for (std::size_t state = 0; state < phase_states; ++state) {
      const double any =
          symbol < preamble_symbols ? zero[state] : (zero[state] + zero[opposite_state(state)]) / 2;
      pair[state] = symbol % 2 == 0 ? any : pair[state] * any;
    }
  }
  return likelihoods;
}

struct ForwardPass {
  double pace = 0.0;
  double log_likelihood = 0.0;
  std::vector<PhaseValues> beliefs;  ///< For each pair, from those before it.
};

ForwardPass run_forward(const PhaseLikelihoods& likelihoods, double pace) {
  const PhaseWalk walk(pace);
  ForwardPass pass{pace};
  pass.beliefs.reserve(pair_count);
  PhaseValues belief{};
  belief.fill(1.0 / phase_states);
  for (const PhaseValues& likelihood : likelihoods.of_pair) {
    pass.beliefs.push_back(belief);
    pass.log_likelihood += walk.advance(belief, likelihood);
  }
  return pass;
}

std::vector<float> run_backward(const PhaseLikelihoods& likelihoods, const ForwardPass& forward) {
  const PhaseWalk walk(forward.pace);
  std::vector<float> llrs(word_bits);
  PhaseValues belief{};
  belief.fill(1.0 / phase_states);
  for (std::size_t pair = pair_count - 1; 2 * pair >= preamble_symbols; --pair) {
    for (const std::size_t symbol : {2 * pair, 2 * pair + 1}) {
      const PhaseValues& own = likelihoods.of_zero[symbol];
      const PhaseValues& beside = likelihoods.of_zero[symbol ^ 1U];
      double zero = 0.0;
      double one = 0.0;
      for (std::size_t state = 0; state < phase_states; ++state) {
        const std::size_t opposite = opposite_state(state);
        const double rest = forward.beliefs[pair][state] * belief[state] * (beside[state] + beside[opposite]);
        zero += rest * own[state];
        one += rest * own[opposite];
      }
      llrs[symbol - preamble_symbols] = static_cast<float>(std::log(one / zero));
    }
    walk.advance(belief, likelihoods.of_pair[pair]);
  }
  return llrs;
}

/// The weighted power of all symbols at delays where the burst is not.
double off_peak_power(const Despread& burst, const LagGains& filter) {
  constexpr std::array offsets_samples{-11.0, -7.0, 7.0, 11.0};
  double sum = 0.0;
  for (const double offset : offsets_samples) {
    Trend beside = burst.delay;
    beside.terms[0] += offset;
    sum += weighted_power(filter_symbols(burst, filter, beside), burst.weights);
  }
  return sum / offsets_samples.size();
}

double preamble_q_sign(const SymbolValues& symbols, const PairValues& weights) {
  double lead = 0.0;
  for (std::size_t symbol = 0; symbol < preamble_symbols; symbol += 2) {
    lead += weights[symbol / 2] * (symbols[symbol + 1] * std::conj(symbols[symbol])).imag();
  }
  return lead < 0.0 ? -1.0 : 1.0;
}

}  // namespace

SoftBits demodulate(const Despread& burst) {
  const LagGains filter = chip_gains(ChipShape::half_sine);
  SymbolValues symbols = filter_symbols(burst, filter, burst.delay);
  const double total_weight = 2 * std::accumulate(burst.weights.begin(), burst.weights.end(), 0.0);
  const double noise_power = off_peak_power(burst, filter);
  const double signal_power = weighted_power(symbols, burst.weights) - noise_power;
  if (signal_power <= 0.0) {
    return {std::vector<float>(word_bits)};
  }
  const double heard = 2.0 * std::ranges::count_if(burst.weights, [](double weight) { return weight > 0.0; });
  const double energy = signal_power / total_weight;
  const double noise = std::max(noise_power / heard, energy / trusted_symbol_snr);

  const double q_sign = preamble_q_sign(symbols, burst.weights);
  for (std::size_t symbol = 0; symbol < symbol_count; ++symbol) {
    symbols[symbol] *= 2 * std::sqrt(energy) * burst.weights[symbol / 2] / noise;
    symbols[symbol] *= symbol % 2 == 0 ? 1.0 : std::complex<double>(0.0, -q_sign);
  }
  const PhaseLikelihoods likelihoods = phase_likelihoods(symbols);
  ForwardPass best = run_forward(likelihoods, walk_paces.front());
  for (const double pace : std::span(walk_paces).subspan(1)) {
    ForwardPass faster = run_forward(likelihoods, pace);
    if (faster.log_likelihood <= best.log_likelihood) {
      break;
    }
    best = std::move(faster);
  }
  return {run_backward(likelihoods, best), best.log_likelihood - signal_power / noise};
}

}  // namespace sarlut::dsp::spread
