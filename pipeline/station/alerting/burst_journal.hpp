#pragma once

#include <memory>
#include <vector>

#include "drivers/store/sqlite.hpp"
#include "pipeline/beacon/burst.hpp"
#include "pipeline/station/health/status.hpp"

namespace sarlut::station {

/// What the station must remember through a crash: the bursts of passes under way, and its calibrations.
class BurstJournal {
 public:
  /// `database` must outlive it.
  explicit BurstJournal(drivers::sqlite::Database& database);

  void add(const beacon::Burst& burst);
  /// In the order of adding. Those that version 1 stored, without their station, are taken to be from `site`.
  [[nodiscard]] std::vector<beacon::Burst> bursts(const std::optional<Site>& site);
  void forget_bursts_before(UtcTime time);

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
