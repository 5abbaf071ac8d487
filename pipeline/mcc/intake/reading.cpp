#include "pipeline/mcc/intake/reading.hpp"

#include <set>

#include "calibration/base/text.hpp"
#include "pipeline/mcc/rules/detection.hpp"
#include "pipeline/sit/fields.hpp"

namespace sarlut::mcc {
namespace {

/// Empty unless the digits have the length of a beacon message's field.
std::optional<sit::Message> as_unlocated_alert(const std::string& digits, sit::Header header) {
  constexpr std::size_t preamble_digits = 6;
  if (digits.size() == sit::fields::beacon_message.digits) {
    header.sit = sit::unlocated_incident;
    return sit::UnlocatedAlert{
        header, 0, {{.source = header.sender, .time = header.sent, .beacon_message = digits}}};
  }
  sit::MeoSolution solution{.source = header.sender,
                            .first_burst = header.sent,
                            .last_burst = header.sent,
                            .beacon_message = digits};
  header.sit = sit::meo_unlocated_incident;
  if (digits.size() == sit::fields::whole_burst.digits) {
    const std::string whole = sit::padded_on_the_right(digits);
    solution.preamble = whole.substr(0, preamble_digits);
    solution.beacon_message = whole.substr(preamble_digits);
  } else if (digits.size() == sit::fields::second_generation_message.digits) {
    header.sit += sit::second_generation_offset;
  } else {
    return std::nullopt;
  }
  return sit::MeoAlert{header, {solution}};
}

}  // namespace

sit::Salvage read_for_rescue(std::string_view text, UtcTime now) {
  sit::Salvage salvage = sit::salvage_message(text, now);
  if (salvage.loss.empty() || !salvage.may_hold_beacons) {
    return salvage;
  }
  std::set<std::string> known;
  for (const sit::Message& part : salvage.parts) {
    for (const Detection& detection : detections_of(part)) {
      known.insert(detection.hex_id);
    }
  }
  const std::string upper = to_upper(text);
  constexpr std::string_view hex = "0123456789ABCDEF";
  for (std::size_t start = upper.find_first_of(hex);
       start != std::string::npos && std::ssize(known) < sit::most_solutions;) {
    const std::size_t end = upper.find_first_not_of(hex, start);
    if (const auto alert = as_unlocated_alert(upper.substr(start, end - start), salvage.header)) {
      // Nothing is corrected here, or other digits would now and then pass for a beacon.
      const Detection detection = detections_of(*alert).at(0);
      if (detection.valid && !detection.corrected && known.insert(detection.hex_id).second) {
        salvage.parts.push_back(*alert);
      }
    }
    start = upper.find_first_of(hex, end);
  }
  return salvage;
}

}  // namespace sarlut::mcc
