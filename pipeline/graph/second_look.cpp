#include "pipeline/graph/second_look.hpp"

#include <algorithm>
#include <cmath>

namespace sarlut::graph {
namespace {

using beacon::Expectation;
using calibration::seconds_between;

/// Three repetitions.
constexpr double memory_s = 160.0;
constexpr std::size_t most_remembered = 20'000;
/// A beacon keeps its bit rate far better than this, and beacons differ by up to 2 %.
constexpr double same_bit_rate_share = 0.002;
constexpr double same_channel_hz = 5.0;

/// Whether the frequency could have got from one burst to the other.
bool follows_in_frequency(const Reception& earlier, const Reception& later, double elapsed_s) {
  const double change_hz = later.band_hz - earlier.band_hz;
  if (!calibration::is_low_orbit(later.placement.plan->info.link)) {
    constexpr double fastest_drift_hz_per_s = 3.0;
    return std::abs(change_hz) < same_channel_hz + fastest_drift_hz_per_s * elapsed_s;
  }
  constexpr double steepest_doppler_hz_per_s = 110.0;
  const double fall_hz = earlier.mirrored ? change_hz : -change_hz;
  return fall_hz > -same_channel_hz && fall_hz < steepest_doppler_hz_per_s * elapsed_s;
}

std::optional<Expectation> relation(const Reception& known, const Reception& weak) {
  if (!known.decoded() || known.burst.generation != weak.burst.generation ||
      std::abs(known.bit_s - weak.bit_s) > same_bit_rate_share * known.bit_s ||
      (weak.decoded() && (known.burst.hex_id != weak.burst.hex_id || !known.burst.complete))) {
    return std::nullopt;
  }
  const double elapsed_s = seconds_between(known.burst.time, weak.burst.time);
  if (known.placement.plan != weak.placement.plan) {
    return std::abs(elapsed_s) < SecondLook::path_difference_s ? std::optional(Expectation::same_transmission)
                                                               : std::nullopt;
  }
  // A second-generation message has a rotating field, so no two need be alike.
  const bool repeats = known.burst.generation == 1 && !known.burst.self_test && elapsed_s > 4.0 &&
                       known.mirrored == weak.mirrored && follows_in_frequency(known, weak, elapsed_s);
  return repeats ? std::optional(Expectation::same_beacon) : std::nullopt;
}

bool try_message(Reception& weak, const Reception& known, Expectation why) {
  if (weak.second_evidence) {
    const beacon::Bits bits = beacon::bits_from_hex(known.burst.message);
    auto found = dsp::spread::with_message(*weak.second_evidence,
                                           std::span(bits).last(beacon::second_generation_data.width()));
    if (found) {
      weak = Reception::of(weak.placement, std::move(*found));
    }
    return found.has_value();
  }
  if (!weak.first_evidence || !known.frame) {
    return false;
  }
  auto received = beacon::confirm_frame(weak.first_evidence->demodulation.frame, *known.frame, why);
  if (!received || (weak.decoded() && !received->complete)) {
    return false;
  }
  weak.complete_with(std::move(*received));
  return true;
}

}  // namespace

bool SecondLook::improve(Reception& reception, const std::deque<Reception>& later) const {
  std::vector<const Reception*> known;
  for (const Reception& other : later) {
    if (seconds_between(reception.burst.time, other.burst.time) > path_difference_s) {
      break;
    }
    known.push_back(&other);
  }
  std::transform(heard_.rbegin(), heard_.rend(), std::back_inserter(known),
                 [](const Reception& other) { return &other; });

  // A burst that its channel has already reported may have left remains.
  const auto is_reported = [&](const std::string& hex_id) {
    return std::ranges::any_of(known, [&](const Reception* other) {
      return other->placement.plan == reception.placement.plan && other->burst.hex_id == hex_id &&
             std::abs(seconds_between(other->burst.time, reception.burst.time)) < 1.0;
    });
  };
  bool improved = false;
  std::vector<std::string> tried;
  for (const Reception* other : known) {
    const auto why = relation(*other, reception);
    if (!why || std::ranges::count(tried, other->burst.message) > 0 || is_reported(other->burst.hex_id)) {
      continue;
    }
    tried.push_back(other->burst.message);
    improved = try_message(reception, *other, *why) || improved;
    if (reception.burst.complete) {
      break;
    }
  }
  return improved;
}

void SecondLook::remember(const Reception& decoded) {
  heard_.push_back(decoded);
  heard_.back().first_evidence.reset();
  while (heard_.size() > most_remembered ||
         seconds_between(heard_.front().burst.time, decoded.burst.time) > memory_s) {
    heard_.pop_front();
  }
}

}  // namespace sarlut::graph
