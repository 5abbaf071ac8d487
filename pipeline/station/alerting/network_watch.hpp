#pragma once

#include <mutex>

#include "pipeline/process/network/follower.hpp"
#include "pipeline/station/health/status.hpp"
#include "pipeline/station/settings/settings.hpp"

namespace sarlut::station {

/// Brings a station the bursts of the others in its network. Only `report` may be called from several
/// threads.
class NetworkWatch {
 public:
  explicit NetworkWatch(const Settings& settings);

  /// What has come by now. `own_time` is that of the station's radios, if any works.
  [[nodiscard]] std::vector<beacon::Burst> take(std::optional<UtcTime> own_time);
  [[nodiscard]] std::optional<UtcTime> now() const { return follower_.now(); }

  /// Adds its losses and problems.
  void report(Status& status) const;

 private:
  network::Follower follower_;
  mutable std::mutex mutex_;  ///< Guards the next two.
  std::vector<network::MemberStatus> members_;
  std::string error_;
};

}  // namespace sarlut::station
