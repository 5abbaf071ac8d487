#pragma once

#include <cmath>
#include <filesystem>
#include <map>
#include <mutex>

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

  /// `cause` is the live burst that raised an alert at once. A disk with no room is left to the alerts.
  void announce(const Event& event, const std::optional<beacon::Burst>& cause, bool disk_has_room);
  void report(Status& status) const;

 private:
  [[nodiscard]] bool write_record(const Event& event, bool disk_has_room) const;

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
