#include "dsp/biphase/demodulator.hpp"

#include <algorithm>
#include <cmath>

#include "dsp/biphase/soft_bits.hpp"
#include "dsp/core/kernels.hpp"
#include "dsp/core/vectorized.hpp"

namespace sarlut::dsp::biphase {
namespace {

constexpr std::ptrdiff_t hops_before_candidate = 3;
constexpr std::ptrdiff_t snippet_hops = 11;
constexpr double candidate_sample = hops_before_candidate * Spectrogram::snippet_bins / 2.0;
/// Either side of where the detector's frame puts the first bit.
constexpr double sync_search_s = 0.11;
/// In standard deviations. The search makes about two thousand tries.
constexpr float least_sync_significance = 4.4F;
/// In nats. A carrier may be cut short, or lie under another burst.
constexpr float least_onset_score = -8.0F;
constexpr std::size_t carrier_bits = 62;

/// Running sums, lightly smoothed so that their differences match the phase's finite rise time.
/// `sums[n]` ends half-way between samples n - 1 and n.
void accumulate_in_place(std::span<Sample> samples) {
  Sample total;
  Sample previous;
  for (Sample& place : samples) {
    const Sample sample = place;
    place = total + (sample - previous) * 0.25F;
    total += previous = sample;
  }
}

/// The two halves of one bit's time, added and subtracted.
struct BitSums {
  Sample whole;
  Sample difference;
};

BitSums sum_bit(const std::vector<Sample>& sums, const BitClock& clock, double bit) {
  if (clock.at(bit) < 0.0 || clock.at(bit + 1.0) + 2.0 >= static_cast<double>(sums.size())) {
    return {};
  }
  const auto at = [&](double part) { return value_at(sums, clock.at(bit + part) + 0.5); };
  const Sample start = at(0.0);
  const Sample end = at(1.0);
  return {end - start, 2.0F * at(0.5) - start - end};
}

/// The mean of `powers`, without the few that a pulse has raised.
float trimmed_mean(std::span<const float> powers, float greatest_to_mean) {
  float mean = INFINITY;
  for (int round = 0; round < 3; ++round) {
    float sum = 0.0F;
    float count = 0.0F;
    for (const float power : powers) {
      const bool counts = power > 0.0F && power <= greatest_to_mean * mean;
      sum += counts ? power : 0.0F;
      count += counts ? 1.0F : 0.0F;
    }
    mean = count > 0.0F ? sum / count : 0.0F;
  }
  return mean;
}

/// The data lie in quadrature to the carrier, so the same filter on the in-phase part measures the noise.
SARLUT_VECTORIZED MatchedBits match_bits(const std::vector<Sample>& sums, const BitClock& guess) {
  std::vector<float> noise_powers;
  float carrier = 0.0F;
  for (int bit = -static_cast<int>(carrier_bits); bit < static_cast<int>(short_bits); ++bit) {
    const BitSums both = sum_bit(sums, guess, bit);
    noise_powers.push_back(both.difference.real() * both.difference.real());
    carrier += both.whole.real();
  }
  MatchedBits matched;
  matched.variance = trimmed_mean(noise_powers, 10.0F);
  matched.amplitude = static_cast<float>(carrier * std::sin(nominal_deviation_rad) /
                                         (carrier_bits + short_bits * std::cos(nominal_deviation_rad)));

  // Differences of whole samples, taken so that the bit's middle falls where it should.
  const auto half = static_cast<std::size_t>(std::lround(guess.period / 2.0));
  const double middle = guess.period / 2.0 + 0.5 - static_cast<double>(half);
  const auto fraction = static_cast<float>(middle);
  matched.values.resize(sums.size() - 2 * half - 1);
  for (std::size_t index = 0; index < matched.values.size(); ++index) {
    const auto at = [&](std::size_t offset) {
      return sums[index + offset].imag() * (1.0F - fraction) + sums[index + offset + 1].imag() * fraction;
    };
    matched.values[index] = 2.0F * at(half) - at(0) - at(2 * half);
  }
  return matched;
}

/// A collision can mislead, so the scores of a strong burst are kept soft.
float soft_variance(const MatchedBits& matched) {
  return std::max(matched.variance, matched.amplitude * matched.amplitude);
}

/// The log-likelihood that the bits start at each sample, from the drop of the carrier to cos(1.1 rad) alone.
SARLUT_VECTORIZED std::vector<float> score_onsets(const std::vector<Sample>& sums, const MatchedBits& matched,
                                                  double period, std::ptrdiff_t first, std::ptrdiff_t count) {
  const auto scale =
      static_cast<float>(matched.amplitude / std::sin(nominal_deviation_rad) / soft_variance(matched));
  const auto residual = static_cast<float>(std::cos(nominal_deviation_rad));
  const auto before = std::lround(carrier_s / nominal_bit_s * period);
  const auto after = std::lround(short_bits * period);
  const auto at = [&](std::ptrdiff_t index) {
    return sums[std::clamp(index, 0L, std::ssize(sums) - 1)].real();
  };
  std::vector<float> scores(count);
  for (std::ptrdiff_t index = 0; index < count; ++index) {
    const std::ptrdiff_t start = first + index;
    scores[index] = scale * (at(start) - at(start - before) + residual * (at(start + after) - at(start)));
  }
  const float best = std::ranges::max(scores);
  std::ranges::transform(scores, scores.begin(), [best](float score) { return score - best; });
  return scores;
}

struct SyncMatch {
  float score = 0.0F;  ///< The mean size of a bit that agrees with the pattern.
  const SyncPattern* pattern = nullptr;
  bool inverted = false;
  BitClock clock;
};

/// Many messages hold something like the pattern, so it also counts where the plain carrier ends.
SARLUT_VECTORIZED SyncMatch find_sync(const std::vector<Sample>& sums, const MatchedBits& matched,
                                      const BitClock& guess, double reach) {
  const auto first = static_cast<std::size_t>(std::max(guess.start - reach, guess.period));
  const auto count = static_cast<std::size_t>(guess.start + reach) - first;
  const float limit = matched.amplitude + 2.0F * std::sqrt(matched.variance);
  std::vector<float> limited(matched.values.begin(), matched.values.begin() + first + count +
                                                         std::lround((sync_bits + 1) * guess.period));
  std::ranges::transform(limited, limited.begin(),
                         [limit](float value) { return std::min(std::max(value, -limit), limit); });

  // In the units of the pattern's sum.
  std::vector<float> priors = score_onsets(sums, matched, guess.period, first, count);
  std::ranges::transform(priors, priors.begin(),
                         [scale = soft_variance(matched) / matched.amplitude](float onset) {
                           return scale * std::max(onset, least_onset_score);
                         });

  SyncMatch best;
  float best_posterior = -INFINITY;
  std::vector<float> common(count);
  std::vector<float> differing(count);
  for (const double stretch : {0.993, 1.0, 1.007}) {
    const double period = guess.period * stretch;
    std::array<std::vector<kernels::WeightedRow>, 2> rows;
    for (std::size_t bit = 0; bit < sync_bits; ++bit) {
      rows[normal_sync[bit] == self_test_sync[bit] ? 0 : 1].push_back(
          {&limited[first + std::lround(static_cast<double>(bit) * period)],
           normal_sync[bit] != 0 ? 1.0F : -1.0F});
    }
    std::ranges::fill(common, 0.0F);
    std::ranges::fill(differing, 0.0F);
    kernels::add_rows(rows[0], common);
    kernels::add_rows(rows[1], differing);
    for (std::size_t index = 0; index < count; ++index) {
      const float sum = std::abs(common[index]) + std::abs(differing[index]);
      if (sum + priors[index] > best_posterior) {
        best_posterior = sum + priors[index];
        const bool inverted = common[index] < 0.0F;
        // The nominal period, about the same middle.
        const double start = static_cast<double>(first + index) + (period - guess.period) * sync_bits / 2.0;
        best = {sum / sync_bits,
                inverted == (differing[index] < 0.0F) ? &normal_sync : &self_test_sync,
                inverted,
                {start, guess.period}};
      }
    }
  }
  return best;
}

/// From `carrier_bits` before the first bit to the end of a long message.
struct BurstSums {
  std::vector<Sample> wholes;
  std::vector<Sample> differences;
  std::vector<Sample> straddling;  ///< Differences half a bit later, for more readings of the noise.

  void turn(const Sweep& sweep) {
    for (auto* sums : {&wholes, &differences, &straddling}) {
      mix(*sums, sweep, sums->data());
    }
  }
};

BurstSums sum_burst(const std::vector<Sample>& sums, const BitClock& clock) {
  BurstSums burst;
  for (int bit = -static_cast<int>(carrier_bits); bit < static_cast<int>(long_bits); ++bit) {
    const BitSums both = sum_bit(sums, clock, bit);
    burst.wholes.push_back(both.whole);
    burst.differences.push_back(both.difference);
    burst.straddling.push_back(sum_bit(sums, clock, bit + 0.5).difference);
  }
  return burst;
}

SoftFrame read_bits(const BurstSums& burst, bool inverted) {
  std::vector<float> powers;
  for (std::size_t index = 0; index < carrier_bits; ++index) {
    powers.push_back(std::norm(burst.differences[index]) / 2.0F);
  }
  BitReadings readings;
  for (std::size_t bit = 0; bit < long_bits; ++bit) {
    const Sample difference = burst.differences[carrier_bits + bit];
    const float straddling = burst.straddling[carrier_bits + bit].real();
    readings.values[bit] = inverted ? -difference.imag() : difference.imag();
    readings.noise_powers[bit] = (difference.real() * difference.real() + straddling * straddling) / 2.0F;
    powers.push_back(readings.noise_powers[bit]);
  }
  readings.noise_variance =
      std::max(trimmed_mean(powers, 7.0F), 0.9F * trimmed_mean(readings.noise_powers, 7.0F));
  return weigh_bits(readings);
}

/// Takes the modulation off, as far as the soft bits tell it, so that all the power helps to fit the carrier.
Phasors remove_data(const BurstSums& burst, const Demodulation& found) {
  Phasors phasors{found.clock.at(0.5 - carrier_bits), found.clock.period, burst.wholes,
                  std::vector<float>(burst.wholes.size(), 1.0F)};
  const auto along = static_cast<float>(std::cos(nominal_deviation_rad));
  const auto across = static_cast<float>(std::sin(nominal_deviation_rad)) * (found.inverted ? -1.0F : 1.0F);
  for (std::size_t bit = 0; bit < long_bits; ++bit) {
    const std::size_t index = carrier_bits + bit;
    const float sent = bit < short_bits || found.frame.tail_llr > 0.0F ? 1.0F : 0.0F;
    const float mean = std::clamp(found.frame.llrs[bit] / 3.0F, -1.0F, 1.0F);
    phasors.values[index] =
        sent * (along * burst.wholes[index] + Sample(0.0F, -across * mean) * burst.differences[index]);
    phasors.weights[index] = sent * (along * along + across * across * std::abs(mean));
  }
  return phasors;
}

void follow_phase(std::vector<Sample>& samples) {
  constexpr std::size_t stride = 64;
  constexpr std::ptrdiff_t reach = 4;
  std::vector<Sample> turns = smooth(sum_runs(samples, stride).values, reach);
  for (Sample& turn : turns) {
    turn = turn == Sample{} ? turn : std::conj(turn) / std::abs(turn);
  }
  apply_gains(samples, turns, stride);
}

BitClock guessed_clock(const Snippet& snippet) {
  return {candidate_sample + carrier_s / 2.0 * snippet.rate_hz, nominal_bit_s * snippet.rate_hz};
}

std::vector<Sample> carrier_free_sums(const Snippet& snippet, const CarrierTrack& carrier,
                                      PhaseModel phase_model) {
  std::vector<Sample> level(snippet.samples.size());
  mix(snippet.samples, carrier.undoing(0.0), level.data());
  if (phase_model == PhaseModel::wandering) {
    follow_phase(level);
  }
  accumulate_in_place(level);
  return level;
}

/// Reads the bits at `found.clock`, and corrects the carrier by them.
Demodulation read_burst(const std::vector<Sample>& sums, Demodulation found) {
  BurstSums burst = sum_burst(sums, found.clock);
  found.frame = read_bits(burst, found.inverted);
  for (int round = 0; round < 2; ++round) {
    const Phasors phasors = remove_data(burst, found);
    CarrierTrack rest{.reference = found.carrier.reference};
    refine(rest, phasors);
    burst.turn(rest.undoing(phasors.first, phasors.stride));
    found.carrier.add(rest.phase);
    found.frame = read_bits(burst, found.inverted);
  }
  return found;
}

}  // namespace

Snippet extract_candidate(Spectrogram& spectrogram, const Candidate& candidate) {
  return spectrogram.extract(candidate.frame - hops_before_candidate, snippet_hops, candidate.bin);
}

Acquisition acquire_candidate(const Snippet& snippet) {
  return acquire_carrier(snippet.samples, snippet.rate_hz, guessed_clock(snippet).start);
}

std::optional<Demodulation> demodulate(const Snippet& snippet, const CarrierTrack& carrier,
                                       PhaseModel phase_model) {
  const BitClock guess = guessed_clock(snippet);
  const std::vector<Sample> sums = carrier_free_sums(snippet, carrier, phase_model);
  MatchedBits matched = match_bits(sums, guess);
  if (!(matched.amplitude > 0.0F)) {
    return std::nullopt;
  }
  const SyncMatch sync = find_sync(sums, matched, guess, sync_search_s * snippet.rate_hz);
  if (sync.score <=
      std::max(0.4F * matched.amplitude, least_sync_significance * std::sqrt(matched.variance / sync_bits))) {
    return std::nullopt;
  }
  if (sync.inverted) {
    std::ranges::transform(matched.values, matched.values.begin(), std::negate{});
  }
  matched.amplitude = (matched.amplitude + sync.score) / 2.0F;
  return read_burst(sums, {{}, search_bit_clock(matched, *sync.pattern, sync.clock), carrier, sync.inverted});
}

std::optional<BitTrace> trace_bits(const Snippet& snippet, const CarrierTrack& carrier) {
  // What the edges' rise time takes from a matched bit.
  constexpr float edge_loss = 0.92F;
  constexpr float unlikely_onset = -9.0F;
  const BitClock guess = guessed_clock(snippet);
  const std::vector<Sample> sums = carrier_free_sums(snippet, carrier, PhaseModel::rigid);
  MatchedBits matched = match_bits(sums, guess);
  if (!(matched.amplitude > 0.0F) || !(matched.variance > 0.0F)) {
    return std::nullopt;
  }
  const auto reach = std::lround(sync_search_s * snippet.rate_hz);
  const auto first = std::lround(guess.start) - reach;
  const std::vector<float> onset = score_onsets(sums, matched, guess.period, first, 2 * reach);
  const auto is_likely = [](float score) { return score > unlikely_onset; };
  const auto from = std::ranges::find_if(onset, is_likely);
  const auto to = std::find_if(onset.rbegin(), onset.rend(), is_likely).base();
  if (from >= to) {
    return std::nullopt;
  }

  BitTrace trace{first + (from - onset.begin()), guess.period, {}, {from, to}};
  matched.amplitude *= edge_loss;
  const auto length = std::lround((long_bits + 1) * guess.period * (1.0 + period_tolerance));
  trace.bits = score_bits(matched, trace.first, (to - from) + length);
  return trace;
}

Demodulation demodulate_at(const Snippet& snippet, const CarrierTrack& carrier, const Alignment& alignment) {
  return read_burst(carrier_free_sums(snippet, carrier, PhaseModel::rigid),
                    {{}, alignment.clock, carrier, alignment.inverted});
}

}  // namespace sarlut::dsp::biphase
