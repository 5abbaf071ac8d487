#pragma once

#include "pipeline/mcc/service/service.hpp"
#include "tools/console/api/api.hpp"

/// The MCC's records as JSON, and the input fields that name them.
namespace sarlut::console {

template <typename Item, typename Convert>
[[nodiscard]] Json page_json(const mcc::Page<Item>& page, Convert convert) {
  return {{"total", page.total}, {"items", json_list(page.items, convert)}};
}

/// With its case, and its outcome once it is closed.
[[nodiscard]] Json alert_json(Api& api, const mcc::Alert& alert);
/// For a user who may not see `personal` data, texts that may quote the registry are null.
[[nodiscard]] Json message_json(const mcc::StoredMessage& message, bool personal);
[[nodiscard]] Json event_json(const mcc::LogEntry& event, bool personal);
/// The fields of the form `outcome`.
[[nodiscard]] Record outcome_record(const mcc::Outcome& outcome);
[[nodiscard]] Json registration_json(const mcc::Registration& registration);

[[nodiscard]] std::optional<mcc::Alert> find_alert(const Api& api, std::int64_t alert_id);
/// Throws NotFound.
[[nodiscard]] mcc::Alert existing_alert(const Api& api, std::int64_t alert_id);
[[nodiscard]] InputField id_field(std::string name);
[[nodiscard]] InputField destination_field(const mcc::Settings& settings);

/// The values of those `fields` that the call names. Blank ones are included, since they clear a field.
[[nodiscard]] mcc::FieldMap named_values(const Call& call, const FieldValues& given,
                                         const InputFields& fields);

/// The alert's `news_count` as the page showed it, where the query gives it.
[[nodiscard]] std::optional<int> seen_news_count(const Call& call);

}  // namespace sarlut::console
