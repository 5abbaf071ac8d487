#include "dsp/biphase/bit_timing.hpp"

#include <algorithm>
#include <array>
#include <functional>

#include "dsp/core/vectorized.hpp"

namespace sarlut::dsp::biphase {
namespace {

/// The sync pattern fixes the time of its middle, whatever the bit rate.
constexpr double anchor_bit = 14.0;
constexpr std::size_t anchor_shifts = 8;

using Shifts = std::array<float, anchor_shifts>;

/// The scores of a clock and of the same clock 1 to 7 samples later.
inline Shifts score_shifts(const BitScores& scores, const SyncPattern& sync, BitClock clock) {
  clock.start += 0.5;  // Rounds to the nearest sample.
  std::array<int, long_bits> starts;
  for (int bit = 0; bit < std::ssize(starts); ++bit) {
    starts[bit] = static_cast<int>(clock.at(bit));
  }
  // Four sums take turns, so that no addition waits for the one before.
  const auto sum_bits = [&](const std::vector<float>& values, std::size_t first, std::size_t end,
                            auto sign_of) {
    std::array<Shifts, 4> sums{};
    for (std::size_t group = first; group < end; group += sums.size()) {
      for (std::size_t turn = 0; turn < sums.size(); ++turn) {
        const float* row = &values[starts[group + turn]];
        for (std::size_t shift = 0; shift < anchor_shifts; ++shift) {
          sums[turn][shift] += sign_of(group + turn) * row[shift];
        }
      }
    }
    for (std::size_t shift = 0; shift < anchor_shifts; ++shift) {
      sums[0][shift] += sums[1][shift] + sums[2][shift] + sums[3][shift];
    }
    return sums[0];
  };
  const auto either = [](std::size_t /*bit*/) { return 1.0F; };
  Shifts head =
      sum_bits(scores.known, 0, sync_bits, [&sync](std::size_t bit) { return 2.0F * sync[bit] - 1.0F; });
  std::ranges::transform(head, sum_bits(scores.unknown, sync_bits, short_bits, either), head.begin(),
                         std::plus{});
  const Shifts tail = sum_bits(scores.unknown, short_bits, long_bits, either);
  std::ranges::transform(head, tail, head.begin(),
                         [](float sure, float maybe) { return sure + std::max(maybe, 0.0F); });
  return head;
}

}  // namespace

SARLUT_VECTORIZED BitScores score_bits(const MatchedBits& matched, std::ptrdiff_t first,
                                       std::ptrdiff_t count) {
  // The floor on the variance allows for distortion in strong bursts; the limit keeps out interferers.
  const float variance = std::max(matched.variance, matched.amplitude * matched.amplitude / 16.0F);
  const float scale = matched.amplitude / variance;
  const float energy = matched.amplitude * scale / 2.0F;
  const float limit = (1.3F * matched.amplitude + 2.0F * std::sqrt(matched.variance)) * scale;

  BitScores scores{std::vector<float>(count), std::vector<float>(count, -energy), energy};
  const std::ptrdiff_t end = std::min(count, std::ssize(matched.values) - first);
  for (std::ptrdiff_t index = std::max<std::ptrdiff_t>(-first, 0); index < end; ++index) {
    const float value = std::min(std::max(matched.values[first + index] * scale, -limit), limit);
    scores.known[index] = value;
    scores.unknown[index] += rough_log_cosh(value);
  }
  return scores;
}

SARLUT_VECTORIZED BitClock search_bit_clock(const MatchedBits& matched, const SyncPattern& sync,
                                            BitClock near) {
  const double anchor = near.at(anchor_bit) - (anchor_shifts - 1) / 2.0;
  const double longest = near.period * (1.0 + period_tolerance);
  const auto first = static_cast<std::ptrdiff_t>(std::floor(anchor - (anchor_bit + 1.0) * longest));
  const BitScores scores = score_bits(matched, first, std::lround((long_bits + 3) * longest) + anchor_shifts);

  const double period_step = 1.0 / (long_bits - anchor_bit);
  const auto steps = static_cast<int>(near.period * period_tolerance / period_step);
  std::vector<Shifts> grid;
  float best = -INFINITY;
  for (int step = -steps; step <= steps; ++step) {
    const double period = near.period + step * period_step;
    grid.push_back(
        score_shifts(scores, sync, {anchor - anchor_bit * period - static_cast<double>(first), period}));
    best = std::max(best, std::ranges::max(grid.back()));
  }

  // The posterior mean lies between the grid's points, and errs less than the maximum does.
  constexpr float negligible = 7.0F;
  double total = 0.0;
  double mean_shift = 0.0;
  double mean_step = 0.0;
  for (int step = -steps; step <= steps; ++step) {
    for (std::size_t shift = 0; shift < anchor_shifts; ++shift) {
      const float score = grid[step + steps][shift] - best;
      const double weight = score > -negligible ? std::exp(score) : 0.0;
      total += weight;
      mean_shift += weight * static_cast<double>(shift);
      mean_step += weight * step;
    }
  }
  if (!(total > 0.0)) {
    return near;
  }
  const double period = near.period + mean_step / total * period_step;
  return {anchor + mean_shift / total - anchor_bit * period, period};
}

}  // namespace sarlut::dsp::biphase
