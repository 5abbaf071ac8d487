#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "calibration/base/text.hpp"
#include "calibration/orbits/elements/element_set.hpp"
#include "calibration/orbits/gnss/broadcast.hpp"
#include "calibration/orbits/gnss/fields.hpp"

namespace sarlut::calibration::gnss {
namespace {

using Lines = std::span<const std::string_view>;

constexpr std::size_t value_width = 19;

bool has_label(std::string_view line, std::string_view label) {
  return columns(line, 60, 20).starts_with(label);
}

/// Whether all eight terms were read, and are of a size that GPS can send.
bool is_plausible(const Ionosphere& model) {
  return std::ranges::all_of(model.amplitude_s, [](double term) { return std::abs(term) < 1e-5; }) &&
         std::ranges::all_of(model.period_s, [](double term) { return std::abs(term) < 1e7; });
}

Ionosphere unread_ionosphere() {
  Ionosphere model;
  model.amplitude_s.fill(NAN);
  model.period_s.fill(NAN);
  return model;
}

/// Version 4 has GPS's model in a record: a line that announces it, then a time and the eight terms.
std::optional<Ionosphere> record_ionosphere(Lines record) {
  Ionosphere model = unread_ionosphere();
  for (std::size_t term = 0; term < 8 && 1 + (term + 1) / 4 < record.size(); ++term) {
    (term < 4 ? model.amplitude_s : model.period_s).at(term % 4) =
        number_at(record[1 + (term + 1) / 4], 4 + value_width * ((term + 1) % 4), value_width).value_or(NAN);
  }
  return is_plausible(model) ? std::optional(model) : std::nullopt;
}

std::optional<Ionosphere> header_ionosphere(Lines header) {
  Ionosphere model = unread_ionosphere();
  for (const std::string_view line : header) {
    const bool old = has_label(line, "ION ALPHA") || has_label(line, "ION BETA");
    const bool alpha = line.starts_with("GPSA") || has_label(line, "ION ALPHA");
    if (!old && !alpha && !line.starts_with("GPSB")) {
      continue;
    }
    for (std::size_t index = 0; index < 4; ++index) {
      (alpha ? model.amplitude_s : model.period_s).at(index) =
          number_at(line, (old ? 2 : 5) + 12 * index, 12).value_or(NAN);
    }
  }
  return is_plausible(model) ? std::optional(model) : std::nullopt;
}

/// BeiDou's geostationary satellites need another algorithm, and carry no repeater.
bool is_wanted(const std::string& code) {
  return code[0] == 'C' ? code > "C05" && code < "C59" : code[0] == 'E' || code[0] == 'G' || code[0] == 'R';
}

/// `indent` is the width of the satellite's code and the space after it.
void read_record(Lines record, std::size_t indent, char system, OrbitFile& file) {
  const std::string code = satellite_code(columns(record.front(), 0, indent - 1), system);
  if (!is_wanted(code)) {
    return;
  }
  std::vector<double> values;
  for (std::size_t index = 0; index < (code[0] == 'R' ? glonass_values : kepler_values); ++index) {
    const std::size_t line = 1 + index / 4;
    const std::string_view text = line < record.size() ? record[line] : "";
    values.push_back(number_at(text, indent + value_width * (index % 4), value_width).value_or(1e99));
  }
  const auto epoch = parse_epoch(columns(record.front(), indent, value_width));
  const bool whole = epoch && std::ranges::all_of(values, [](double value) { return std::abs(value) < 1e6; });
  if (auto arc = whole ? broadcast_arc(code, *epoch, values) : std::nullopt) {
    file.arcs.push_back(std::move(*arc));
  } else {
    ++file.damaged_records;
  }
}

/// Version 4 announces each record. Those of the newer signals have other contents.
bool announces_orbit(std::string_view line) {
  constexpr std::array<std::string_view, 5> kinds{"LNAV", "INAV", "FNAV", "D1", "FDMA"};
  return line.starts_with("> EPH") && std::ranges::count(kinds, trim(columns(line, 10, 4))) > 0;
}

}  // namespace

bool is_rinex(std::string_view text) {
  text = without_blank_start(text);
  return has_label(text.substr(0, text.find('\n')), "RINEX VERSION");
}

OrbitFile read_rinex(std::string_view text) {
  text = without_blank_start(text);
  const std::vector<std::string_view> lines = untrimmed_lines(text);
  const double version = number_at(text, 0, 9).value_or(0.0);
  const std::string_view type = columns(text, 20, 1);
  if (version < 2.0 || version >= 5.0 || (type != "N" && (type != "G" || version >= 3.0))) {
    throw OrbitError(fmt::format("it is RINEX '{}' of type '{}', not a navigation file of version 2 to 4",
                                 excerpt(trim(columns(text, 0, 9))), excerpt(type)));
  }
  const auto header_end =
      std::ranges::find_if(lines, [](auto line) { return has_label(line, "END OF HEADER"); });
  if (header_end == lines.end()) {
    throw OrbitError("its RINEX header has no end");
  }
  OrbitFile file{.ionosphere = header_ionosphere({lines.begin(), header_end})};
  const auto starts_record = [](std::string_view line) { return !trim(columns(line, 0, 3)).empty(); };
  for (auto first = std::find_if(header_end + 1, lines.end(), starts_record); first != lines.end();) {
    const auto end = std::find_if(first + 1, lines.end(), starts_record);
    if (first->starts_with("> ION G")) {
      const auto model = record_ionosphere({first, end});
      file.damaged_records += model ? 0 : 1;
      file.ionosphere = model ? model : file.ionosphere;
    } else if (version < 4.0 || announces_orbit(first[-1])) {
      read_record({first, end}, version < 3.0 ? 3 : 4, type == "G" ? 'R' : 'G', file);
    }
    first = end;
  }
  return file;
}

}  // namespace sarlut::calibration::gnss
