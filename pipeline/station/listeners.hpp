#pragma once

#include <functional>
#include <optional>

#include "calibration/orbit_catalogue.hpp"
#include "pipeline/alerts/interferer.hpp"
#include "pipeline/sit/message.hpp"
#include "pipeline/station/settings.hpp"
#include "pipeline/station/status.hpp"

namespace sarlut::station {

/// Any may be left empty, but for `log`.
struct Listeners {
  Log log;  ///< From any thread.
  // On one thread, once it is on the disk; with the seconds since the burst's end, where that is known.
  std::function<void(const beacon::Burst&, std::optional<double>)> burst;
  std::function<void(const alerts::Location&)> location;
  std::function<void(const sit::Message&, std::optional<double>)> alert;
  std::function<void(const alerts::Interferer&)> interferer;
  // From within `tick`.
  std::function<void(const calibration::OrbitCatalogue&)> orbits;
  std::function<void(const Track&)> pass_followed;  ///< A low one, with its radio working throughout.
};

}  // namespace sarlut::station
