#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "pipeline/alerts/context/station.hpp"

namespace sarlut::alerts {

/// Tells the user of a channel's trouble. `cause` names its kind, so that it is told once.
using Complain = std::function<void(const Channel& channel, std::string_view cause, const std::string& text)>;

}  // namespace sarlut::alerts
