#include "pipeline/process/measurements/repeat_filter.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

#include "drivers/system/file_error.hpp"

namespace sarlut::process {
namespace {

bool is_repeat_of(const beacon::Burst& one, const beacon::Burst& other) {
  if (one.kind == beacon::BurstKind::downlink && one.time != other.time) {
    return false;
  }
  const auto time_code = [](const beacon::Burst& burst) { return burst.sarp ? burst.sarp->time_code : -1; };
  if (one.kind != other.kind || one.hex_id != other.hex_id ||
      (one.hex_id.empty() && one.message != other.message) ||
      one.channel->norad_id != other.channel->norad_id || time_code(one) != time_code(other) ||
      std::chrono::abs(one.time - other.time) > RepeatFilter::window) {
    return false;
  }
  // Two receivers never measure the very same values, whatever the rows call their channels.
  return (one.channel->is_same_receiver(*other.channel) && one.channel->link == other.channel->link) ||
         (one.frequency_hz && one.time == other.time && one.frequency_hz == other.frequency_hz);
}

/// The less, the sounder.
auto flaws_of(const beacon::Burst& burst) {
  return std::tuple(!burst.frequency_hz, !burst.complete, burst.frequency_sigma_hz, burst.time_sigma_s);
}

}  // namespace

bool RepeatFilter::Earlier::operator()(const beacon::Burst& one, const beacon::Burst& other) const {
  const auto key = [](const beacon::Burst& burst) {
    return std::tie(burst.time, burst.hex_id, *burst.channel, burst.frequency_hz, burst.message,
                    burst.self_test, burst.complete, burst.frequency_sigma_hz, burst.time_sigma_s);
  };
  return key(one) < key(other);
}

void RepeatFilter::add(beacon::Burst burst) {
  release_before(burst.time - window);
  if (held_.size() == most_in_window) {
    throw drivers::FileError(
        burst.channel->input,
        fmt::format("more than {} different rows lie within {} ms of {}, which is beyond the limit",
                    most_in_window, window.count(), format_utc(burst.time)));
  }
  repeats_ += held_.insert(std::move(burst)).second ? 0 : 1;
}

void RepeatFilter::release_before(UtcTime time) {
  while (!held_.empty() && held_.begin()->time < time) {
    const beacon::Burst first = std::move(held_.extract(held_.begin()).value());
    const auto is_copy = [&](const beacon::Burst& other) { return is_repeat_of(first, other); };
    if (std::ranges::any_of(
            held_, [&](const auto& other) { return is_copy(other) && flaws_of(other) < flaws_of(first); })) {
      ++repeats_;  // The sounder copy goes when its own turn comes.
    } else {
      repeats_ += static_cast<std::int64_t>(std::erase_if(held_, is_copy));
      pass_on_(first);
    }
  }
}

}  // namespace sarlut::process
