#pragma once

#include <nlohmann/json.hpp>

#include "pipeline/beacon/burst.hpp"
#include "pipeline/beacon/message/encode.hpp"
#include "pipeline/beacon/message/identity.hpp"
#include "pipeline/locate/results/location.hpp"

namespace sarlut::output::examples {

inline UtcTime noon_plus(double seconds) {
  return add_seconds(parse_utc("2026-04-27T12:00").value(), seconds);
}

inline beacon::Burst burst_of(const std::string& message, double seconds = 0.0) {
  return {noon_plus(seconds),
          std::make_shared<const calibration::Channel>(calibration::Channel{"leo"}),
          beacon::BurstKind::message,
          1,
          message,
          beacon::identify(message).hex_id,
          false,
          true,
          406'028'123.456'78,
          41.237,
          2};
}

/// C00F429578002C1, a PLB of New Zealand with a short message.
inline beacon::Burst plb_burst(double seconds = 0.0) {
  return burst_of("6007A14ABC00160E90824000000000", seconds);
}

inline beacon::Burst epirb_burst(double lat_deg, double lon_deg, double seconds = 0.0) {
  return burst_of(beacon::encode_message({{"protocol", "standard_location"},
                                          {"beacon_type", "EPIRB"},
                                          {"country_code", 710},
                                          {"tac", 108},
                                          {"serial_number", 573},
                                          {"position", {{"lat", lat_deg}, {"lon", lon_deg}}}}),
                  seconds);
}

inline locate::Location plb_location(double lat_deg = -21.234, double lon_deg = -32.516) {
  const beacon::Burst burst = plb_burst();
  return {.hex_id = burst.hex_id,
          .message = burst.message,
          .bursts = 3,
          .positions = {{lat_deg, lon_deg, 0.79, 3, {7.0, 2.0, 90.0}, 14.5},
                        {-28.334, -35.857, 0.21, 1, {2.8, 1.4, 145.0}, 120.0}},
          .expected_error_km = 14.5,
          .doppler = locate::DopplerDetails{
              .tca = noon_plus(56.6),
              .norad_id = 38771,
              .satellite = "Metop-B (38771)",
              .channel = "leo",
              .frequency_hz = 406.028e6,
              .points = {{noon_plus(0), 406.031e6, 0.2},
                         {noon_plus(50), 406.028e6, 90.0, false},
                         {noon_plus(100), 406.025e6, -0.2}},
              .curve = {{noon_plus(0), 406.031e6, {-22, -34}}, {noon_plus(100), 406.025e6, {-27, -35}}}}};
}

}  // namespace sarlut::output::examples
