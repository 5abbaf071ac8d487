#include "dsp/downlink/sarp_receiver.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <functional>
#include <numeric>
#include <utility>

#include "dsp/core/statistics.hpp"
#include "dsp/core/vectorized.hpp"

namespace sarlut::dsp {
namespace {

constexpr std::size_t sarp_frame_halves = 2 * (SarpFrame::bits + SarpFrame::word_bits);

constexpr std::size_t record_start(std::size_t index) {
  return SarpFrame::word_bits + index * SarpFrame::record_bits;
}

/// A bit of which nothing is known counts as wrong.
int mark_errors(const SarpFrame& frame, std::size_t record) {
  const std::uint32_t mark =
      record < SarpFrame::records ? SarpFrame::record_mark : SarpFrame::sync >> SarpFrame::mark_bits;
  int errors = 0;
  for (std::size_t bit = 0; bit < SarpFrame::mark_bits; ++bit) {
    const float llr = frame.llrs[record_start(record) + bit];
    const bool one = ((mark >> (SarpFrame::mark_bits - 1 - bit)) & 1U) != 0;
    errors += static_cast<int>((one ? llr : -llr) <= 0.0F);
  }
  return errors;
}

/// Turns the differences of the half-bits into log-likelihood ratios. Their sums should be noise alone.
///
/// Each word has its own level, so that a fade makes it unsure. A pulse or a dropout follows no such odds:
/// a bit that lies too far from both symbols for the frame's noise becomes zero.
void scale_to_llrs(SarpFrame& frame, std::span<const float> sums) {
  constexpr std::size_t size = SarpFrame::word_bits;
  constexpr std::size_t words = SarpFrame::bits / size + 1;
  constexpr float outlier_chi_squared = 22.0F;  // Noise passes it in one record of 300.
  std::array<float, words> levels{};
  std::array<float, words> variances{};
  std::array<float, words> sum_variances{};
  for (std::size_t word = 0; word < words; ++word) {
    float squares = 0.0F;
    for (std::size_t bit = word * size; bit < (word + 1) * size; ++bit) {
      levels[word] += std::abs(frame.llrs[bit]) / size;
      squares += frame.llrs[bit] * frame.llrs[bit];
      sum_variances[word] += sums[bit] * sums[bit] / size;
    }
    variances[word] = (squares - size * levels[word] * levels[word]) / (size - 1);
  }
  auto sorted_levels = levels;
  auto sorted_variances = variances;
  const float level = median(sorted_levels);
  const float least = std::max(0.003F * level * level, 1e-20F);
  const float variance = std::max(median(sorted_variances), least);
  const float sum_variance = std::max(median(sum_variances), least);
  for (std::size_t word = 0; word < words; ++word) {
    const float scale =
        2.0F * levels[word] / (variances[word] > 2.0F * variance ? variances[word] : variance);
    for (std::size_t bit = word * size; bit < (word + 1) * size; ++bit) {
      const float miss = std::abs(frame.llrs[bit]) - levels[word];
      const bool outlier = miss * miss * sum_variance + sums[bit] * sums[bit] * variance >
                           outlier_chi_squared * variance * sum_variance;
      frame.llrs[bit] *= outlier ? 0.0F : scale;
    }
  }
}

}  // namespace

std::span<const float> SarpFrame::record(std::size_t index) const {
  if (mark_errors(*this, index) > 1 || mark_errors(*this, index + 1) > 1) {
    return {};
  }
  const auto own = std::span(llrs).subspan(record_start(index), record_bits);
  return std::ranges::count(own, 0.0F) == 0 ? own : std::span<const float>{};
}

SarpReceiver::SarpReceiver(double sample_rate_hz)
    : nominal_period_(sample_rate_hz / (2.0 * SarpFrame::bit_rate_hz)) {}

double SarpReceiver::integral_at(double time) const {
  const auto whole = static_cast<std::ptrdiff_t>(time);
  return integrals_[whole] +
         (time - static_cast<double>(whole)) * (integrals_[whole + 1] - integrals_[whole]);
}

inline void SarpReceiver::add_half_bit(HalfBit half) {
  constexpr int most_sync_errors = 3;
  constexpr int size = SarpFrame::word_bits;
  std::uint32_t& bits = latest_bits_[halves_.size() % 2];
  bits = (bits << 1U) | static_cast<std::uint32_t>(!halves_.empty() && halves_.back().value > half.value);
  halves_.push_back(half);
  const int errors = std::popcount((bits ^ SarpFrame::sync) << (32U - size));
  if (std::min(errors, size - errors) <= most_sync_errors && halves_.size() >= 2 * SarpFrame::word_bits) {
    syncs_.push_back({halves_.size() - 2 * SarpFrame::word_bits, errors <= most_sync_errors ? 1.0F : -1.0F});
  }
}

SARLUT_VECTORIZED void SarpReceiver::follow_half_bits() {
  // The detector gives 3 for an error of one half-bit: a critically damped loop of about 20 Hz.
  constexpr double time_gain = 0.005;
  constexpr double period_gain = 2e-5;
  constexpr double largest_period_error = 0.003;
  const double period = nominal_period_;
  const double end = static_cast<double>(integrals_.size()) - period - 1.0;
  Loop loop = loop_;
  while (loop.time < end) {
    const double value = integral_at(loop.time + period) - integral_at(loop.time);
    const double across_edge = integral_at(loop.time + period / 2) - integral_at(loop.time - period / 2);
    const double step = halves_.empty() ? 0.0 : halves_.back().value - value;
    // Errors act two half-bits late, which so slow a loop does not feel. The processor then works on three at
    // once.
    const double error = std::exchange(loop.errors[0], loop.errors[1]);
    loop.period_error =
        std::clamp(loop.period_error + period_gain * error, -largest_period_error, largest_period_error);
    loop.time += period * (1.0 + loop.period_error + time_gain * error);
    loop.power += (value * value + 1e-20 - loop.power) / 64.0;
    loop.errors[1] = std::min(std::max(across_edge * step / loop.power, -4.0), 4.0);
    add_half_bit({static_cast<float>(value), static_cast<double>(first_index_) + loop.time});
  }
  loop_ = loop;
}

std::vector<SarpFrame> SarpReceiver::take_frames() {
  std::vector<SarpFrame> frames;
  for (; !syncs_.empty() && syncs_.front().place + sarp_frame_halves <= halves_.size(); syncs_.pop_front()) {
    const HalfBit* halves = &halves_[syncs_.front().place];
    SarpFrame frame;
    std::array<float, sarp_frame_halves / 2> sums{};
    for (std::size_t bit = 0; bit < frame.llrs.size(); ++bit) {
      frame.llrs[bit] = syncs_.front().polarity * (halves[2 * bit].value - halves[2 * bit + 1].value);
      sums[bit] = halves[2 * bit].value + halves[2 * bit + 1].value;
    }
    bool has_record = false;
    for (std::size_t index = 0; index < SarpFrame::records; ++index) {
      frame.record_ends[index] = halves[2 * record_start(index + 1) - 1].end;
      has_record = has_record || !frame.record(index).empty();
    }
    if (has_record) {
      scale_to_llrs(frame, sums);
      frames.push_back(frame);
    }
  }
  if (halves_.size() > 4 * sarp_frame_halves) {
    const std::size_t dropped = (halves_.size() - sarp_frame_halves) / 2 * 2;
    halves_.erase(halves_.begin(), halves_.begin() + static_cast<std::ptrdiff_t>(dropped));
    for (Sync& sync : syncs_) {
      sync.place -= dropped;
    }
  }
  return frames;
}

std::vector<SarpFrame> SarpReceiver::add(std::int64_t first_index, std::span<const float> phases) {
  std::vector<SarpFrame> frames;
  if (integrals_.empty() || first_index != first_index_ + std::ssize(integrals_) - 1) {
    frames = flush();
    integrals_ = {0.0};
    first_index_ = first_index;
    loop_.time = nominal_period_;
  }
  const std::ptrdiff_t known = std::ssize(integrals_);
  integrals_.resize(known + phases.size());
  std::inclusive_scan(phases.begin(), phases.end(), integrals_.begin() + known, std::plus<double>(),
                      integrals_[known - 1]);
  follow_half_bits();
  const auto used = static_cast<std::ptrdiff_t>(std::max(loop_.time - nominal_period_, 0.0));
  integrals_.erase(integrals_.begin(), integrals_.begin() + used);
  first_index_ += used;
  loop_.time -= static_cast<double>(used);
  std::ranges::copy(take_frames(), std::back_inserter(frames));
  return frames;
}

std::vector<SarpFrame> SarpReceiver::flush() {
  halves_.resize(halves_.size() + sarp_frame_halves, {0.0F, 0.0});
  std::vector<SarpFrame> frames = take_frames();
  halves_.clear();
  integrals_.clear();
  return frames;
}

}  // namespace sarlut::dsp
