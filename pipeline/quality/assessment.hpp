#pragma once

#include <map>

#include "pipeline/quality/outages.hpp"

namespace sarlut::quality {

/// The evidence behind one row of figures.
struct Evidence {
  std::int64_t expected = 0;  ///< Bursts, each channel's apart.
  std::int64_t valid = 0;
  std::int64_t complete = 0;
  std::vector<double> cn0_dbhz;
  std::int64_t chances = 0;  ///< Of a position: MEO transmissions, or low passes.
  std::vector<Placing> positions;
  std::vector<double> delays_s;
  std::int64_t outages = 0;
  double outage_s = 0.0;
};

/// An empty channel or beacon stands for all.
struct RowKey {
  std::string day;
  calibration::Link link = calibration::Link::direct;
  std::string channel;
  std::string hex_id;

  auto operator<=>(const RowKey&) const = default;
};

/// So many of so many cases.
struct Share {
  std::int64_t good = 0;
  std::int64_t cases = 0;

  void add(bool is_good) {
    good += is_good ? 1 : 0;
    ++cases;
  }
  [[nodiscard]] std::optional<double> percent() const {
    return cases > 0 ? std::optional(100.0 * static_cast<double>(good) / static_cast<double>(cases))
                     : std::nullopt;
  }
};

/// One figure of the standards, and how the station did over the whole period.
struct Requirement {
  std::string station_kind;  ///< Such as `MEOLUT`.
  std::string item;
  double percent = 0.0;
  std::string source;
  Share share;
};

struct Assessment {
  std::map<RowKey, Evidence> rows;
  std::vector<Requirement> requirements;
  std::vector<Outage> outages;
  std::vector<Placing> positions;  ///< Those of the rows, each once, in order of time.
  /// By channel: the median C/N0 of the beacons of known place, at up to 200 times.
  std::map<std::string, std::vector<std::pair<UtcTime, double>>> levels_dbhz;
  std::optional<Period> period;  ///< That the log covers.
  bool has_several_stations = false;

  /// With its station's number where there are several.
  [[nodiscard]] std::string label(const Track& track) const;
};

[[nodiscard]] Assessment assess(const Log& log);

/// The least of the values that this share of them does not exceed. Empty if there are none.
[[nodiscard]] std::optional<double> quantile(std::vector<double> values, double share);

}  // namespace sarlut::quality
