#pragma once

#include <map>

#include "calibration/pass_fit/doppler_curve.hpp"
#include "pipeline/alerts/context/beacon_event.hpp"

namespace sarlut::alerts {

/// Two looks at a downlink's carrier between which it fell as a low satellite's does. A spur stands still,
/// and a radio that a tracking program tunes keeps the carrier in one place.
struct CarrierFall {
  beacon::CarrierLook from;
  beacon::CarrierLook to;
  int stalls_before = 0;  ///< Pairs since the last fall that showed none, with no step to explain it.
};

/// Finds the falls among one channel's looks.
class FallFinder {
 public:
  /// In order of time. A look that has come before is passed over.
  [[nodiscard]] std::optional<CarrierFall> add(const beacon::CarrierLook& look, bool stepped);
  [[nodiscard]] UtcTime last_time() const { return last_ ? last_->time : UtcTime{}; }

 private:
  std::optional<beacon::CarrierLook> last_;
  int stalls_ = 0;
};

/// All that one channel has brought, in one pass, from places that are known.
struct PassCurves {
  /// Whether the fall, or a reference beacon's burst, is of this pass.
  [[nodiscard]] bool takes(const CarrierFall& fall) const;
  [[nodiscard]] bool takes(const beacon::Burst& burst) const;
  void add(const CarrierFall& fall);
  void add(const beacon::Burst& burst);

  /// Whether the carrier fell nearly all the time, so that a misfit cannot be blamed on the radio's tuning.
  [[nodiscard]] bool is_downlink_sound() const {
    return 10 * stalls <= downlink.slopes() && 10 * steps <= downlink.slopes();
  }

  std::shared_ptr<const Channel> channel;
  UtcTime first_time;
  UtcTime last_time;
  calibration::DopplerCurve downlink{.is_downlink = true};
  int stalls = 0;
  int steps = 0;
  std::map<std::string, BeaconEvent> references;
};

}  // namespace sarlut::alerts
