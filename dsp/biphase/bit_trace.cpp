#include "dsp/biphase/bit_trace.hpp"

#include <algorithm>
#include <cmath>

#include "dsp/core/kernels.hpp"
#include "dsp/core/vectorized.hpp"

namespace sarlut::dsp::biphase {
namespace {

/// Spectra are seldom mirrored.
constexpr float inversion_cost = 3.0F;

/// The expected value of each bit, from -1 to 1. A bit of mean m and reading x has the likelihood
/// cosh x + m sinh x, whose logarithm is near m x + (1 - m^2) ln cosh x.
using BitMeans = std::array<float, long_bits>;

/// What one bit's scores count for. A bit that is known needs no second row, and an unknown one no first.
struct BitWeight {
  int bit;
  float weight;
};

struct BitWeights {
  explicit BitWeights(std::span<const float> means) {
    constexpr float negligible = 1e-3F;
    for (int bit = 0; bit < std::ssize(means); ++bit) {
      if (std::abs(means[bit]) > negligible) {
        known.push_back({bit, means[bit]});
      }
      if (const float doubt = 1.0F - means[bit] * means[bit]; doubt > negligible) {
        unknown.push_back({bit, doubt});
      }
    }
  }

  std::vector<BitWeight> known;
  std::vector<BitWeight> unknown;
};

void add_bit_scores(const std::vector<float>& scores, std::span<const BitWeight> bits, double period,
                    std::span<float> sums) {
  const BitClock rounding{0.5, period};
  std::array<kernels::WeightedRow, long_bits> rows;
  std::ranges::transform(bits, rows.begin(), [&](BitWeight one) {
    return kernels::WeightedRow{&scores[static_cast<int>(rounding.at(one.bit))], one.weight};
  });
  kernels::add_rows(std::span(rows).first(bits.size()), sums);
}

SARLUT_VECTORIZED void search_starts(const BitTrace& trace, const BitWeights& weights, double period,
                                     Alignment& best) {
  std::vector<float> signed_sums(trace.onset.size());
  std::vector<float> scores = trace.onset;
  add_bit_scores(trace.bits.known, weights.known, period, signed_sums);
  add_bit_scores(trace.bits.unknown, weights.unknown, period, scores);
  unsigned better = 0;
  for (std::size_t start = 0; start < scores.size(); ++start) {
    scores[start] += std::max(signed_sums[start], -signed_sums[start] - inversion_cost);
    better += scores[start] > best.score ? 1 : 0;
  }
  if (better > 0) {
    const std::size_t start = std::ranges::max_element(scores) - scores.begin();
    best.score = scores[start];
    best.inverted = signed_sums[start] < -inversion_cost / 2.0F;
    best.clock = {static_cast<double>(start), period};
  }
}

float onset_at(const BitTrace& trace, double start) {
  return trace.onset[std::clamp(std::lround(start), 0L, std::ssize(trace.onset) - 1)];
}

/// Fills in the soft bits and the score, and moves the clock's origin from the trace's to the snippet's.
void read_aligned(const BitTrace& trace, const BitMeans& means, Alignment& found) {
  found.frame.tail_llr = 0.0F;
  float head = onset_at(trace, found.clock.start);
  float tail = 0.0F;
  for (std::size_t bit = 0; bit < long_bits; ++bit) {
    const double place = found.clock.at(static_cast<double>(bit));
    const float known = value_at(trace.bits.known, place) * (found.inverted ? -1.0F : 1.0F);
    const float unknown = value_at(trace.bits.unknown, place);
    const float certainty = means[bit] * means[bit];
    (bit < short_bits ? head : tail) +=
        means[bit] * known - certainty * trace.bits.energy + (1.0F - certainty) * unknown;
    found.frame.llrs[bit] = 2.0F * known;
    found.frame.tail_llr += bit < short_bits ? 0.0F : unknown;
  }
  found.score = head + std::max(tail, 0.0F);
  found.clock.start += static_cast<double>(trace.first);
}

}  // namespace

SoftFrame any_message() {
  SoftFrame frame;
  for (std::size_t bit = 0; bit < sync_bits; ++bit) {
    const float llr = normal_sync[bit] == self_test_sync[bit] ? 10.0F : 2.0F;
    frame.llrs[bit] = normal_sync[bit] != 0 ? llr : -llr;
  }
  return frame;
}

Alignment align(const BitTrace& trace, const SoftFrame& expected, double stretch, double tolerance) {
  BitMeans means{};
  std::ranges::transform(expected.llrs, means.begin(), [](float llr) { return std::tanh(llr / 2.0F); });
  const std::size_t sent = expected.tail_llr > 2.0F ? long_bits : short_bits;

  // One step moves either end of the message by a twentieth of a bit.
  constexpr double step = 0.1 / long_bits;
  const auto steps = static_cast<int>(tolerance / step);
  Alignment best{.clock = {0.0, trace.nominal_period}, .score = -INFINITY};
  const BitWeights weights({means.data(), sent});
  for (int index = -steps; index <= steps; ++index) {
    const double share = std::clamp(stretch + index * step, 1.0 - period_tolerance, 1.0 + period_tolerance);
    search_starts(trace, weights, share * trace.nominal_period, best);
  }
  read_aligned(trace, means, best);
  return best;
}

void shift_together(std::span<const TimedTrace> bursts) {
  constexpr double steps_per_bit = 16.0;
  constexpr double reach_bits = 16.0;
  const auto starts = static_cast<std::size_t>(2.0 * reach_bits * steps_per_bit);
  const auto length =
      starts + static_cast<std::size_t>((long_bits + 1) * steps_per_bit * (1.0 + period_tolerance));
  const auto place = [](const TimedTrace& burst, double step) {
    return burst.alignment->clock.at(step / steps_per_bit - reach_bits) -
           static_cast<double>(burst.trace->first);
  };
  BitTrace sum{.nominal_period = steps_per_bit};
  sum.bits.known.resize(length);
  sum.onset.resize(starts);
  for (const TimedTrace& burst : bursts) {
    const float sign = burst.alignment->inverted ? -1.0F : 1.0F;
    for (std::size_t step = 0; step < length; ++step) {
      sum.bits.known[step] += sign * value_at(burst.trace->bits.known, place(burst, step));
    }
    for (std::size_t step = 0; step < starts; ++step) {
      sum.onset[step] += onset_at(*burst.trace, place(burst, step));
    }
    sum.bits.energy += burst.trace->bits.energy;
  }
  for (const float known : sum.bits.known) {
    sum.bits.unknown.push_back(rough_log_cosh(known) - sum.bits.energy);
  }

  const Alignment together = align(sum, any_message(), 1.0, period_tolerance / 2.0);
  for (const TimedTrace& burst : bursts) {
    Alignment& own = *burst.alignment;
    own.clock = {place(burst, together.clock.start),
                 own.clock.period * together.clock.period / steps_per_bit};
    own.inverted = own.inverted != together.inverted;
    read_aligned(*burst.trace, {}, own);
  }
}

}  // namespace sarlut::dsp::biphase
