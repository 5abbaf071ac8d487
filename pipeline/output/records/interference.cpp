#include "pipeline/output/records/interference.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "calibration/base/text.hpp"
#include "drivers/system/file_error.hpp"
#include "drivers/system/text_file.hpp"
#include "pipeline/alerts/interferers/interference_sources.hpp"
#include "pipeline/output/records/json.hpp"
#include "pipeline/sit/service_areas.hpp"

namespace sarlut::output {
namespace {

using locate::Interferer;

UtcTime time_field(const Json& record, const char* name) {
  const auto time = parse_utc(record.at(name).get<std::string>());
  if (!time) {
    throw std::invalid_argument(fmt::format("{} is not a time", name));
  }
  return *time;
}

Interferer interferer_from(std::string_view line) {
  constexpr std::size_t longest_line = 4000;  // It bounds the nesting too.
  if (line.size() > longest_line) {
    throw std::invalid_argument(fmt::format("it is longer than the limit of {} bytes", longest_line));
  }
  const Json record = Json::parse(line);
  const Json& frequency = record.at("frequency_hz");
  Interferer interferer{
      .frequency_hz = frequency.is_null() ? std::nullopt : std::optional(frequency.get<double>()),
      .first_heard = time_field(record, "first_heard"),
      .last_heard = time_field(record, "last_heard"),
      .tca = time_field(record, "tca"),
      .norad_id = record.at("norad_id").get<int>(),
      .cn0_dbhz = record.at("cn0_dbhz").get<double>()};
  for (std::size_t side = 0; side < 2; ++side) {
    const Json& given = record.at("positions").at(side);
    const locate::Position position{.lat_deg = given.at("lat").get<double>(),
                                    .lon_deg = given.at("lon").get<double>(),
                                    .expected_error_km = given.at("expected_error_km").get<double>()};
    if (std::abs(position.lat_deg) > 90.0 || std::abs(position.lon_deg) > 180.0 ||
        position.expected_error_km <= 0.0 || position.expected_error_km > 1e6) {
      throw std::invalid_argument("a position or its error is out of range");
    }
    interferer.positions.push_back(position);
  }
  return interferer;
}

/// `month` is the source's passes in one month, and `latest` its last one of all, which knows most of its
/// place.
std::string summary_row(const std::vector<const Interferer*>& month, const Interferer& latest) {
  std::set<int> passes;
  std::set<std::chrono::sys_days> days;
  std::set<double> frequencies_mhz;
  UtcTime first = UtcTime::max();
  UtcTime last = UtcTime::min();
  double strongest_dbhz = 0.0;
  for (const Interferer* each : month) {
    passes.insert(each->passes);
    days.insert(std::chrono::floor<std::chrono::days>(each->tca));
    if (each->frequency_hz) {
      frequencies_mhz.insert(*each->frequency_hz / 1e6);
    }
    first = std::min(first, each->first_heard);
    last = std::max(last, each->last_heard);
    strongest_dbhz = std::max(strongest_dbhz, each->cn0_dbhz);
  }
  const locate::Position& a = latest.positions.at(0);
  const locate::Position& b = latest.positions.at(1);
  const locate::SourcePlace place =
      latest.place.value_or(locate::SourcePlace{a.lat_deg, a.lon_deg, a.expected_error_km});
  return fmt::format("{},{},{:.4f},{:.4f},{:.1f},{},{:03},{},{},{},{}Z,{}Z,{:.1f}\r\n",
                     format_utc(month[0]->tca).substr(0, 7), latest.source, place.lat_deg, place.lon_deg,
                     place.expected_error_km,
                     latest.place ? "," : fmt::format("{:.4f},{:.4f}", b.lat_deg, b.lon_deg),
                     sit::service_area(place.lat_deg, place.lon_deg),
                     frequencies_mhz.empty()
                         ? ","
                         : fmt::format("{:.6f},{:.6f}", *frequencies_mhz.begin(), *frequencies_mhz.rbegin()),
                     passes.size(), days.size(), format_utc(first).substr(0, 19),
                     format_utc(last).substr(0, 19), strongest_dbhz);
}

}  // namespace

std::string interferer_record(const Interferer& interferer) {
  Json record{{"frequency_hz", rounded(interferer.frequency_hz, 1)},
              {"positions", positions_json(interferer.positions)},
              {"source", interferer.source},
              {"passes", interferer.passes},
              {"place", nullptr},
              {"first_heard", format_utc(interferer.first_heard)},
              {"last_heard", format_utc(interferer.last_heard)},
              {"tca", format_utc(interferer.tca)},
              {"norad_id", interferer.norad_id},
              {"channel", interferer.channel},
              {"cn0_dbhz", rounded(interferer.cn0_dbhz, 1)},
              {"drift_hz_per_min", rounded(interferer.drift_hz_per_min, 2)},
              {"residual_sigma_hz", rounded(interferer.residual_sigma_hz, 2)},
              {"doubts", interferer.doubts}};
  if (const auto& place = interferer.place) {
    record["place"] = {{"lat", rounded(place->lat_deg, 6)},
                       {"lon", rounded(place->lon_deg, 6)},
                       {"expected_error_km", rounded(place->expected_error_km, 4)}};
  }
  return json_text(record) + '\n';
}

std::vector<Interferer> read_interferers(const std::filesystem::path& path) {
  const std::string text = drivers::read_text_file(path);
  std::vector<Interferer> interferers;
  std::size_t number = 0;
  for (const std::string_view line : split(text, '\n')) {
    ++number;
    try {
      if (!trim(line).empty()) {
        interferers.push_back(interferer_from(line));
      }
    } catch (const std::exception& error) {
      // The library's messages start with a code in brackets.
      const std::string cause = error.what();
      throw drivers::FileError(
          path, fmt::format("line {} is not an interferer's record: {}", number,
                            cause.substr(cause.starts_with('[') ? cause.find(' ') + 1 : 0, 120)));
    }
  }
  return interferers;
}

std::string interference_summary(std::vector<Interferer> interferers) {
  std::ranges::stable_sort(interferers, {}, &Interferer::tca);
  alerts::InterferenceSources sources;
  std::map<std::pair<std::string, int>, std::vector<const Interferer*>> months;
  std::map<int, const Interferer*> latest;
  for (Interferer& interferer : interferers) {
    sources.match(interferer);
    months[{format_utc(interferer.tca).substr(0, 7), interferer.source}].push_back(&interferer);
    latest[interferer.source] = &interferer;
  }
  std::string text =
      "month,source,lat,lon,expected_error_km,mirror_lat,mirror_lon,service_area,lowest_mhz,highest_mhz,"
      "passes,days,first_heard,last_heard,strongest_cn0_dbhz\r\n";
  for (const auto& [key, month] : months) {
    text += summary_row(month, *latest.at(key.second));
  }
  return text;
}

}  // namespace sarlut::output
