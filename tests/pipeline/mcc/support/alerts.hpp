#pragma once

#include <gmock/gmock.h>

#include <algorithm>

#include "pipeline/beacon/message/decoded.hpp"
#include "pipeline/beacon/message/encode.hpp"
#include "pipeline/config/mcc_config.hpp"
#include "pipeline/mcc/rules/geography.hpp"
#include "tests/pipeline/sit/sample.hpp"

/// Beacons, places and alert messages to feed an MCC with.
namespace sarlut::mcc::sample {

using sit::sample::published;
using sit::sample::replaced;
using sit::sample::utc;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using testing::UnorderedElementsAre;
using namespace std::chrono_literals;

inline const UtcTime noon = utc("2026-04-27T12:00Z");

inline Fix at(double lat_deg, double lon_deg) { return {.lat_deg = lat_deg, .lon_deg = lon_deg}; }
inline const Fix brasilia = at(-15.8, -47.9);  // Region BS.
inline const Fix manaus = at(-3.1, -60.0);     // AZ.
inline const Fix curitiba = at(-25.4, -49.3);  // CW.
inline const Fix bahia = at(-11.0, -40.0);     // RE.
inline const Fix atlantic = at(-20.0, -30.0);  // AO.
inline const Fix chile = at(-33.0, -70.7);
inline const Fix australia = at(-25.0, 135.0);

inline Fix north_of(const Fix& start, double km) {
  Fix end = at(start.lat_deg + km / 111.0, start.lon_deg);
  for (int round = 0; round < 4; ++round) {
    end.lat_deg += (km - distance_km(start, end)) / 111.0;
  }
  return end;
}

inline Settings brazil() {
  static const Settings settings = config::load_mcc_config({}).settings;
  return settings;
}

inline std::string coded(const std::string& type, int country = 710, int serial = 1,
                         const std::optional<Fix>& place = {}) {
  beacon::Fields fields{
      {"protocol", std::string("standard_location")}, {"beacon_type", type}, {"country_code", 1.0 * country}};
  if (type == "SSAS") {
    fields["mmsi"] = std::to_string(country * 1'000'000 + serial);
  } else if (type != "test") {
    fields.insert({{"tac", 108.0}, {"serial_number", 1.0 * serial}});
  }
  if (place) {
    fields["position"] = beacon::EncodedPosition{place->lat_deg, place->lon_deg};
  }
  return beacon::encode_frame(fields).message();
}

inline std::string id_of(const std::string& message) { return beacon::identify(message).hex_id; }

inline sit::DopplerAlert pass(const std::string& message, const Fix& a, const Fix& b,
                              std::chrono::minutes after = {}, int lut = 7101) {
  const auto side = [](const Fix& place, int percent) {
    return sit::DopplerPosition{.lat_deg = place.lat_deg,
                                .lon_deg = place.lon_deg,
                                .ellipse = {10, 2.0, 1.0},
                                .probability_percent = percent,
                                .confidence = 3};
  };
  return {{.sender = lut, .sent = noon + after, .destination = 7100},
          13,
          {{.source = lut,
            .frequency = {12'000.0},
            .tca = noon + after,
            .cross_track_angle_deg = 9.0,
            .points = 9,
            .beacon_message = message,
            .positions = {side(a, 70), side(b, 30)}}}};
}

inline sit::UnlocatedAlert heard(const std::string& message, std::chrono::minutes after = {}) {
  return {{.sender = 7104, .sent = noon + after, .sit = 122, .destination = 7100},
          216,
          {{.source = 7104, .time = noon + after, .beacon_message = message}}};
}

inline sit::MeoAlert meo(const std::string& message, const Fix& place, std::chrono::minutes after = {}) {
  return {{.sender = 7105, .sent = noon + after, .sit = message.size() > 30 ? 345 : 145, .destination = 7100},
          {{.source = 7105,
            .first_burst = noon + after,
            .last_burst = noon + after,
            .beacon_message = message,
            .position = sit::MeoPosition{
                .lat_deg = place.lat_deg, .lon_deg = place.lon_deg, .expected_error_nm = 3.0}}}};
}

/// With each run of white space as one space.
inline std::string collapsed(std::string_view text) {
  std::string line;
  for (const char letter : text) {
    if (letter > ' ' || !line.ends_with(' ')) {
      line += std::max(letter, ' ');
    }
  }
  return line;
}

}  // namespace sarlut::mcc::sample
