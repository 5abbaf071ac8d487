#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <vector>

#include "drivers/store/courier.hpp"
#include "pipeline/station/alerting/alert_reserve.hpp"
#include "pipeline/station/alerting/burst_journal.hpp"
#include "pipeline/station/alerting/burst_sharer.hpp"
#include "pipeline/station/settings/settings.hpp"

namespace sarlut::station {

/// What belongs together on the disk: a burst is remembered if and only if its alerts are in the outbox.
struct Entries {
  std::vector<JournalEntry> inputs;
  std::vector<sit::Message> messages;
  std::vector<RecordLine> records;
  std::vector<beacon::Burst> shared;  ///< For the network.
  std::vector<FrequencyCalibration> calibrations;
  std::optional<UtcTime> settled;
  bool start_succeeded = false;  ///< The engine has got past what the last run left.
  bool nothing_open = false;     ///< No burst need be remembered.

  [[nodiscard]] bool empty() const {
    return inputs.empty() && messages.empty() && records.empty() && shared.empty() && calibrations.empty() &&
           !start_succeeded && !nothing_open;
  }
};

/// The station's database, and a courier for each destination. Only `report` may be called from several
/// threads.
class AlertStore {
 public:
  static constexpr const char* database_name = "station.db";
  /// A damaged database is put aside, and a new one begun.
  explicit AlertStore(const Settings& settings);

  [[nodiscard]] BurstJournal& journal() { return journal_; }
  [[nodiscard]] AlertReserve& reserve() { return reserve_; }

  /// All or nothing. Returns whether they were stored; if not, try again.
  bool store(const Entries& entries);
  /// Lets the couriers deliver what they can.
  void drain(double timeout_s);

  /// Fills in the links, and adds its losses and problems.
  void report(Status& status) const;

 private:
  void write(const Entries& entries);
  void post(sit::Message message, const Destination& destination);
  void tidy(std::optional<UtcTime> settled);
  const Settings& settings_;
  AlertReserve reserve_;
  std::optional<Problem> damage_;
  drivers::sqlite::Database database_;
  drivers::outbox::Outbox outbox_;
  BurstJournal journal_;
  double tidied_s_ = 0.0;
  std::atomic<std::int64_t> unwritable_messages_ = 0;
  mutable std::mutex mutex_;  ///< Guards the next two.
  std::string error_;
  std::int64_t failures_ = 0;
  std::vector<std::unique_ptr<drivers::outbox::Courier>> couriers_;
  std::optional<BurstSharer> sharer_;
};

}  // namespace sarlut::station
