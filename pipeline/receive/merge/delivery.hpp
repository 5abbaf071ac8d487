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
  Delivery(const std::vector<ChannelPlan>& plans, const Workers& workers, const Neighbourhood& neighbourhood,
           const Probes& probes, const EventSink& sink);

  /// `known_until` is the band sample before which the channel has now been decoded; empty at its end.
  void add(const ChannelPlan& plan, Findings findings, std::optional<std::int64_t> known_until,
           std::optional<double> share);
  /// Call this before adding the bursts of the same blocks.
  void add(SarpFindings findings);

  /// Passes on what was waiting for the neighbours.
  void follow_neighbours();

  [[nodiscard]] BurstMerger& merger() { return merger_; }
  Report finish();

 private:
  void warn(const std::string& text) const { sink_(Warning{text}); }
  void deliver(beacon::Burst burst);
  void watch_carrier(const ChannelPlan& plan, const std::vector<dsp::DownlinkLock>& locks);
  void draw(const ChannelPlan& plan, const std::vector<PictureLine>& lines);
  void deliver_records_before(UtcTime time);
  void release();

  const Probes& probes_;
  const EventSink& sink_;
  std::multimap<UtcTime, beacon::Burst>
      records_;  ///< And looks at a downlink. They wait for the bursts before them.
  std::map<std::size_t, CarrierWatch> watches_;  ///< By plan.
  std::map<const calibration::Channel*, beacon::CarrierLook> latest_looks_;
  BurstMerger merger_;
  Report report_;
  UtcTime latest_;
  UtcTime told_until_;  ///< By the last Progress event.
  std::optional<double> share_;
  bool told_of_mirror_ = false;
};

}  // namespace sarlut::receive
