#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <vector>

#include "drivers/store/courier.hpp"
#include "pipeline/station/alerting/burst_journal.hpp"
#include "pipeline/station/settings/settings.hpp"

namespace sarlut::station {

/// What belongs together on the disk: a burst is remembered if and only if its alerts are in the outbox.
struct Entries {
  std::vector<beacon::Burst> bursts;
  std::vector<sit::Message> messages;
  std::vector<FrequencyCalibration> calibrations;
  std::optional<UtcTime> settled;
  bool nothing_open = false;  ///< No burst need be remembered.

  [[nodiscard]] bool empty() const {
    return bursts.empty() && messages.empty() && calibrations.empty() && !nothing_open;
  }
};

/// The station's database, and a courier for each destination. Only `report` may be called from several
/// threads.
class AlertStore {
 public:
  static constexpr const char* database_name = "station.db";
  /// Set aside at the start, and given up when the disk is full, so that alerts still find room.
  static constexpr const char* ballast_name = "alert-reserve";
  static constexpr std::int64_t ballast_bytes = 16 << 20;

  AlertStore(const Settings& settings);

  [[nodiscard]] BurstJournal& journal() { return journal_; }

  /// Gives up the ballast when the disk is nearly full, and lays it again when there is room.
  void watch_disk();
  /// All or nothing. Returns whether they were stored; if not, try again.
  bool store(const Entries& entries);
  /// The ballast has been given up, and nothing but alerts should be written.
  [[nodiscard]] bool is_short_of_room() const { return short_of_room_; }
  /// Lets the couriers deliver what they can.
  void drain(double timeout_s);

  /// Fills in the links, and adds its losses and problems.
  void report(Status& status) const;

 private:
  void write(const Entries& entries);
  void post(sit::Message message, const Destination& destination);
  void tidy(std::optional<UtcTime> settled);
  bool lay_ballast();

  const Settings& settings_;
  drivers::sqlite::Database database_;
  drivers::outbox::Outbox outbox_;
  BurstJournal journal_;
  double tidied_s_ = 0.0;
  std::atomic<bool> short_of_room_ = false;
  std::atomic<std::int64_t> unwritable_messages_ = 0;
  mutable std::mutex mutex_;  ///< Guards the next two.
  std::string error_;
  std::int64_t failures_ = 0;
  std::vector<std::unique_ptr<drivers::outbox::Courier>> couriers_;
};

}  // namespace sarlut::station
