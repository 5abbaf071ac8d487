#include "pipeline/plan/inputs.hpp"

#include "pipeline/plan/plan.hpp"

namespace sarlut::plan {
namespace {

/// Tells the coordinator when the input does count.
std::string why_unused(const std::string& name) {
  static const std::vector<std::pair<std::vector<std::string>, std::string>> reasons{
      {{"uncertain_ends"}, "not used without the end of a line"},
      {{"inertial_hours", "station_distance_nm"}, "not used with this kind of fix"},
      {{"craft"}, "not used with a known fix and no distance since it"},
      {{"drift_hours", "current_kt", "leeway_kt"}, "not used over land"},
      {{"current_toward_deg", "divergence_deg", "drift_error_kt"},
       "not used without the drift that it belongs to"},
      {{"wind_from_deg"}, "not used unless it moves the datum or turns the pattern"},
      {{"one_area"}, "not used unless the datums are over four probable errors apart"},
      {{"wind_kt", "waves_m", "object"}, "used only for a visual search at sea"},
      {{"visibility_nm"}, "used only for the table of sweep widths from a ship"},
      {{"sweep_width_nm"}, "not used, as each unit has its own"},
      {{"speed_factor"}, "used only for an aircraft's visual search at sea"},
      {{"tired"}, "used only for a visual search"},
      {{"search_number"}, "not used with a search factor"},
      {{"heading_deg"}, "not used for a line or a contour search"},
      {{"top_ft", "bottom_ft"}, "used only for a contour search"}};
  for (const auto& [names, reason] : reasons) {
    if (std::ranges::count(names, name) > 0) {
      return reason;
    }
  }
  return "not used by this plan";
}

}  // namespace

bool Inputs::has(const std::string& name) const {
  const auto field = std::ranges::find(fields(), name, &InputField::name);
  // A form sends a box that is not ticked as false.
  return field != fields().end() && field->kind == FieldKind::flag ? values_->flag(name) : values_->has(name);
}

double Inputs::number_or(const std::string& name, double otherwise) {
  return number(name).value_or(otherwise);
}

double Inputs::needed_number(const std::string& name, const std::string& reason) {
  used_.insert(name);
  return values_->needed_number(name, reason);
}

void Inputs::refuse_both(const std::string& first, const std::string& second) const {
  if (has(first) && has(second)) {
    throw FieldError(second, "give either this or " + first);
  }
}

void Inputs::refuse_unused() const {
  for (const auto& [name, value] : all()) {
    if (!used_.contains(name)) {
      throw UnusedInput(name, why_unused(name));
    }
  }
}

TypedValues Inputs::all() const {
  TypedValues given;
  for (const InputField& field : fields()) {
    for (const std::string& text :
         has(field.name) ? values_->texts(field.name) : std::vector<std::string>()) {
      given.emplace_back(field.name, text);
    }
  }
  return given;
}

}  // namespace sarlut::plan
