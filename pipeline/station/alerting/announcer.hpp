#pragma once

#include <cmath>
#include <filesystem>
#include <map>
#include <mutex>

#include "pipeline/station/alerting/burst_journal.hpp"
#include "pipeline/station/health/status.hpp"

namespace sarlut::station {

/// By the system clock.
[[nodiscard]] double seconds_since_end(const beacon::Burst& burst);

/// Makes stored results known: in the record files, on the status board and to the sink. It counts them too.
/// One thread announces; any may ask for the report.
class Announcer {
 public:
  Announcer(std::filesystem::path folder, StatusBoard& board, EventSink sink)
      : folder_(std::move(folder)), board_(board), sink_(std::move(sink)) {}

  /// Adds lines to the record files. A disk with no room is left to the alerts.
  void write_records(const std::vector<RecordLine>& lines, bool disk_has_room);
  /// Adds those of the last run's latest lines that it did not live to write.
  void complete_records(std::vector<RecordLine> lines, bool disk_has_room);
  /// `cause` is the live burst that raised an alert at once.
  void announce(const Event& event, const std::optional<beacon::Burst>& cause);
  void report(Status& status) const;

 private:
  std::filesystem::path folder_;
  StatusBoard& board_;
  EventSink sink_;

  mutable std::mutex mutex_;  ///< Guards all below.
  std::int64_t bursts_ = 0;
  std::int64_t locations_ = 0;
  std::int64_t alerts_ = 0;
  std::int64_t faults_ = 0;
  std::int64_t unwritten_records_ = 0;
  std::map<double, std::int64_t> delays_{{0.5, 0}, {1.0, 0}, {1.5, 0}, {2.0, 0}, {5.0, 0}, {INFINITY, 0}};
  double delay_sum_s_ = 0.0;
};

}  // namespace sarlut::station
