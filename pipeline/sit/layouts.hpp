#pragma once

#include <cmath>
#include <optional>

#include "pipeline/sit/fields.hpp"
#include "pipeline/sit/message.hpp"

/// The order of the fields in each message, stated once. `text` is the writer or the reader: `field` starts
/// with a slash, `part` with a space, and `joined` follows a flag directly.
namespace sarlut::sit::layouts {

/// An empty message with the layout of this SIT number, if it is one that we know.
[[nodiscard]] inline std::optional<Message> blank_message(int sit_number) {
  if (is_located_meo(sit_number) || is_unlocated_meo(sit_number)) {
    return MeoAlert{};
  }
  switch (sit_number) {
    case doppler_incident:
    case doppler_interferer:
    case 126:
    case 127:
    case 133:
      return DopplerAlert{};
    case unlocated_incident:
    case 123:
    case 124:
    case 132:
      return UnlocatedAlert{};
    case rcc_alert:
    case system_status:
    case free_text:
    case registry_data:
      return Narrative{};
    default:
      return std::nullopt;
  }
}

/// The header ends in the middle of the second line, which each layout continues in its own way.
void header(auto& text, Header& value) {
  text.field(value.number, fields::message_number);
  text.part(value.original_number, fields::original_number);
  text.field(value.sender, fields::sender);
  text.field(value.sent, fields::time_sent);
  text.end_line();
  text.field(value.sit, fields::sit_number);
  text.field(value.destination, fields::destination);
}

void frequency(auto& text, Frequency& value) {
  text.field(value.bias_hz, fields::bias);
  text.part(value.bias_sigma_hz, fields::bias_sigma);
  text.part(value.drift_hz_per_min, fields::drift);
}

void ellipse(auto& text, Ellipse& value) {
  text.field(value.azimuth_deg, fields::ellipse_azimuth);
  text.part(value.major_km, fields::major_axis);
  text.part(value.minor_km, fields::minor_axis);
}

/// The fields with which both kinds of position start.
void place(auto& text, auto& value) {
  text.field(value.plausible, fields::status);
  text.joined(value.service_area, fields::service_area);
  text.field(value.lat_deg, fields::latitude);
  text.field(value.lon_deg, fields::longitude);
}

void position(auto& text, DopplerPosition& value) {
  place(text, value);
  ellipse(text, value.ellipse);
  text.field(value.probability_percent, fields::probability);
  text.field(value.next_visibility, fields::next_visibility);
  text.field(value.confidence, fields::confidence);
  text.field(value.residual_sigma_hz, fields::residual_sigma);
  text.part(value.residual_trend_hz, fields::residual_trend);
  text.end_line();
}

void entry(auto& text, DopplerSolution& value, int sit_number) {
  text.field(value.source, fields::source);
  text.field(value.local_mode, fields::local_mode);
  text.joined(value.channel, fields::channel);
  frequency(text, value.frequency);
  text.field(value.tca, fields::tca);
  text.field(value.window_factor, fields::window_factor);
  text.end_line();
  text.field(value.iterations, fields::iterations);
  text.field(value.cross_track_angle_deg, fields::cross_track_angle);
  text.field(value.secondary_source, fields::secondary_source);
  if (sit_number == doppler_interferer) {
    text.unknown_fields();  // Sidebands and sweeps, in a form for which we have no source.
  } else {
    text.field(value.points, fields::points);
    text.end_line();
    text.field(value.beacon_message, fields::beacon_message);
  }
  text.end_line();
  for (DopplerPosition& side : value.positions) {
    position(text, side);
  }
}

void entry(auto& text, Detection& value) {
  text.field(value.source, fields::source);
  frequency(text, value.frequency);
  text.field(value.time, fields::detection_time);
  text.field(value.points, fields::points);
  text.end_line();
  text.field(value.beacon_message, fields::beacon_message);
  text.end_line();
}

void meo_message(auto& text, MeoSolution& value, int sit_number) {
  if (is_second_generation(sit_number)) {
    text.end_line();  // With the fields before it, the line would pass 69 characters.
    text.field(value.beacon_message, fields::second_generation_message);
  } else {
    constexpr std::size_t preamble_digits = 6;
    std::string bits = value.preamble + value.beacon_message;
    text.field(bits, fields::whole_burst);
    value.preamble = bits.substr(0, preamble_digits);
    value.beacon_message = bits.substr(preamble_digits);
  }
  text.end_line();
}

void position(auto& text, MeoPosition& value) {
  place(text, value);
  text.field(value.quality_factor, fields::quality_factor);
  text.field(value.expected_error_nm, fields::expected_error);
  text.end_line();
}

void entry(auto& text, MeoSolution& value, int sit_number) {
  text.field(value.source, fields::source);
  frequency(text, value.frequency);
  text.field(value.first_burst, fields::first_burst);
  text.end_line();
  text.field(value.last_burst, fields::last_burst);
  text.field(value.bursts, fields::bursts);
  meo_message(text, value, sit_number);
  const bool located = is_located_meo(sit_number);
  // The reader needs a position to fill in. The writer refuses the NaN, and so a located alert that has none.
  MeoPosition found = value.position.value_or(MeoPosition{.lat_deg = std::nan("")});
  if (located) {
    position(text, found);
  }
  text.field(value.cn0_dbhz, fields::cn0);
  text.field(value.networked_channels, fields::networked_channels);
  text.field(value.antenna_channels, fields::antenna_channels);
  if (located) {
    text.field(found.altitude_km, fields::altitude);
    text.field(found.quality_indicator, fields::quality_indicator);
  }
  text.field(value.packets, fields::packets);
  if (located) {
    ellipse(text, found.ellipse);
    value.position = found;
  }
  text.end_line();
  text.field(value.satellites.front(), fields::satellite);
  for (std::size_t index = 1; index < value.satellites.size(); ++index) {
    text.part(value.satellites[index], fields::satellite);
  }
  text.end_line();
}

/// A count that ends its line, then as many entries.
void counted_entries(auto& text, auto& entries, auto... layout) {
  int count = static_cast<int>(entries.size());
  text.field(count, fields::solution_count);
  text.end_line();
  for (std::size_t index = 0; text.has_entry(static_cast<int>(index), count); ++index) {
    entry(text, index < entries.size() ? entries[index] : entries.emplace_back(), layout...);
  }
}

void body(auto& text, DopplerAlert& value) {
  text.field(value.satellite, fields::satellite);
  counted_entries(text, value.solutions, value.header.sit);
}

void body(auto& text, UnlocatedAlert& value) {
  text.field(value.satellite, fields::satellite);
  counted_entries(text, value.detections);
}

void body(auto& text, MeoAlert& value) { counted_entries(text, value.solutions, value.header.sit); }

void body(auto& text, Narrative& value) {
  if (value.header.sit == registry_data) {
    text.field(value.hex_id, fields::hex_id);
  }
  text.end_line();
  text.narrative(value.text, value.header.sit != rcc_alert);
}

/// All that follows the header.
void rest(auto& text, Message& message) {
  std::visit([&text](auto& alert) { body(text, alert); }, message);
  text.keyword_line("LASSIT");
  text.keyword_line("ENDMSG");
}

}  // namespace sarlut::sit::layouts
