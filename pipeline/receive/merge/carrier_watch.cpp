#include "pipeline/receive/merge/carrier_watch.hpp"

#include <cmath>
#include <utility>

#include "pipeline/beacon/burst_json.hpp"

namespace sarlut::receive {

std::vector<beacon::Burst> CarrierWatch::add(const ChannelPlan& plan, const dsp::DownlinkLock& lock) {
  // Fixed spans of time, so that the choice does not depend on where the reading began.
  const auto span_of = [](UtcTime time) { return time.time_since_epoch() / std::chrono::seconds(5); };
  std::vector<beacon::Burst> looks;
  if (lock.stepped && passed_over_) {
    looks.push_back(*std::exchange(passed_over_, std::nullopt));
  }
  stepped_ = stepped_ || lock.stepped;
  if (!lock.measured_at) {
    return looks;
  }
  beacon::Burst look{.time = plan.time_of_row(std::llround(*lock.measured_at * plan.front_end.factor())),
                     .channel = plan.channel,
                     .kind = beacon::BurstKind::downlink,
                     .downlink = beacon::DownlinkCarrier{lock.carrier_offset_hz, stepped_}};
  beacon::round_measurements(look);
  passed_over_ = look;
  if (std::exchange(stepped_, false) || !chosen_time_ || span_of(*chosen_time_) != span_of(look.time)) {
    chosen_time_ = look.time;
    passed_over_.reset();
    looks.push_back(std::move(look));
  }
  return looks;
}

}  // namespace sarlut::receive
