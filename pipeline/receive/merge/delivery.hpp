#pragma once

#include <map>
#include <optional>
#include <vector>

#include "pipeline/event/event.hpp"
#include "pipeline/receive/merge/burst_merger.hpp"
#include "pipeline/receive/merge/carrier_watch.hpp"
#include "pipeline/receive/search/sarp_decoder.hpp"
#include "pipeline/receive/search/window_decoder.hpp"

namespace sarlut::receive {

/// The end of the graph: takes the findings in the order of reading, and feeds the sink and the report.
class Delivery {
 public:
  Delivery(const std::vector<ChannelPlan>& plans, const Probes& probes, UtcTime start, const EventSink& sink);

  /// All but the bursts, which go through the merger. `known_until` is as for that.
  void add(const ChannelPlan& plan, Findings findings, std::optional<std::int64_t> known_until,
           std::optional<double> share);
  void add(SarpFindings findings);
  /// Call this after adding the other findings of the same blocks.
  void add(const Release& release);

  /// Of the last Progress event.
  [[nodiscard]] UtcTime told_until() const { return told_until_; }
  Report finish();

 private:
  void warn(const std::string& text) const { sink_(Warning{text}); }
  void deliver(beacon::Burst burst);
  void watch_carrier(const ChannelPlan& plan, const std::vector<dsp::DownlinkLock>& locks);
  void draw(const ChannelPlan& plan, const std::vector<PictureLine>& lines);
  void deliver_records_before(UtcTime time);

  const Probes& probes_;
  const EventSink& sink_;
  std::multimap<UtcTime, beacon::Burst>
      records_;  ///< And looks at a downlink. They wait for the bursts before them.
  std::map<std::size_t, CarrierWatch> watches_;  ///< By plan.
  std::map<const calibration::Channel*, beacon::CarrierLook> latest_looks_;
  Report report_;
  UtcTime latest_;
  UtcTime told_until_;
  std::optional<double> share_;
  bool told_of_mirror_ = false;
};

}  // namespace sarlut::receive
