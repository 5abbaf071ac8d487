#pragma once

#include <memory>
#include <string>
#include <vector>

#include "pipeline/mcc/model/records.hpp"

namespace sarlut::mcc {

/// A box of latitudes and longitudes. Longitudes may go on beyond 180 degrees.
struct Extent {
  double south_deg = 90.0;
  double north_deg = -90.0;
  double west_deg = 360.0;
  double east_deg = -360.0;

  [[nodiscard]] bool holds(const Fix& place) const;
};

/// The polygons of a GeoJSON feature or collection. Any thread may use them.
class Outlines {
 public:
  /// Each is named by its `property`, unless that is empty. Throws std::invalid_argument, which starts with
  /// `setting`.
  Outlines(const std::string& geojson, const std::string& setting, const std::string& property);
  Outlines(const Outlines&) = delete;
  Outlines& operator=(const Outlines&) = delete;
  ~Outlines();

  /// Each once, in the order of the file.
  [[nodiscard]] std::vector<std::string> names() const;
  /// A place on a border is in both.
  [[nodiscard]] std::vector<std::string> holding(const Fix& place) const;
  /// Of all that have this name.
  [[nodiscard]] Extent extent(const std::string& name) const;
  /// For each that crosses itself or is otherwise unsound: its name, and what is wrong where.
  [[nodiscard]] std::vector<std::pair<std::string, std::string>> flaws() const;
  /// The names of each two that share more than a sliver.
  [[nodiscard]] std::vector<std::pair<std::string, std::string>> overlaps() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace sarlut::mcc
