#pragma once

#include <vector>

#include "dsp/downlink/sarp_receiver.hpp"
#include "pipeline/beacon/burst.hpp"
#include "pipeline/receive/setup/channel_plan.hpp"

namespace sarlut::receive {

struct SarpFindings {
  std::vector<beacon::Burst> records;  ///< In order of arrival.
  Counters counters;
  StageSeconds seconds;
};

/// Reads the processed data stream of one channel. It keeps state, so it takes the blocks in their order.
class SarpDecoder {
 public:
  explicit SarpDecoder(const ChannelPlan& plan);

  void add(const dsp::PhaseMeans& phases, bool last);
  /// All since the last call.
  SarpFindings take();

 private:
  void read(const std::vector<dsp::SarpFrame>& frames);

  const ChannelPlan* plan_;
  dsp::SarpReceiver receiver_;
  SarpFindings found_;
};

}  // namespace sarlut::receive
