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

/// SIT 125. `next_passes` are for A and B.
[[nodiscard]] sit::DopplerAlert doppler_alert(const SolvedPass& pass, int station_id,
                                              const std::array<std::optional<UtcTime>, 2>& next_passes);

/// SIT 122.
[[nodiscard]] sit::UnlocatedAlert unlocated_alert(const BeaconEvent& event, int station_id);

}  // namespace sarlut::alerts
