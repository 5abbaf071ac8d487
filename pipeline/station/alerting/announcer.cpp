#include "pipeline/station/alerting/announcer.hpp"

#include "drivers/system/file_error.hpp"
#include "drivers/system/host_clock.hpp"
#include "drivers/system/log.hpp"
#include "drivers/system/output_file.hpp"
#include "pipeline/output/records/records.hpp"

namespace sarlut::station {

double seconds_since_end(const beacon::Burst& burst) {
  const double after_mark_s = burst.generation == 2 ? 1.0 : (burst.message.front() >= '8' ? 0.3 : 0.22);
  return seconds_between(burst.time, drivers::system_time()) - after_mark_s;
}

/// The file is opened for each record, so that it can be rotated at any time.
bool Announcer::write_record(const Event& event, bool disk_has_room) const {
  const auto record = output::record_of(event);
  try {
    if (record && disk_has_room) {
      drivers::OutputFile(folder_ / record->file.name, drivers::OutputFile::Opening::create_or_continue)
          .append(record->line);
    }
    return !record || disk_has_room;
  } catch (const drivers::FileError& error) {
    drivers::log_warning(error.what());
    return false;
  }
}

void Announcer::announce(const Event& event, const std::optional<beacon::Burst>& cause, bool disk_has_room) {
  const bool written = write_record(event, disk_has_room);
  board_.add(event);
  sink_(event);

  const std::scoped_lock lock(mutex_);
  unwritten_records_ += written ? 0 : 1;
  handle(
      event, [this](const beacon::Burst&) { ++bursts_; }, [this](const locate::Location&) { ++locations_; },
      [this](const sit::Message&) { ++alerts_; }, [this](const Failure&) { ++faults_; });
  if (cause) {
    const double delay_s = seconds_since_end(*cause);
    delay_sum_s_ += delay_s;
    std::for_each(delays_.lower_bound(delay_s), delays_.end(), [](auto& bucket) { ++bucket.second; });
  }
}

void Announcer::report(Status& status) const {
  const std::scoped_lock lock(mutex_);
  status.results = {{"bursts", bursts_}, {"locations", locations_}, {"alerts", alerts_}};
  status.losses.insert(status.losses.end(),
                       {{"unwritten_records", unwritten_records_}, {"alerting_faults", faults_}});
  status.alert_delays = {delays_.begin(), delays_.end()};
  status.alert_delay_sum_s = delay_sum_s_;
}

}  // namespace sarlut::station
