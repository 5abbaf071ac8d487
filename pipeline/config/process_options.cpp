#include "pipeline/config/process_options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "calibration/base/text.hpp"
#include "calibration/orbits/satellites/satellites.hpp"
#include "drivers/net/download.hpp"
#include "drivers/terrain/srtm_tiles.hpp"
#include "pipeline/beacon/sarp_record.hpp"
#include "pipeline/config/meo_options.hpp"
#include "pipeline/config/network_config.hpp"
#include "pipeline/config/quantities.hpp"
#include "pipeline/graph/receiver.hpp"

namespace sarlut::config {
namespace {

double parse_subcarrier(const std::string& text) {
  const double subcarrier_hz = parse_frequency(text);
  if (subcarrier_hz < 30e3 || subcarrier_hz > 200e3) {
    throw std::invalid_argument(fmt::format("'{}' is not from 30 to 200 kHz", excerpt(text)));
  }
  return subcarrier_hz;
}

constexpr const char* no_terrain = "none";

std::shared_ptr<const calibration::Terrain> open_terrain(const std::string& text) {
  return text == no_terrain ? nullptr : std::make_shared<drivers::SrtmTiles>(text);
}

enum class EllipseKind { measured, whole };
constexpr auto names_of(EllipseKind /*kind*/) { return std::array{"measured", "whole"}; }

output::Setting as_setting(const OptionSpec& option, const std::string& text) {
  if (option.repeatable) {
    return std::vector{text};
  }
  if (option.value_name.empty()) {
    return parse_flag(text);
  }
  if (const auto whole = parse_integer(text)) {
    return *whole;
  }
  const auto number = parse_number(text);
  return number ? output::Setting(*number) : text;
}

int parse_numa_node(const std::string& text) {
  const int node = parse_integer_within(text, 0, 1023);
  const std::vector<int> nodes = graph::numa_nodes();
  if (std::ranges::count(nodes, node) == 0) {
    throw std::invalid_argument(nodes.empty()
                                    ? "oneTBB finds no NUMA nodes; it needs its tbbbind library for that"
                                    : fmt::format("this machine's nodes are {}", fmt::join(nodes, ", ")));
  }
  return node;
}

}  // namespace

void read_from_config(const ConfigTable& config, const OptionSpec& option, bool overridden) {
  const std::string key = option.key();
  const bool is_path = option.value_name == "FILE" || option.value_name == "DIR";
  const auto reader = [&](const std::string& text) {
    if (!overridden) {
      option.read(is_path && !drivers::is_url(text) && text != option.word_for_no_path
                      ? config.resolve(text).string()
                      : text);
    }
  };
  if (option.repeatable) {
    config.read_each(key, reader);
  } else {
    config.read(key, reader);
  }
}

alerts::SarpCalibration parse_sarp_calibration(const std::string& text) {
  const std::size_t first = text.find(',');
  const std::size_t second = text.find(',', first + 1);
  const auto norad_id = calibration::parse_satellite(trim(text.substr(0, first)));
  const auto time = parse_utc(trim(text.substr(first + 1, second - first - 1)));
  if (!norad_id || !time) {
    throw std::invalid_argument(fmt::format(
        "'{}' is not a satellite and a time, as in Metop-B,2026-04-26T09:30:12.5Z", excerpt(text)));
  }
  if (second == std::string::npos) {
    return {*norad_id, *time};
  }
  const double oscillator_hz = parse_frequency(text.substr(second + 1));
  if (std::abs(oscillator_hz - beacon::sarp_nominal_oscillator_hz) > 100.0) {
    throw std::invalid_argument("the oscillator of a SARP-3 is within 100 Hz of 10 MHz");
  }
  return {*norad_id, *time, oscillator_hz};
}

std::vector<OptionSpec> receiver_options(receive::Settings& settings) {
  return {
      {"--threads", "N", "Threads to use; by default one for each core",
       [&](const std::string& text) { settings.threads = parse_integer_within(text, 1, 256); }},
      {"--numa-node", "N", "Keep the threads and their memory on this NUMA node",
       [&](const std::string& text) { settings.numa_node = parse_numa_node(text); }},
      {"--beacons", "WHICH",
       "The generations to search for: first, second or both. By default both, but first on low-orbit links",
       [&](const std::string& text) { settings.beacons = parse_name<receive::Beacons>(text); }},
      {"--band-center", "HZ",
       "Where the band or the downlink's carrier lies in a wide recording, if not at its usual frequency",
       [&](const std::string& text) { settings.band_center_hz = parse_center_frequency(text); }},
      {"--subcarrier", "HZ", "Where 406.05 MHz lies in the baseband of an unusual phase-modulated downlink",
       [&](const std::string& text) { settings.subcarrier_hz = parse_subcarrier(text); }},
  };
}

std::vector<OptionSpec> process_options(process::Settings& settings) {
  std::vector<OptionSpec> options{{"--out", "DIR",
                                   "Folder for the results; without it, only the table of beacons is printed",
                                   [&](const std::string& path) { settings.out = path; }}};
  std::ranges::copy(receiver_options(settings.receiver), std::back_inserter(options));
  std::ranges::copy(meo_options(settings.station), std::back_inserter(options));
  std::ranges::copy(input_options(settings.input), std::back_inserter(options));
  options.push_back(
      {"--destination", "NUMBER",
       "The four-digit number of the mission control centre (MCC) to which alerts go; by default that of the "
       "station's country",
       [&](const std::string& text) { settings.station.destination = parse_integer_within(text, 0, 9999); }});
  options.push_back(
      {"--clock-error", "SECONDS",
       "How far the recording's time may be from UTC, as one standard deviation; it overrules the recording",
       [&](const std::string& text) {
         settings.station.clock_error_s = parse_number_within(text, 0, 3600);
       }});
  options.push_back({"--ellipse", "WHICH",
                     "What a low pass's error ellipse shows: the whole error (default), or only the measured "
                     "one, without that of orbit, clock and ionosphere",
                     [&](const std::string& text) {
                       settings.station.allowances.in_ellipse =
                           parse_name<EllipseKind>(text) == EllipseKind::whole;
                     }});
  options.push_back(
      {"--terrain", "DIR",
       "A folder of SRTM .hgt tiles for the ground's heights, or none for a flat Earth; by default a coarse "
       "map",
       [&](const std::string& text) { settings.station.allowances.terrain = open_terrain(text); }, false,
       no_terrain});
  options.push_back(
      {"--test-beacon", "HEX_ID,LAT,LON,HEIGHT_M",
       "A beacon of known place that calibrates nothing, and whose errors quality reports; may be repeated",
       [&](const std::string& text) { settings.test_beacons.push_back(parse_reference_beacon(text)); },
       true});
  options.push_back({"--sarp-calibration", "SATELLITE,TIME[,HZ]",
                     "When the time code of a satellite's processor was zero, and its oscillator's "
                     "frequency; may be repeated",
                     [&](const std::string& text) {
                       settings.station.sarp_calibrations.push_back(parse_sarp_calibration(text));
                     },
                     true});
  return options;
}

std::vector<OptionSpec> locate_options(process::Settings& settings) {
  std::vector<OptionSpec> options = process_options(settings);
  options.push_back(
      {"--date-order", "ORDER", "How a table's dates such as 08/12/2023 are meant: dmy or mdy",
       [&](const std::string& text) { settings.input.date_order = parse_name<DateOrder>(text); }});
  std::ranges::copy(stream_options(settings.input), std::back_inserter(options));
  return options;
}

std::vector<OptionSpec> noting_values(std::vector<OptionSpec> options, process::Settings& settings) {
  for (OptionSpec& option : options) {
    option.read = [&given = settings.given, plain = option](const std::string& text) {
      plain.read(text);
      if (plain.repeatable && !given.empty() && given.back().first == plain.key()) {
        std::get<std::vector<std::string>>(given.back().second).push_back(text);
      } else if (plain.name != "--out") {
        given.emplace_back(plain.key(), as_setting(plain, text));
      }
    };
  }
  return options;
}

}  // namespace sarlut::config
