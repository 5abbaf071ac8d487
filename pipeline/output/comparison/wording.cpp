#include <fmt/format.h>

#include <algorithm>

#include "calibration/base/escape.hpp"
#include "calibration/base/names.hpp"
#include "pipeline/output/comparison/comparison.hpp"
#include "pipeline/output/records/json.hpp"

namespace sarlut::output {
namespace {

std::string details_of(const Change& change) {
  if (change.kind == ChangeKind::changed) {
    return fmt::format("{} to {}", change.old_message, change.new_message);
  }
  if (change.kind == ChangeKind::moved) {
    const bool beyond = change.distance_km() > change.old_position->expected_error_km;
    return fmt::format(
        "by {:.2f} km{}; stated {:.2f} km, now {:.2f} km", change.distance_km(),
        change.sides_swapped ? ", as A and B changed places" : (beyond ? ", beyond its radius" : ""),
        change.old_position->expected_error_km, change.new_position->expected_error_km);
  }
  const auto& position = change.new_position ? change.new_position : change.old_position;
  return position ? fmt::format("at {:.4f}, {:.4f}", position->lat_deg, position->lon_deg) : "";
}

}  // namespace

std::string comparison_text(const Comparison& comparison, std::size_t most_listed) {
  std::string text = "                Old       New    Gained      Lost   Changed\n";
  std::string list;
  for (const Subject subject : {Subject::beacon, Subject::position, Subject::burst}) {
    const auto own = std::ranges::equal_range(comparison.changes, subject, {}, &Change::subject);
    const auto gained = std::ranges::count(own, ChangeKind::gained, &Change::kind);
    const auto lost = std::ranges::count(own, ChangeKind::lost, &Change::kind);
    const Comparison::Totals& totals = comparison.totals.at(static_cast<std::size_t>(subject));
    const auto all = own.end() - own.begin();
    text += fmt::format("{:9} {:9} {:9} {:9} {:9} {:9}\n", name_of(subject) + 's', totals.in_old,
                        totals.in_new, gained, lost, all - gained - lost);
    const auto listed = static_cast<std::ptrdiff_t>(std::min<std::size_t>(all, most_listed));
    std::for_each(own.begin(), own.begin() + listed, [&](const Change& change) {
      list += plain_text(trim(fmt::format("{:7} {:8} {}  {:.19}Z  {}  {}", name_of(change.kind),
                                          name_of(subject), change.hex_id, format_utc(change.time),
                                          change.source, details_of(change)))) +
              '\n';
    });
    list += listed < all ? fmt::format("and {} more, which --all lists\n", all - listed) : "";
  }
  return text + '\n' + (list.empty() ? "The runs do not differ.\n" : list);
}

std::string change_record(const Change& change) {
  Json record{{"change", name_of(change.kind)},
              {"of", name_of(change.subject)},
              {"hex_id", change.hex_id},
              {"time", format_utc(change.time)}};
  record[change.subject == Subject::position ? "method" : "channel"] = change.source;
  if (change.subject == Subject::burst) {
    record["old"] = change.old_message.empty() ? Json() : Json(change.old_message);
    record["new"] = change.new_message.empty() ? Json() : Json(change.new_message);
  } else if (change.subject == Subject::position) {
    const auto position_json = [](const locate::Position& position) {
      return Json{{"lat", position.lat_deg},
                  {"lon", position.lon_deg},
                  {"expected_error_km", position.expected_error_km}};
    };
    record["old"] = json_or_null(change.old_position, position_json);
    record["new"] = json_or_null(change.new_position, position_json);
  }
  if (change.kind == ChangeKind::moved) {
    record["distance_km"] = rounded(change.distance_km(), 4);
    record["sides_swapped"] = change.sides_swapped;
  }
  return json_text(record) + '\n';
}

}  // namespace sarlut::output
