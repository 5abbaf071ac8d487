#include <fmt/core.h>

#include <algorithm>

#include "calibration/base/csv.hpp"
#include "calibration/base/text.hpp"
#include "calibration/orbits/elements/element_text.hpp"
#include "calibration/orbits/satellites/satellites.hpp"

namespace sarlut::calibration {
namespace {

std::string_view omm_text(const OmmFields& fields, std::string_view keyword) {
  const auto found = fields.find(keyword);
  return found == fields.end() ? std::string_view{} : trim(found->second);
}

template <typename Parse>
auto omm_value(const OmmFields& fields, std::string_view keyword, std::string_view expected, Parse parse) {
  const std::string_view text = omm_text(fields, keyword);
  if (text.empty()) {
    throw OrbitError(fmt::format("{} is missing", keyword));
  }
  const auto value = parse(text);
  if (!value) {
    throw OrbitError(fmt::format("{} '{}' is not {}", keyword, excerpt(text), expected));
  }
  return *value;
}

/// No element reaches a thousand, so a comma can only be a spreadsheet's decimal mark.
double omm_number(const OmmFields& fields, std::string_view keyword) {
  return omm_value(fields, keyword, "a number", [](std::string_view text) {
    std::string number(text);
    std::ranges::replace(number, ',', '.');
    return parse_number(number);
  });
}

/// By month and day, or by day of the year. One without seconds has been through a spreadsheet, which
/// moves the satellite by up to 400 km.
std::optional<UtcTime> parse_omm_epoch(std::string_view text) {
  if (std::ranges::count(text, ':') < 2) {
    return std::nullopt;
  }
  if (text.size() < 9 || text[8] != 'T') {
    return parse_utc(text);
  }
  const auto day = parse_integer(text.substr(5, 3));
  const auto first_day = parse_utc(fmt::format("{}01-01{}", text.substr(0, 5), text.substr(8)));
  if (!day || !first_day || *day < 1 || *day > 366) {
    return std::nullopt;
  }
  return *first_day + std::chrono::days(*day - 1);
}

std::string as_omm_keyword(std::string_view heading) {
  std::string keyword = to_upper(heading);
  std::ranges::replace(keyword, ' ', '_');
  return keyword;
}

}  // namespace

ElementSet element_set_from_omm(const OmmFields& fields) {
  const std::string theory = to_upper(omm_text(fields, "MEAN_ELEMENT_THEORY"));
  const bool sgp4 = theory.empty() || theory == "TLE" || theory.ends_with("SGP4") || theory.ends_with("SDP4");
  if (!sgp4 || omm_text(fields, "EPHEMERIS_TYPE") == "4") {
    throw OrbitError("the elements are for another theory than SGP4");
  }
  const std::string time_system = to_upper(omm_text(fields, "TIME_SYSTEM"));
  if (!time_system.empty() && time_system != "UTC") {
    throw OrbitError(fmt::format("TIME_SYSTEM is '{}', not UTC", excerpt(time_system)));
  }
  return {.name = std::string(omm_text(fields, "OBJECT_NAME")),
          .norad_id = omm_value(fields, "NORAD_CAT_ID", "a catalogue number", parse_catalogue_number),
          .epoch = omm_value(fields, "EPOCH", "a time like 2026-04-27T10:13:20.650080", parse_omm_epoch),
          .mean_motion_rev_per_day = omm_number(fields, "MEAN_MOTION"),
          .eccentricity = omm_number(fields, "ECCENTRICITY"),
          .inclination_deg = omm_number(fields, "INCLINATION"),
          .node_deg = omm_number(fields, "RA_OF_ASC_NODE"),
          .perigee_deg = omm_number(fields, "ARG_OF_PERICENTER"),
          .mean_anomaly_deg = omm_number(fields, "MEAN_ANOMALY"),
          .bstar = omm_number(fields, "BSTAR")};
}

bool read_omm_csv(std::string_view text, SetCollector& collector) {
  TextStream stream = TextStream::of(text);
  CsvReader table(stream, [](std::string_view heading) { return as_omm_keyword(heading) == "ECCENTRICITY"; });
  while (const auto row = table.next()) {
    collector.attempt("line", row->number, [&] {
      if (!row->error.empty()) {
        throw OrbitError(row->error);
      }
      OmmFields fields;
      for (std::size_t column = 0; column < row->cells.size(); ++column) {
        fields.emplace(as_omm_keyword(table.header().cells[column]), row->cells[column]);
      }
      return element_set_from_omm(fields);
    });
  }
  return !table.header().cells.empty();
}

void read_omm_key_values(std::string_view text, SetCollector& collector) {
  OmmFields fields;
  std::size_t record = 0;
  const auto close_record = [&] {
    collector.attempt("record", ++record, [&] { return element_set_from_omm(fields); });
    fields.clear();
  };
  for (const std::string_view line : data_lines(text)) {
    const auto equals = line.find('=');
    if (equals == std::string_view::npos || line.starts_with("COMMENT")) {
      continue;
    }
    const std::string keyword = to_upper(trim(line.substr(0, equals)));
    if (fields.contains(keyword)) {
      close_record();
    }
    const std::string_view value = line.substr(equals + 1);
    fields[keyword] = value.substr(0, value.find('['));  // Units follow in brackets.
  }
  close_record();
}

}  // namespace sarlut::calibration
