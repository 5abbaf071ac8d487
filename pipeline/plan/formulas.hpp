#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

/// The arithmetic of search planning in Brazil's SAR coordination manual, MCA 64-3, chapter 4 and Annexes K
/// to M. Distances are nautical miles, speeds knots.
namespace sarlut::plan {

/// For Gaussian errors, the radius that holds 95 % over the one that holds 50 %.
inline constexpr double radius_95_over_50 = 2.08;
/// The speed error of a drift component that nobody has measured.
inline constexpr double default_drift_error_kt = 0.3;

/// A datum is a point, two points `divergence_nm` apart, or a line.
struct DatumShape {
  double divergence_nm = 0.0;
  double line_nm = 0.0;  ///< L of Annex M, line 2b, which includes the extensions.
  bool start_extended = false;
  bool end_extended = false;

  [[nodiscard]] int extensions() const { return int{start_extended} + int{end_extended}; }
};

/// The manual's two readings of the sea. Table L-3 goes by the worse.
struct SeaState {
  double wind_kt = 0.0;
  double waves_m = 0.0;
};

/// What a fix's error grows with (table K-1).
enum class FixGrowth { none, hours, station_distance };

struct Navigation {
  double fix_error_nm = 0.0;
  double dead_reckoning_rate = 0.0;
};

[[nodiscard]] std::vector<std::string> fix_names();
[[nodiscard]] FixGrowth growth_of(std::string_view fix);
/// The radius that holds the true position half of the time. `amount` is the hours or the distance with which
/// it grows, if it does.
[[nodiscard]] double fix_error_nm(std::string_view fix, double amount);
[[nodiscard]] std::vector<std::string> craft_names();
/// What to assume of a craft whose means of navigation are unknown.
[[nodiscard]] Navigation assumed_navigation(std::string_view craft);

[[nodiscard]] double position_error_nm(Navigation navigation, double distance_since_fix_nm, double glide_nm);
[[nodiscard]] double total_probable_error_nm(double initial_nm, double drift_nm, double unit_nm);
[[nodiscard]] bool needs_separate_areas(double divergence_nm, double total_error_nm);

[[nodiscard]] std::vector<std::string> object_names();
/// A person, a raft, or a boat under 10 m.
[[nodiscard]] bool is_small_object(std::string_view object);
/// The uncorrected sweep width from a merchant ship (Annex L). It is interpolated between the table's
/// visibilities, stays the same above the highest, and is empty below the lowest.
[[nodiscard]] std::optional<double> ship_sweep_width_nm(std::string_view object, double visibility_nm);
[[nodiscard]] double weather_factor(bool small_object, SeaState sea);
/// For an aircraft over water (table L-4). It is interpolated between the table's speeds, stays the same
/// below the lowest, and is empty above the highest.
[[nodiscard]] std::optional<double> speed_factor(std::string_view object, bool helicopter, double speed_kt);
/// Of a standard turn, at 3 degrees a second, to the tenth of a mile as in 4.4.7.3.
[[nodiscard]] double turn_diameter_nm(double speed_kt);
[[nodiscard]] double horizon_nm(double height_ft);

/// The share of the time on scene that goes into searching.
[[nodiscard]] double search_hours(double endurance_hours, std::optional<double> daylight_hours);
[[nodiscard]] double effort_factor_nm2(double total_error_nm, DatumShape shape);
[[nodiscard]] double relative_effort(double effort_nm2, double total_error_nm, DatumShape shape);
/// The search radius over the probable error, by the rule of thumb for the first five searches.
[[nodiscard]] double customary_search_factor(int search_number);
[[nodiscard]] double area_nm2(double radius_nm, DatumShape shape);
/// The inverse of `area_nm2`.
[[nodiscard]] double radius_nm(double area_nm2, DatumShape shape);
[[nodiscard]] double coverage(double effort_nm2, double area_nm2);
[[nodiscard]] double track_spacing_nm(double sweep_width_nm, double coverage);
/// By Koopman's formula for a random search, which promises less than evenly spaced tracks achieve.
[[nodiscard]] double probability_of_detection(double coverage);

}  // namespace sarlut::plan
