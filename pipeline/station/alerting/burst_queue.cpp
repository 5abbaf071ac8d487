#include "pipeline/station/alerting/burst_queue.hpp"

#include <algorithm>

#include "drivers/system/host_clock.hpp"

namespace sarlut::station {

void BurstQueue::add(beacon::Burst burst, bool on_recorded_time) {
  const std::scoped_lock lock(mutex_);
  const UtcTime time = burst.time;
  waiting_.emplace(time, Entry{std::move(burst), on_recorded_time, drivers::host_seconds()});
}

void BurstQueue::advance(const std::string& radio, UtcTime until) {
  const std::scoped_lock lock(mutex_);
  radios_[radio] = {until, drivers::host_seconds()};
  if (!waiting_.empty()) {
    changed_.notify_all();
  }
}

void BurstQueue::expect(const std::shared_ptr<const calibration::Channel>& channel) {
  const std::scoped_lock lock(mutex_);
  expected_[channel->name] = channel;
}

void BurstQueue::close() {
  const std::scoped_lock lock(mutex_);
  closed_ = true;
  changed_.notify_all();
}

BurstQueue::Due BurstQueue::take() {
  constexpr double longest_wait_s = 0.5;
  constexpr double longest_radio_silence_s = 2.0;
  std::unique_lock lock(mutex_);
  if (!closed_) {
    changed_.wait_for(lock, std::chrono::milliseconds(100));
  }
  Due due{.last = closed_};
  const double now_s = drivers::host_seconds();
  for (const auto& [name, radio] : radios_) {
    if (now_s - radio.told_s < longest_radio_silence_s) {
      due.complete_until = std::min(due.complete_until.value_or(radio.until), radio.until);
    }
  }
  auto end = waiting_.begin();
  for (auto place = waiting_.begin(); place != waiting_.end(); ++place) {
    if (closed_ || place->first < due.complete_until || now_s - place->second.queued_s > longest_wait_s) {
      end = std::next(place);
    }
  }
  std::transform(waiting_.begin(), end, std::back_inserter(due.bursts),
                 [](auto& entry) { return std::move(entry.second); });
  waiting_.erase(waiting_.begin(), end);
  std::erase_if(expected_, [&](const auto& entry) {
    // By then no burst of the channel's last satellite is still to come.
    const bool is_due =
        due.complete_until > entry.second->start.value_or(UtcTime{}) + std::chrono::seconds(5);
    if (is_due) {
      due.channels.push_back({entry.second, true});
    }
    return is_due;
  });
  return due;
}

}  // namespace sarlut::station
