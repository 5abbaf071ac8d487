#include "tools/cli/messages/message_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <nlohmann/json.hpp>

namespace sarlut::cli {
namespace {

std::string resolution_text(double step_deg) {
  constexpr double metres_per_degree = 111'195;  // Of latitude, on the mean sphere.
  const double metres = step_deg * metres_per_degree;
  const double seconds = step_deg * 3600;
  return fmt::format(
      "steps of {} ({})",
      seconds < 60 ? fmt::format("{:.2g}\"", seconds) : fmt::format("{:.0f}'", seconds / 60),
      metres < 1000 ? fmt::format("{:.3g} m", metres) : fmt::format("{:.1f} km", metres / 1000));
}

std::string minutes_and_seconds(double degrees) {
  const long tenths = std::lround(std::abs(degrees) * 36'000);
  return fmt::format("{}°{:02}'{:04.1f}\"", tenths / 36'000, tenths / 600 % 60, tenths % 600 / 10.0);
}

std::string place_text(const beacon::EncodedPosition& place) {
  return fmt::format("{} {}, {} {}", minutes_and_seconds(place.lat_deg),
                     std::signbit(place.lat_deg) ? 'S' : 'N', minutes_and_seconds(place.lon_deg),
                     std::signbit(place.lon_deg) ? 'W' : 'E');
}

std::string offset_text(double degrees) {
  const long seconds = std::lround(std::abs(degrees) * 3600);
  return fmt::format("{}{}'{:02}\"", std::signbit(degrees) ? '-' : '+', seconds / 60, seconds % 60);
}

std::string country_text(int code) {
  return fmt::format("{} {}", code, beacon::country_name(code).value_or("(not allocated)"));
}

std::string row_text(const beacon::layout::Row& row, const beacon::Identity& identity) {
  if (const auto* place = std::get_if<beacon::EncodedPosition>(&row.value)) {
    return row.name == "position_offset" ? offset_text(place->lat_deg) + ", " + offset_text(place->lon_deg)
                                         : place_text(*place);
  }
  return row.name == "country_code" ? country_text(identity.country_code) : beacon::to_text(row.value);
}

std::string status_text(const beacon::Decoded& decoded) {
  if (!decoded.valid()) {
    return "NOT VALID: do not rely on any field below";
  }
  if (decoded.identity_only) {
    return "an identity alone, which has no parity to check";
  }
  if (decoded.first_check.parity == beacon::Parity::absent) {
    return "a message without its parity, so not checked";
  }
  if (decoded.complete()) {
    return "valid";
  }
  return decoded.second_check.readable() ? "valid, but bits 107-144 are unconfirmed"
                                         : "valid, but without bits 107-144";
}

std::string purpose_text(const beacon::Decoded& decoded) {
  std::string text(to_string(decoded.identity.purpose));
  text += decoded.identity.cancellation ? ", CANCELLATION" : "";
  return text + (decoded.self_test.value_or(false) ? "; this burst is a SELF-TEST, not an alert" : "");
}

std::string summary_text(const beacon::Decoded& decoded) {
  const beacon::Identity& identity = decoded.identity;
  std::string text;
  const auto line = [&text](std::string_view label, const std::string& value) {
    text += fmt::format("{:<10} {}\n", label, value);
  };
  line("Hex ID", identity.hex_id);
  line("Status", status_text(decoded));
  line("Beacon",
       fmt::format("{}, {} generation", identity.beacon_type, identity.generation == 1 ? "first" : "second"));
  line("Country", country_text(identity.country_code));
  line("Coded for", purpose_text(decoded));
  if (const auto& place = identity.position) {
    line("Position",
         fmt::format("{} in {}{}", beacon::to_text(*place), resolution_text(place->resolution_deg),
                     place->coarse ? ", coarse only" : ""));
    line("", place_text(*place));
  } else if (!decoded.identity_only) {
    line("Position", "none");
  }
  if (const auto name = decoded.orbitography_name()) {
    line("Name", *name);
  }
  if (const auto minute = decoded.rls_listening_minute()) {
    line("Moffset", fmt::format("minute {} of the hour, for a return link", *minute));
  }
  if (!decoded.identity_only) {
    line("Message", decoded.frame.message());
  }
  if (decoded.reading.fields.contains("emergency_code")) {
    line("Note", "bits 107-112 of a short message have no error protection");
  }
  for (const beacon::Problem& problem : identity.problems) {
    line("Problem", problem.text);
  }
  return text;
}

std::string check_text(const beacon::FieldCheck& check) {
  const auto& bits = check.corrected_bits;
  if (bits.empty()) {
    return name_of(check.parity);
  }
  return fmt::format("{} bit{} corrected: {}{}", bits.size(), bits.size() == 1 ? "" : "s",
                     fmt::join(bits, ", "), check.trusted() ? "" : " (unconfirmed)");
}

std::string field_table(const beacon::Decoded& decoded) {
  std::multimap<int, std::string> lines;
  const auto line = [&lines](beacon::BitRange bits, const std::string& label, const std::string& value) {
    lines.emplace(bits.first, fmt::format("{:>9}  {:<32} {}\n", to_string(bits), label, value));
  };
  if (decoded.self_test && decoded.frame.generation == 1) {
    line(beacon::sync_bits, "sync", *decoded.self_test ? "self-test" : "normal");
  }
  for (const beacon::layout::Row& row : decoded.reading.rows) {
    // The second generation has one protocol, and no bits that name it.
    if (row.name != "protocol" || decoded.frame.generation == 1) {
      line(row.bits, row.name.empty() ? "fixed bits" : field_label(row.name),
           row_text(row, decoded.identity));
    }
  }
  if (!decoded.identity_only) {
    const bool first = decoded.frame.generation == 1;
    line(first ? beacon::BitRange{86, 106} : beacon::BitRange{203, 250}, first ? "BCH-1" : "BCH",
         check_text(decoded.first_check));
    if (decoded.frame.is_long()) {
      line({133, 144}, "BCH-2", check_text(decoded.second_check));
    }
  }
  std::string table = fmt::format("{:>9}  {:<32} {}\n", "Bits", "Field", "Value");
  for (const auto& entry : lines) {
    table += entry.second;
  }
  return table;
}

}  // namespace

std::string field_label(std::string_view name) {
  static const std::map<std::string_view, std::string_view> labels{
      {"aircraft_address", "aircraft 24-bit address"},
      {"aircraft_operator", "aircraft operator designator"},
      {"ais_last_digits", "end of the AIS identity"},
      {"altitude_band_m", "altitude band, m"},
      {"altitude_m", "altitude, m"},
      {"automatic_activation", "can activate automatically"},
      {"battery_percent", "battery left, %"},
      {"beacon_number", "beacon number on the craft"},
      {"gnss_fix", "GNSS fix"},
      {"hdop", "HDOP"},
      {"homing", "homing transmitter"},
      {"mmsi", "MMSI"},
      {"national_use_2", "national use, second part"},
      {"no_navigation", "cannot obtain a position"},
      {"position_second_of_day", "time of position, s of UTC day"},
      {"rls", "return link service enabled"},
      {"rotating_operator", "operator in the rotating field"},
      {"specific_beacon", "beacon on the vessel"},
      {"tac", "type approval certificate"},
      {"test", "coded for tests"},
      {"vdop", "VDOP"},
      {"vessel_id_type", "kind of vessel identity"},
  };
  if (const auto found = labels.find(name); found != labels.end()) {
    return std::string(found->second);
  }
  std::string label(name);
  std::replace(label.begin(), label.end(), '_', ' ');
  return label.starts_with("rls ") ? "RLS" + label.substr(3) : label;
}

std::string explanation(const beacon::Decoded& decoded) {
  return summary_text(decoded) + "\n" + field_table(decoded);
}

std::string json_line(const beacon::Decoded& decoded) { return beacon::to_json(decoded).dump() + "\n"; }

}  // namespace sarlut::cli
