#pragma once

#include <memory>

#include "pipeline/alerts/context/context.hpp"
#include "pipeline/alerts/meo/meo_status.hpp"

namespace sarlut::alerts {

/// The Alerter's part for medium-orbit links. It gathers each transmission from the channels, calibrates with
/// those of reference beacons, and locates the others. It also raises the alerts of second-generation beacons
/// on other links, for which only its layouts have room.
class Meolut {
 public:
  explicit Meolut(Context& context);
  ~Meolut();

  void add_channel(const std::shared_ptr<const Channel>& channel);

  /// Call `advance` with the burst's time first.
  void add(beacon::Burst burst);

  /// For a burst of any time, which says nothing of the present. It joins its transmission even if that has
  /// been located, and the beacon is then located anew.
  void add_shared(beacon::Burst burst);

  /// When `advance` next has something to do.
  [[nodiscard]] UtcTime next_deadline() const;
  void advance(UtcTime now);
  void finish();

  [[nodiscard]] MeoStatus status() const;

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace sarlut::alerts
