#include "pipeline/config/meo_options.hpp"

#include <fmt/format.h>

#include <cmath>

#include "calibration/base/text.hpp"
#include "calibration/channels/link.hpp"
#include "calibration/orbits/satellites/satellites.hpp"
#include "drivers/system/file_error.hpp"
#include "drivers/system/text_file.hpp"
#include "pipeline/beacon/message/typed_hex.hpp"
#include "pipeline/config/config_file.hpp"
#include "pipeline/config/quantities.hpp"

namespace sarlut::config {
namespace {

[[noreturn]] void refuse_meo_value(const std::string& text, std::string_view form) {
  throw std::invalid_argument(fmt::format("'{}' is not {}", excerpt(text), form));
}

/// `NAME,VALUE[,SIGMA]`, with the numbers in multiples of `unit`.
ValueReader channel_error_reader(std::map<std::string, calibration::Estimate>& table, double unit,
                                 double usual_sigma) {
  return [&table, unit, usual_sigma](const std::string& text) {
    const std::string typed = clean_text(text);
    const std::vector<std::string_view> parts = split(typed, ',');
    const auto value = parts.size() == 2 || parts.size() == 3 ? parse_number(parts[1]) : std::nullopt;
    const auto sigma = parts.size() == 3 ? parse_number(parts[2]) : usual_sigma;
    if (!value || !sigma || parts[0].empty() || std::abs(*value) > 1e6 || *sigma <= 0.0 || *sigma > 1e6) {
      refuse_meo_value(
          text, "a name, a number of up to a million and optionally its positive error, as in E07,41.5,2");
    }
    table[std::string(parts[0])] = {*value * unit, *sigma * unit};
  };
}

void load_satellites(const std::string& path) {
  try {
    calibration::add_satellites(drivers::read_text_file(path));
  } catch (const std::invalid_argument& error) {
    throw drivers::FileError(path, error.what());
  }
}

}  // namespace

std::string parse_reference_id(const std::string& text) {
  std::string hex_id = beacon::typed_hex_digits(text);
  if (hex_id.size() != 15 && hex_id.size() != 23) {
    refuse_meo_value(hex_id, "an identity of 15 or 23 hex digits");
  }
  return hex_id;
}

double parse_reference_frequency(const std::string& text) {
  const double frequency_hz = parse_frequency(text);
  if (!calibration::is_in_band(frequency_hz)) {
    refuse_meo_value(text, "in the 406 MHz band; write it like 406.022MHz");
  }
  return frequency_hz;
}

calibration::ReferenceBeacon parse_reference_beacon(const std::string& text) {
  const std::vector<std::string_view> parts = split(text, ',');
  if (parts.size() != 4 && parts.size() != 5) {
    refuse_meo_value(text, "HEX_ID,LAT,LON,HEIGHT_M or HEX_ID,LAT,LON,HEIGHT_M,HZ");
  }
  return {parse_reference_id(std::string(parts[0])),
          parse_site(fmt::format("{},{},{}", parts[1], parts[2], parts[3])),
          parts.size() == 5 ? parse_reference_frequency(std::string(parts[4])) : 0.0};
}

std::vector<OptionSpec> meo_options(alerts::Station& station) {
  return {
      {"--reference-beacon", "HEX_ID,LAT,LON,HEIGHT_M[,HZ]",
       "A beacon of known place, which calibrates MEO channels and raises no alert; may be repeated",
       [&station](const std::string& text) {
         station.reference_beacons.push_back(parse_reference_beacon(text));
       },
       true},
      {"--channel-delay", "NAME,US[,SIGMA]",
       "A MEO channel's or satellite's delay in microseconds, until a reference beacon is heard; may be "
       "repeated",
       channel_error_reader(station.channel_delays_s, 1e-6, 5.0), true},
      {"--channel-offset", "NAME,HZ[,SIGMA]",
       "By how much a MEO channel's or satellite's frequencies are too high, until a reference beacon is "
       "heard; may be repeated",
       channel_error_reader(station.channel_offsets_hz, 1.0, 1.0), true},
      {"--tec", "TECU",
       "The ionosphere's vertical electron content for MEO positions; by default from a model",
       [&station](const std::string& text) { station.vertical_tecu = parse_number_within(text, 0, 300); }},
      {"--satellites", "FILE",
       "A table of more satellites and their downlinks, or of changes to the known ones", load_satellites,
       true},
  };
}  // NOLINT(clang-analyzer-cplusplus.NewDeleteLeaks): it overlooks that the list destroys its functions.

}  // namespace sarlut::config
