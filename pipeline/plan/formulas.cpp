#include "pipeline/plan/formulas.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <span>
#include <stdexcept>

namespace sarlut::plan {
namespace {

struct FixRow {
  std::string_view name;
  double error_nm;
  FixGrowth growth = FixGrowth::none;
};
constexpr std::array<FixRow, 12> fix_rows{{{"gps", 0.1},
                                           {"radar", 1.0},
                                           {"visual", 1.0},
                                           {"loran", 1.0},
                                           {"celestial", 2.0},
                                           {"radio_beacon", 4.0},
                                           {"inertial", 0.5, FixGrowth::hours},
                                           {"vor", 0.5, FixGrowth::station_distance},
                                           {"tacan", 0.5, FixGrowth::station_distance},
                                           {"confidence_4", 5.0 / radius_95_over_50},
                                           {"confidence_3", 20.0 / radius_95_over_50},
                                           {"confidence_2", 50.0 / radius_95_over_50}}};

struct CraftRow {
  std::string_view name;
  Navigation navigation;
};
constexpr std::array<CraftRow, 5> craft_rows{{{"ship", {5.0, 0.05}},
                                              {"large_aircraft", {5.0, 0.05}},
                                              {"twin_engine", {10.0, 0.10}},
                                              {"single_engine", {15.0, 0.15}},
                                              {"boat", {15.0, 0.15}}}};

constexpr std::array visibilities_nm{3.0, 5.0, 10.0, 15.0, 20.0};
constexpr std::array fixed_wing_speeds_kt{150.0, 180.0, 210.0};
constexpr std::array helicopter_speeds_kt{60.0, 90.0, 120.0, 140.0};
/// Tables L-2 and L-4. A boat takes the lower of the factors for power boats and for other boats of its size.
struct ObjectRow {
  std::string_view name;
  bool small;
  std::array<double, visibilities_nm.size()> widths_nm;
  std::array<double, fixed_wing_speeds_kt.size()> fixed_wing_factors;
  std::array<double, helicopter_speeds_kt.size()> helicopter_factors;
};
constexpr std::array<ObjectRow, 9> object_rows{
    {{"person", true, {0.4, 0.5, 0.6, 0.7, 0.7}, {1.2, 1.0, 0.9}, {1.5, 1.0, 0.8, 0.7}},
     {"raft_4", true, {2.3, 3.2, 4.2, 4.9, 5.5}, {1.1, 1.0, 0.9}, {1.3, 1.0, 0.9, 0.8}},
     {"raft_6", true, {2.5, 3.6, 5.0, 6.2, 6.9}, {1.1, 1.0, 0.9}, {1.2, 1.0, 0.9, 0.8}},
     {"raft_15", true, {2.6, 4.0, 5.1, 6.4, 7.3}, {1.1, 1.0, 0.9}, {1.2, 1.0, 0.9, 0.8}},
     {"raft_25", true, {2.7, 4.2, 5.2, 6.5, 7.5}, {1.1, 1.0, 0.9}, {1.2, 1.0, 0.9, 0.8}},
     {"boat_5m", true, {1.1, 1.4, 1.9, 2.1, 2.3}, {1.1, 1.0, 0.9}, {1.2, 1.0, 0.9, 0.8}},
     {"boat_7m", true, {2.0, 2.9, 4.3, 5.2, 5.8}, {1.1, 1.0, 0.9}, {1.2, 1.0, 0.9, 0.8}},
     {"boat_12m", false, {2.8, 4.5, 7.6, 9.4, 11.6}, {1.1, 1.0, 0.9}, {1.1, 1.0, 0.9, 0.9}},
     {"boat_24m", false, {3.2, 5.6, 10.7, 14.7, 18.1}, {1.1, 1.0, 1.0}, {1.1, 1.0, 1.0, 0.9}}}};

/// Linear between the columns, and level beyond them.
double interpolated(std::span<const double> columns, std::span<const double> row, double at) {
  for (std::size_t next = 1; next < columns.size(); ++next) {
    if (const double low = columns[next - 1], high = columns[next]; at <= high) {
      return std::lerp(row[next - 1], row[next], std::max(0.0, (at - low) / (high - low)));
    }
  }
  return row.back();
}

template <typename Rows>
std::vector<std::string> row_names(const Rows& rows) {
  std::vector<std::string> names;
  names.reserve(rows.size());
  for (const auto& row : rows) {
    names.emplace_back(row.name);
  }
  return names;
}

template <typename Rows>
const auto& named_row(const Rows& rows, std::string_view name) {
  for (const auto& row : rows) {
    if (row.name == name) {
      return row;
    }
  }
  throw std::invalid_argument("the table has no row " + std::string(name));
}

}  // namespace

std::vector<std::string> fix_names() { return row_names(fix_rows); }

FixGrowth growth_of(std::string_view fix) { return named_row(fix_rows, fix).growth; }

double fix_error_nm(std::string_view fix, double amount) {
  const FixRow& row = named_row(fix_rows, fix);
  if (row.growth == FixGrowth::station_distance) {
    // An arc of 3 degrees to each side, and 3 % of the distance along the radial.
    return std::max(row.error_nm, amount * std::hypot(3.0 * std::numbers::pi / 180.0, 0.03));
  }
  return row.error_nm * (row.growth == FixGrowth::hours ? amount : 1.0);
}

std::vector<std::string> craft_names() { return row_names(craft_rows); }

Navigation assumed_navigation(std::string_view craft) { return named_row(craft_rows, craft).navigation; }

double position_error_nm(Navigation navigation, double distance_since_fix_nm, double glide_nm) {
  return navigation.fix_error_nm + navigation.dead_reckoning_rate * distance_since_fix_nm + glide_nm;
}

double total_probable_error_nm(double initial_nm, double drift_nm, double unit_nm) {
  return std::hypot(initial_nm, drift_nm, unit_nm);
}

bool needs_separate_areas(double divergence_nm, double total_error_nm) {
  return divergence_nm > 4.0 * total_error_nm;
}

std::vector<std::string> object_names() { return row_names(object_rows); }

bool is_small_object(std::string_view object) { return named_row(object_rows, object).small; }

std::optional<double> ship_sweep_width_nm(std::string_view object, double visibility_nm) {
  if (visibility_nm < visibilities_nm.front()) {
    return std::nullopt;
  }
  return interpolated(visibilities_nm, named_row(object_rows, object).widths_nm, visibility_nm);
}

double weather_factor(bool small_object, SeaState sea) {
  if (sea.wind_kt <= 15.0 && sea.waves_m <= 1.0) {
    return 1.0;
  }
  if (!small_object) {
    return 0.9;
  }
  return sea.wind_kt <= 25.0 && sea.waves_m <= 1.5 ? 0.5 : 0.25;
}

std::optional<double> speed_factor(std::string_view object, bool helicopter, double speed_kt) {
  const ObjectRow& row = named_row(object_rows, object);
  if (speed_kt > (helicopter ? helicopter_speeds_kt.back() : fixed_wing_speeds_kt.back())) {
    return std::nullopt;
  }
  return helicopter ? interpolated(helicopter_speeds_kt, row.helicopter_factors, speed_kt)
                    : interpolated(fixed_wing_speeds_kt, row.fixed_wing_factors, speed_kt);
}

double turn_diameter_nm(double speed_kt) {
  const double circle_nm = speed_kt * 2.0 / 60.0;
  return std::round(10.0 * circle_nm / std::numbers::pi) / 10.0;
}

double horizon_nm(double height_ft) { return 1.17 * std::sqrt(height_ft); }

double search_hours(double endurance_hours, std::optional<double> daylight_hours) {
  return 0.85 * std::min(endurance_hours, daylight_hours.value_or(endurance_hours));
}

double effort_factor_nm2(double total_error_nm, DatumShape shape) {
  return total_error_nm * (shape.line_nm > 0.0 ? shape.line_nm : total_error_nm);
}

double relative_effort(double effort_nm2, double total_error_nm, DatumShape shape) {
  return effort_nm2 / effort_factor_nm2(total_error_nm, shape);
}

double customary_search_factor(int search_number) {
  constexpr std::array factors{1.1, 1.6, 2.0, 2.3, 2.5};
  return factors.at(static_cast<std::size_t>(search_number - 1));
}

double area_nm2(double radius_nm, DatumShape shape) {
  return 2.0 * radius_nm * (shape.line_nm > 0.0 ? shape.line_nm : 2.0 * radius_nm + shape.divergence_nm);
}

double radius_nm(double area_nm2, DatumShape shape) {
  if (shape.line_nm > 0.0) {
    return area_nm2 / (2.0 * shape.line_nm);
  }
  return (std::sqrt(shape.divergence_nm * shape.divergence_nm + 4.0 * area_nm2) - shape.divergence_nm) / 4.0;
}

double coverage(double effort_nm2, double area_nm2) { return effort_nm2 / area_nm2; }

double track_spacing_nm(double sweep_width_nm, double coverage) { return sweep_width_nm / coverage; }

double probability_of_detection(double coverage) { return 1.0 - std::exp(-coverage); }

}  // namespace sarlut::plan
