#pragma once

#include <array>

#include "calibration/base/input_field.hpp"

namespace sarlut::mcc {

/// The fields of a beacon's registration (G2, G5).
[[nodiscard]] const InputFields& registration_fields();

/// The fields of the SAR event report, lettered as in ICA 64-2 (2018), annex A (M7).
[[nodiscard]] const InputFields& event_report_fields();

/// Throws std::invalid_argument, which names the form by `title`, if it has no such field.
[[nodiscard]] const InputField& form_field(const InputFields& form, std::string_view title,
                                           std::string_view name);

/// Why an alert was false (M5).
inline constexpr std::array<std::string_view, 6> false_alert_causes{"MU", "MF", "II", "CC", "AV", "DE"};
inline constexpr std::string_view causes_in_words =
    "False alerts: MU mishandling, MF malfunction, II wrong installation, CC unusual weather, AV deliberate, "
    "DE cause unknown.";
/// `MU mishandling`. Empty for no cause.
[[nodiscard]] std::string_view cause_in_words(std::string_view cause);

}  // namespace sarlut::mcc
