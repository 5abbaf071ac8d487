#pragma once

#include <memory>
#include <vector>

#include "drivers/sqlite.hpp"
#include "pipeline/alerts/station.hpp"
#include "pipeline/beacon/sarp_record.hpp"
#include "pipeline/station/status.hpp"

namespace sarlut::station {

/// A burst, and its channel as it was then.
struct Hearing {
  enum class Kind { valid, invalid, carrier, sarp_record };
  beacon::Burst burst;
  std::shared_ptr<const alerts::Channel> channel;
  Kind kind = Kind::valid;
  std::shared_ptr<const beacon::SarpRecord> record;  ///< For that kind.
};

/// What the station must remember through a crash: the bursts of passes under way, and its calibrations.
class Journal {
 public:
  /// `database` must outlive it.
  explicit Journal(drivers::sqlite::Database& database);

  void add(const Hearing& hearing);
  /// In the order of adding.
  [[nodiscard]] std::vector<Hearing> hearings();
  void forget_hearings_before(UtcTime time);

  /// All alerts that were due by then are in the outbox.
  void set_settled(UtcTime time);
  [[nodiscard]] std::optional<UtcTime> settled();

  /// Only the latest `kept_calibrations` are kept.
  static constexpr std::size_t kept_calibrations = 500;
  void add(const FrequencyCalibration& calibration);
  [[nodiscard]] std::vector<FrequencyCalibration> calibrations();

 private:
  drivers::sqlite::Database& database_;
};

}  // namespace sarlut::station
