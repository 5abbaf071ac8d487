#include "pipeline/station/alerting/announcer.hpp"

#include <fstream>

#include "drivers/system/file_error.hpp"
#include "drivers/system/host_clock.hpp"
#include "drivers/system/log.hpp"
#include "drivers/system/output_file.hpp"

namespace sarlut::station {
namespace {

std::string end_of_file(const std::filesystem::path& path, std::size_t bytes) {
  std::ifstream file(path, std::ios::binary | std::ios::ate);
  std::string end(std::clamp<std::streamoff>(file.tellg(), 0, static_cast<std::streamoff>(bytes)), '\0');
  file.seekg(-std::ssize(end), std::ios::end).read(end.data(), std::ssize(end));
  return end;
}

}  // namespace

double seconds_since_end(const beacon::Burst& burst) {
  const double after_mark_s = burst.generation == 2 ? 1.0 : (burst.message.front() >= '8' ? 0.3 : 0.22);
  return seconds_between(burst.time, drivers::system_time()) - after_mark_s;
}

/// The file is opened for each record, so that it can be rotated at any time.
void Announcer::write_records(const std::vector<RecordLine>& lines, bool disk_has_room) {
  std::int64_t unwritten = std::ssize(lines);
  for (const RecordLine& line : lines) {
    try {
      if (disk_has_room) {
        drivers::OutputFile(folder_ / line.file, drivers::OutputFile::Opening::create_or_continue)
            .append(line.text);
        --unwritten;
      }
    } catch (const drivers::FileError& error) {
      drivers::log_warning(error.what());
    }
  }
  const std::scoped_lock lock(mutex_);
  unwritten_records_ += unwritten;
}

void Announcer::complete_records(std::vector<RecordLine> lines, bool disk_has_room) {
  std::map<std::string, std::size_t> bytes;
  for (const RecordLine& line : lines) {
    bytes[line.file] += line.text.size();
  }
  for (const auto& [file, count] : bytes) {
    std::erase_if(lines, [name = file, end = end_of_file(folder_ / file, count)](const RecordLine& line) {
      return line.file == name && end.find(line.text) != std::string::npos;
    });
  }
  write_records(lines, disk_has_room);
}

void Announcer::announce(const Event& event, const std::optional<beacon::Burst>& cause) {
  board_.add(event);
  sink_(event);

  const std::scoped_lock lock(mutex_);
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
