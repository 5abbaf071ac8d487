#include "pipeline/plan/plan.hpp"
#include "tools/console/cases/cases.hpp"

namespace sarlut::console {

// The lists are those of CIRSAR 64-1, sections 1.4 to 1.21. There is no field for the cause of an accident,
// which a case must not record (6.1).

const InputFields& Cases::fields() {
  static const std::vector<std::string> classes{"accident", "disappearance", "false_alert", "no_accident",
                                                "other"};
  static const InputFields all{
      required(choice_field("incident", choices_of<Incident>())),
      {"subject"},
      {"rcc"},
      {"coordinator"},
      choice_field("situation",
                   {"vessel_abandoned", "false_alert", "overdue", "medical_aid", "collision_with_water",
                    "collision_with_ground", "collision_in_flight", "disorientation", "ejection", "adrift",
                    "in_flight_emergency", "man_overboard", "shipwreck", "forced_landing", "other"}),
      {"alerted_by"},
      {"place"},
      {"position", FieldKind::position},
      choice_field("initial_class", classes),
      choice_field("final_class", classes),
      {"unit_assisted"},
      {"owner"},
      {"description", FieldKind::long_text},
      {"summary", FieldKind::long_text},
      {"critical_factors", FieldKind::long_text},
      {"attachments", FieldKind::long_text}};
  return all;
}

const std::map<std::string, InputFields>& Cases::item_kinds() {
  static const std::map<std::string, InputFields> all{
      {"person",
       {required({"name"}),
        required(choice_field("tracking", {"missing", "in_transit", "released"})),
        choice_field("final_status", {"assisted", "dead", "missing", "rescued", "saved", "self_rescued"}),
        {"remarks"}}},
      {"weather",
       {required({"time", FieldKind::time}), required({"conditions"}), number_field("wind_kt", 0, 200),
        number_field("wind_from_deg", 0, 360), number_field("visibility_nm", 0, 100),
        number_field("ceiling_ft", 0, 60'000), number_field("waves_m", 0, 30)}},
      {"unit", {required({"call_sign"}), {"unit_type"}, number_field("hours", 0, 10'000), {"remarks"}}},
      {"route",
       {required(choice_field("route_type", {"planned", "flown", "possible"})),
        required(repeated({"points", FieldKind::position})),
        {"remarks"}}},
      {"task",
       {required({"call_sign"}),
        required({"area"}),
        required(integer_field("task_number", 1, 9999)),
        required(choice_field("height", {"2000_ft", "1500_ft", "1000_ft", "500_ft", "ground"})),
        repeated({"corners", FieldKind::position}),
        {"covered", FieldKind::flag}}},
      {"plan", plan::fields()}};
  return all;
}

}  // namespace sarlut::console
