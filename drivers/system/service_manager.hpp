#pragma once

#include <string_view>

namespace sarlut::drivers {

/// Tells systemd a state such as `READY=1` (sd_notify(3)). It does nothing unless systemd asked to be told.
void notify_service_manager(std::string_view state);

}  // namespace sarlut::drivers
