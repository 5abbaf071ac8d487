#include "pipeline/receive/search/sarp_decoder.hpp"

#include <cmath>
#include <utility>

#include "pipeline/beacon/sarp_record.hpp"
#include "pipeline/receive/setup/stopwatch.hpp"

namespace sarlut::receive {

SarpDecoder::SarpDecoder(const ChannelPlan& plan)
    : plan_(&plan),
      receiver_(plan.info.sample_rate_hz / static_cast<double>(plan.front_end.stream_factor())) {}

void SarpDecoder::add(const dsp::PhaseMeans& phases, bool last) {
  if (plan_->info.link != calibration::Link::leo_sarr) {
    return;
  }
  const Stopwatch stopwatch(found_.seconds.processed_data);
  if (!phases.values.empty()) {
    read(receiver_.add(phases.first, phases.values));
  }
  if (last) {
    read(receiver_.flush());
  }
}

void SarpDecoder::read(const std::vector<dsp::SarpFrame>& frames) {
  for (const dsp::SarpFrame& frame : frames) {
    ++found_.counters.sarp_frames;
    for (std::size_t index = 0; index < dsp::SarpFrame::records; ++index) {
      const std::span<const float> llrs = frame.record(index);
      auto record = llrs.empty() ? std::nullopt : beacon::read_sarp_record(llrs);
      if (!record) {
        found_.counters.sarp_unread_records +=
            static_cast<int>(llrs.empty() || !beacon::is_sarp_housekeeping(llrs));
        continue;
      }
      ++found_.counters.sarp_records;
      record->channel = plan_->channel;
      record->time =
          plan_->time_of_row(std::llround(frame.record_ends[index]) * plan_->front_end.stream_factor());
      found_.records.push_back(std::move(*record));
    }
  }
}

SarpFindings SarpDecoder::take() { return std::exchange(found_, {}); }

}  // namespace sarlut::receive
