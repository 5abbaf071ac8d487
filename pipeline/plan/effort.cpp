#include <algorithm>
#include <cmath>

#include "calibration/base/text.hpp"
#include "calibration/base/typed_text.hpp"
#include "pipeline/plan/steps.hpp"

namespace sarlut::plan {
namespace {

/// A unit whose kind is not given is taken for an aircraft above this speed.
constexpr double fastest_surface_kt = 50.0;

/// One unit's column of Annex L.
struct EffortColumn {
  SearchUnit unit;
  double endurance_hours = 0.0;
  std::optional<double> own_width_nm;
  double uncorrected_width_nm = 0.0;
  double surroundings_factor = 1.0;  ///< For the weather at sea, or the terrain.
  double speed_factor = 1.0;
  double fatigue_factor = 1.0;

  [[nodiscard]] double effort_nm2() const { return unit.speed_kt * unit.hours * unit.sweep_width_nm; }
};

std::optional<UnitKind> unit_kind(std::string_view typed) {
  std::string word(typed);
  std::ranges::transform(word, word.begin(), [](unsigned char letter) {
    return letter == '-' || letter == ' ' ? '_' : static_cast<char>(std::tolower(letter));
  });
  return find_choice<UnitKind>(word);
}

/// `150/4`, or with all its parts `SAR 6545: 150/4/1.2/fixed_wing`.
EffortColumn parse_unit(std::string_view text) {
  EffortColumn column;
  // A colon after the first slash is no call sign's: `12/2:30` is refused below.
  if (const std::size_t colon = text.find(':'); colon < text.find('/')) {
    column.unit.call_sign = trim(text.substr(0, colon));
    text.remove_prefix(colon + 1);
  }
  std::vector<std::string_view> parts = split(text, '/');
  const std::optional<UnitKind> kind = parts.empty() ? std::nullopt : unit_kind(parts.back());
  parts.resize(parts.size() - (kind ? 1 : 0));
  std::vector<double> numbers(parts.size());
  try {
    std::ranges::transform(parts, numbers.begin(), parse_typed_number);
  } catch (const std::invalid_argument& error) {
    throw FieldError("unit", error.what());
  }
  if (numbers.size() < 2 || numbers.size() > 3 || std::ranges::min(numbers) < 0.01 || numbers[0] > 600.0 ||
      numbers[1] > 72.0 || numbers.back() > 200.0) {
    throw FieldError("unit", "must be knots (up to 600), a slash, and hours (up to 72), such as 150/4");
  }
  column.unit.speed_kt = numbers[0];
  column.unit.kind = kind.value_or(numbers[0] > fastest_surface_kt ? UnitKind::aircraft : UnitKind::surface);
  column.endurance_hours = numbers[1];
  column.own_width_nm = numbers.size() == 3 ? std::optional(numbers[2]) : std::nullopt;
  return column;
}

double visual_width_nm(Inputs& given, const EffortColumn& column) {
  if (column.own_width_nm) {
    return *column.own_width_nm;
  }
  if (const auto width_nm = given.number("sweep_width_nm")) {
    return *width_nm;
  }
  if (is_over_land(given)) {
    throw FieldError("sweep_width_nm", "required over land: the table is for merchant ships");
  }
  if (!given.has("object")) {
    throw FieldError("object", "give the object and the visibility, a sweep width, or a homing height");
  }
  if (column.unit.kind != UnitKind::surface) {
    throw FieldError("sweep_width_nm", "required for an aircraft: the table is for merchant ships");
  }
  const double visibility_nm = given.needed_number("visibility_nm", "for the table of sweep widths");
  if (const auto width_nm = ship_sweep_width_nm(given.text("object"), visibility_nm)) {
    return *width_nm;
  }
  throw FieldError("sweep_width_nm", "required in visibility under 3 NM, where the table ends");
}

double given_weather_factor(Inputs& given, Plan& plan) {
  const SeaState sea{given.number_or("wind_kt", 0), given.number_or("waves_m", 0)};
  const double factor = weather_factor(!given.has("object") || is_small_object(given.text("object")), sea);
  if (!given.has("wind_kt") && !given.has("waves_m")) {
    plan.note(
        {"calm_assumed", "No wind or waves were given, so the sweep width is not reduced for weather."});
  } else if (!given.has("wind_kt") || !given.has("waves_m")) {
    plan.note({"half_the_weather",
               "Only one of wind and waves was given. The other may cut the sweep width to a quarter."});
  }
  if (!given.has("object") && factor < 1.0) {
    plan.note({"small_object_assumed",
               "No object was given, so the weather factor is that of a small one at sea. Over land, give a "
               "terrain factor."});
  }
  return factor;
}

/// For an aircraft over water. For all others it is 1 (Annex L, line 10).
double given_speed_factor(Inputs& given, Plan& plan, const SearchUnit& unit) {
  if (const auto factor = given.number("speed_factor")) {
    return *factor;
  }
  if (unit.kind == UnitKind::aircraft || !given.has("object")) {
    plan.note({"no_speed_factor",
               "An aircraft's sweep width is not corrected for speed: give the object and the aircraft's "
               "kind, or a speed factor."});
    return 1.0;
  }
  if (const auto factor =
          speed_factor(given.text("object"), unit.kind == UnitKind::helicopter, unit.speed_kt)) {
    return *factor;
  }
  throw FieldError("speed_factor", "required for an aircraft that is faster than the table goes");
}

/// By homing (4.6.1.9), or by eye (4.5.2.7).
void find_width(Inputs& given, Plan& plan, EffortColumn& column) {
  if (const auto height_ft = given.number("homing_height_ft")) {
    if (column.own_width_nm) {
      throw FieldError("unit", "a unit that homes has no sweep width of its own: plan a visual search apart");
    }
    column.uncorrected_width_nm = horizon_nm(*height_ft);
    column.surroundings_factor = given.needed_number("terrain_factor", "for homing");
  } else {
    column.uncorrected_width_nm = visual_width_nm(given, column);
    column.fatigue_factor = given.flag("tired") ? 0.9 : 1.0;
    if (is_over_land(given)) {
      column.surroundings_factor = given.number_or("terrain_factor", 1.0);
    } else {
      column.surroundings_factor = given_weather_factor(given, plan);
      column.speed_factor =
          column.unit.kind == UnitKind::surface ? 1.0 : given_speed_factor(given, plan, column.unit);
    }
  }
  column.unit.sweep_width_nm =
      column.uncorrected_width_nm * column.surroundings_factor * column.speed_factor * column.fatigue_factor;
}

void show_effort(Inputs& given, Plan& plan, const std::vector<EffortColumn>& columns) {
  const auto row = [&](auto read) { return for_each_of(columns, read); };
  const auto kind = [](const SearchUnit& unit) { return std::string(name_of(unit.kind)); };
  plan.working.insert(plan.working.end(),
                      {{"L 2", "kind_of_unit", "", "", for_each_of(plan.units, kind)},
                       {"L 3", "search_speed", "V", "kt", for_each_of(plan.units, &SearchUnit::speed_kt)},
                       {"L 4", "endurance_on_scene", "", "h", row(&EffortColumn::endurance_hours)}});
  if (const auto daylight_hours = given.number("daylight_hours")) {
    plan.working.push_back({"L 5", "daylight_left", "", "h", {*daylight_hours}});
  }
  const bool terrain = given.has("terrain_factor");
  plan.working.insert(
      plan.working.end(),
      {{"L 6", "search_duration", "T = 85 % × min(4, 5)", "h", for_each_of(plan.units, &SearchUnit::hours)},
       {"L 8", "uncorrected_sweep_width", given.has("homing_height_ft") ? "Wu = 1.17 √h" : "Wu", "NM",
        row(&EffortColumn::uncorrected_width_nm)},
       {"L 9", terrain ? "terrain_correction" : "weather_correction", "fw", "",
        row(&EffortColumn::surroundings_factor)},
       {"L 10", "speed_correction", "fv", "", row(&EffortColumn::speed_factor)},
       {"L 11", "fatigue_correction", "ff", "", row(&EffortColumn::fatigue_factor)},
       {"L 12", "corrected_sweep_width", "W = Wu × fw × fv × ff", "NM",
        for_each_of(plan.units, &SearchUnit::sweep_width_nm)},
       {"L 13", "effort_of_each_unit", "Z = V × T × W", "NM²", row(&EffortColumn::effort_nm2)},
       {"L 14", "total_effort", "Zta = ΣZ", "NM²", {plan.effort_nm2}}});
  if (plan.divergence_nm > 0.0) {
    plan.working.push_back(
        {"L 15", "separation_ratio", "SR = DD / E", "", {plan.divergence_nm / plan.total_error_nm}});
  }
  // This picks the curve in the manual's graphs of the search factor (4.5.2.9.1, and Annex M, line 5).
  const bool ideal = std::ranges::all_of(columns, [&](const EffortColumn& column) {
    return std::min({column.surroundings_factor, column.speed_factor, column.fatigue_factor}) >= 1.0 &&
           plan.unit_error_nm <= column.unit.sweep_width_nm;
  });
  plan.working.push_back(
      {"L", "search_conditions", "", "", {ideal ? "ideal_conditions" : "normal_conditions"}});
}

}  // namespace

void add_up_effort(Inputs& given, Plan& plan) {
  given.refuse_both("sweep_width_nm", "homing_height_ft");
  std::vector<EffortColumn> columns;
  for (const std::string& text : given.use("unit", &FieldValues::texts)) {
    EffortColumn& column = columns.emplace_back(parse_unit(text));
    column.unit.hours = search_hours(column.endurance_hours, given.number("daylight_hours"));
    find_width(given, plan, column);
    plan.units.push_back(column.unit);
    plan.effort_nm2 += column.effort_nm2();
  }
  show_effort(given, plan, columns);
}

}  // namespace sarlut::plan
