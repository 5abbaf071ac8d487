#pragma once

#include <memory>
#include <vector>

#include "drivers/store/sqlite.hpp"
#include "pipeline/beacon/burst.hpp"
#include "pipeline/station/health/status.hpp"

namespace sarlut::station {

/// One thing that the engine was given.
struct JournalEntry {
  beacon::Burst burst;
  bool opens_channel = false;  ///< It is a ChannelOpened, and the burst has only its time and its channel.
  /// How far the engine's time had come. A burst that arrives late lies before that.
  std::optional<UtcTime> reached;
};

/// A line for one of the `.jsonl` files.
struct RecordLine {
  std::string file;
  std::string text;
};

/// What the station must remember through a restart: all that the engine was given lately, the alerts and
/// records that came of it, and its calibrations.
class BurstJournal {
 public:
  /// `database` must outlive it.
  explicit BurstJournal(drivers::sqlite::Database& database);

  void add(const JournalEntry& entry);
  /// In the order of adding, but for any that cannot be read, which are logged. Those that version 1 stored,
  /// without their station, are taken to be from `site`.
  [[nodiscard]] std::vector<JournalEntry> entries(const std::optional<Site>& site);
  void forget_entries_outside(UtcTime from, UtcTime until);
  void forget_entries();

  /// All alerts that were due by then are in the outbox.
  void set_settled(UtcTime time);
  [[nodiscard]] std::optional<UtcTime> settled();

  /// The starts in a row that took up the entries and never got any further.
  void set_failed_starts(int count);
  [[nodiscard]] int failed_starts();

  /// The lines that were stored last. The station may have died before they were in their files.
  void set_latest_records(const std::vector<RecordLine>& lines);
  [[nodiscard]] std::vector<RecordLine> latest_records();

  /// Notes that `content` went to `destination` as `number`. Returns its first number if it went before.
  std::optional<int> note_alert(const std::string& destination, const std::string& content, int number,
                                UtcTime now);
  void forget_alerts_before(UtcTime time);

  /// Only the latest `kept_calibrations` are kept.
  static constexpr std::size_t kept_calibrations = 500;
  void add(const FrequencyCalibration& calibration);
  [[nodiscard]] std::vector<FrequencyCalibration> calibrations();

 private:
  drivers::sqlite::Database& database_;
};

}  // namespace sarlut::station
