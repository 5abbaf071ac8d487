#pragma once

#include "pipeline/plan/plan.hpp"

/// The steps of a plan, in the order of the worksheets in MCA 64-3. Each fills in its part of `plan`.
namespace sarlut::plan {

/// Where the object has drifted to, and how well that is known (Annex K).
void find_datum(const FieldValues& given, Plan& plan);
/// How much the units can search (Annex L), and the area and the track spacing that make most of it (Annex
/// M).
void share_effort(const FieldValues& given, Plan& plan);
/// The corners of each area, and each unit's route in it (4.5.1).
void draw_areas(const FieldValues& given, Plan& plan);

/// Throws FieldError where two fields that stand for each other are both given.
void refuse_both(const FieldValues& given, const std::string& first, const std::string& second);

}  // namespace sarlut::plan
