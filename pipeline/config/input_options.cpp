#include "pipeline/config/input_options.hpp"

#include <fmt/format.h>

#include <stdexcept>

#include "calibration/base/text.hpp"
#include "calibration/orbits/satellites/satellites.hpp"
#include "drivers/net/download.hpp"
#include "drivers/recording/names/file_name.hpp"
#include "drivers/recording/names/format_name.hpp"
#include "pipeline/config/config_file.hpp"
#include "pipeline/config/quantities.hpp"

namespace sarlut::config {
namespace {

std::string format_from_option(const std::string& text) { return drivers::parse_format_name(text).name; }

int station_id_from_option(const std::string& text) { return parse_integer_within(text, 0, 9999); }

template <typename Field, typename Parse>
ValueReader parsed_into(Field& field, Parse parse) {
  return [&field, parse](const std::string& text) { field = parse(text); };
}

}  // namespace

calibration::Link link_from_option(const std::string& text) {
  std::string name = drivers::lower_case(std::string(trim(text)));
  std::replace(name.begin(), name.end(), '_', '-');
  if (const auto link = calibration::parse_link(name)) {
    return *link;
  }
  throw std::invalid_argument(fmt::format("'{}' is not a kind of link; use one of {}", excerpt(text),
                                          fmt::join(calibration::link_names, ", ")));
}

int satellite_from_option(const std::string& text) {
  if (const auto norad_id = calibration::parse_satellite(text)) {
    return *norad_id;
  }
  throw std::invalid_argument(fmt::format(
      "'{}' is not a known satellite; give a name such as Metop-B, or the NORAD number", excerpt(text)));
}

std::vector<OptionSpec> input_options(process::InputSettings& settings) {
  drivers::RecordingOverrides& given = settings.overrides;
  return {
      {"--format", "NAME",
       "Type of raw samples: cu8, cs8, cs16 or cf32; s16 or f32 for audio. For a stereo WAV: wav-iq or "
       "wav-audio",
       parsed_into(given.format, format_from_option)},
      {"--rate", "HZ", "Sample rate, such as 2.4M or 48000",
       parsed_into(given.sample_rate_hz, parse_sample_rate)},
      {"--center", "HZ", "Frequency to which the radio was tuned, such as 406.05MHz",
       parsed_into(given.center_frequency_hz, parse_center_frequency)},
      {"--start", "TIME", "Time of the first sample, such as 2025-03-14T10:15:00Z",
       parsed_into(given.start_time, parse_time)},
      {"--link", "LINK",
       "What was received: direct (beacons nearby); the downlink of a low (leo-sarr), navigation (meo) or "
       "geostationary (geo) satellite; or onboard (406 MHz at a low satellite)",
       parsed_into(given.link, link_from_option)},
      {"--satellite", "NAME", "The satellite's name or NORAD number",
       parsed_into(given.norad_id, satellite_from_option)},
      {"--orbits", "FILE",
       "A file or URL of orbits (TLE, OMM, SP3 or RINEX navigation) or of Earth orientation data; may be "
       "repeated",
       [&settings](const std::string& path) {
         settings.orbit_files.push_back(orbit_source_from_option(path));
       },
       true},
      {"--station", "LAT,LON,HEIGHT_M", "Place of the antenna, in degrees north and east",
       parsed_into(given.station, parse_site)},
      {"--station-id", "NUMBER", "The station's four-digit number in its alerts (SIT messages)",
       parsed_into(given.station_id, station_id_from_option)},
      {"--swap-iq", "", "The recording has Q before I, so that its spectrum is mirrored",
       parsed_into(given.swap_iq, parse_flag)},
  };
}

std::filesystem::path orbit_source_from_option(const std::string& text) {
  if (drivers::is_url(text)) {
    drivers::check_download_url(text);
  }
  return text;
}

}  // namespace sarlut::config
