#pragma once

#include <array>
#include <optional>

#include "pipeline/alerts/leo/pass_solver.hpp"
#include "pipeline/sit/message.hpp"

/// The alerts' contents. Whoever sends one fills in its header's number, time and addresses.
namespace sarlut::alerts {

/// 0 for a satellite that has none.
[[nodiscard]] int sarsat_id_of(int norad_id);

/// Nothing for a frequency outside the band, such as a training beacon's or one on a translated downlink.
[[nodiscard]] sit::Frequency frequency_field(std::optional<double> frequency_hz, double sigma_hz,
                                             std::optional<double> drift_hz_per_min);

/// Sends a SIT 125.
void alert_located(const SolvedPass& pass, Context& context, UtcTime sent);

/// Sends a SIT 122 for the event's best message, unless that is `alerted_message`, which it then becomes.
void alert_unlocated(const BeaconEvent& event, std::string& alerted_message, Context& context, UtcTime sent);

}  // namespace sarlut::alerts
