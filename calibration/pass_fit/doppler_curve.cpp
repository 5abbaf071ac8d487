#include "calibration/pass_fit/doppler_curve.hpp"

#include <algorithm>

#include "calibration/channels/link.hpp"
#include "calibration/earth/light_time.hpp"

namespace sarlut::calibration {

double DopplerCurve::carrier_hz() const { return is_downlink ? sarr_carrier_hz : band_center_hz; }

int DopplerCurve::slopes() const {
  return points.empty()
             ? 0
             : static_cast<int>(std::count_if(points.begin() + 1, points.end(),
                                              [](const Point& point) { return !point.after_step; }));
}

double DopplerCurve::doppler_hz(const Orbit& orbit, const Vector3& site_m, UtcTime time) const {
  return -carrier_hz() *
         (is_downlink ? downlink(orbit, site_m, time) : uplink(site_m, orbit.state(time))).rate;
}

}  // namespace sarlut::calibration
