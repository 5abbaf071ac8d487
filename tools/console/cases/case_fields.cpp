#include "tools/console/cases/cases.hpp"
#include "pipeline/plan/plan.hpp"

namespace sarlut::console {

// The lists are those of CIRSAR 64-1, sections 1.4 to 1.21. There is no field for the cause of an accident,
// which a case must not record (6.1).

const Fields& Cases::fields() {
  static const std::vector<std::string> classes{"accident", "disappearance", "false_alert", "no_accident",
                                                "other"};
  static const Fields all{
      {"incident",
       Kind::choice,
       true,
       {"aeronautical", "maritime", "humanitarian", "training", "exercise", "other"}},
      {"subject"},
      {"rcc"},
      {"coordinator"},
      {"situation",
       Kind::choice,
       false,
       {"vessel_abandoned", "false_alert", "overdue", "medical_aid", "collision_with_water",
        "collision_with_ground", "collision_in_flight", "disorientation", "ejection", "adrift",
        "in_flight_emergency", "man_overboard", "shipwreck", "forced_landing", "other"}},
      {"alerted_by"},
      {"place"},
      {"position", Kind::position},
      {"initial_class", Kind::choice, false, classes},
      {"final_class", Kind::choice, false, classes},
      {"unit_assisted"},
      {"owner"},
      {"description", Kind::long_text},
      {"summary", Kind::long_text},
      {"critical_factors", Kind::long_text},
      {"attachments", Kind::long_text}};
  return all;
}

const std::map<std::string, Fields>& Cases::item_fields() {
  static const std::map<std::string, Fields> all{
      {"person",
       {{"name", Kind::text, true},
        {"tracking", Kind::choice, true, {"missing", "in_transit", "released"}},
        {"final_status",
         Kind::choice,
         false,
         {"assisted", "dead", "missing", "rescued", "saved", "self_rescued"}},
        {"remarks"}}},
      {"weather",
       {{"time", Kind::time, true},
        {"conditions", Kind::text, true},
        {"wind_kt", Kind::number, false, {}, 0, 200},
        {"wind_from_deg", Kind::number, false, {}, 0, 360},
        {"visibility_nm", Kind::number, false, {}, 0, 100},
        {"ceiling_ft", Kind::number, false, {}, 0, 60'000},
        {"waves_m", Kind::number, false, {}, 0, 30}}},
      {"unit",
       {{"call_sign", Kind::text, true},
        {"unit_type"},
        {"hours", Kind::number, false, {}, 0, 10'000},
        {"remarks"}}},
      {"route",
       {{"route_type", Kind::choice, true, {"planned", "flown", "possible"}},
        {"points", Kind::position, true, {}, 0, 0, true},
        {"remarks"}}},
      {"task",
       {{"call_sign", Kind::text, true},
        {"area", Kind::text, true},
        {"task_number", Kind::integer, true, {}, 1, 9999},
        {"height", Kind::choice, true, {"2000_ft", "1500_ft", "1000_ft", "500_ft", "ground"}},
        {"corners", Kind::position, false, {}, 0, 0, true},
        {"covered", Kind::flag}}},
      {"plan", plan::fields()}};
  return all;
}

}  // namespace sarlut::console
