#pragma once

#include "pipeline/event/event.hpp"
#include "pipeline/mcc/service/service.hpp"

namespace sarlut::mcc {

/// Tells an MCC what a station in the same process knows besides its alerts: orbits, interferers and the
/// passes that it has followed.
void take_station_event(Service& service, const Event& event);

}  // namespace sarlut::mcc
