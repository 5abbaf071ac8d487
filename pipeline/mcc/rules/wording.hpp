#pragma once

#include "pipeline/mcc/rules/rules.hpp"

/// The texts of SIT 185 and SIT 915, in English and Portuguese.
namespace sarlut::mcc {

struct AlertText {
  const Alert& alert;
  const Detection& detection;
  const Verdict& verdict;
  std::vector<Fix> positions;  ///< To print, beside the resolved one.
  bool country_notification = false;
};

/// The 16 paragraphs of MCA 64-3 (2012), 6.23.6. `region` ends a Portuguese title.
[[nodiscard]] sit::Narrative sit_185(const AlertText& text, const Destination& destination,
                                     const std::string& region, const Facts& facts);
/// Puts the number that a SIT 185 is sent under into its second paragraph.
void set_number_in_text(sit::Narrative& message);

enum class NoticeText { not_registered, stop_inquiry, end_of_signal, cancelled, registration_cancelled };

[[nodiscard]] sit::Narrative sit_915(NoticeText notice, const Alert& alert, Language language);
/// SIT 915, or SIT 925 for an MCC.
[[nodiscard]] sit::Narrative registry_message(const Registration& registration,
                                              const Destination& destination);
[[nodiscard]] sit::Narrative interference_message(const Interference& interference, Language language,
                                                  const Facts& facts);
/// What a message or an identity says, for a centre that asks. Throws std::invalid_argument for bad hex.
[[nodiscard]] std::string decoded_text(std::string_view hex);

/// `SARSAT S10`.
[[nodiscard]] std::string satellite_text(int satellite);
/// `2026-04-27 12:00 UTC`.
[[nodiscard]] std::string minute_text(UtcTime time);

}  // namespace sarlut::mcc
