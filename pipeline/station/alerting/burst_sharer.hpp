#pragma once

#include <atomic>
#include <span>

#include "drivers/store/courier.hpp"
#include "pipeline/station/health/status.hpp"
#include "pipeline/station/settings/settings.hpp"

namespace sarlut::station {

/// Sends the station's own bursts to its network, through the outbox. Only `report` may be called from
/// several threads.
class BurstSharer {
 public:
  /// In the outbox. No destination of alerts can have this name.
  static constexpr const char* destination = "the network";
  /// At most about 200 MB, or for one channel with ten beacons 11 days.
  static constexpr std::int64_t most_waiting_letters = 200'000;

  /// `outbox` is that of `database`, and must outlive it.
  BurstSharer(const Settings& settings, const std::filesystem::path& database,
              drivers::outbox::Outbox& outbox);

  /// Within the transaction that stores their alerts. Call `wake` once that is committed.
  void post(std::span<const beacon::Burst> bursts);
  void wake() { courier_.wake(); }
  void drain(double timeout_s);

  /// Adds its link, losses and problems.
  void report(Status& status) const;

 private:
  drivers::outbox::Outbox& outbox_;
  std::atomic<std::int64_t> dropped_letters_ = 0;
  drivers::outbox::Courier courier_;
};

}  // namespace sarlut::station
