#pragma once

#include "pipeline/mcc/service.hpp"
#include "tools/console/api/api.hpp"

/// The MCC's records as JSON, and its forms.
namespace sarlut::console {

template <typename Item, typename Convert>
[[nodiscard]] Json page_json(const mcc::Page<Item>& page, Convert convert) {
  return Json::object({{"total", page.total}, {"items", Json::list(page.items, convert)}});
}

/// With its case, and its outcome once it is closed.
[[nodiscard]] Json alert_json(Api& api, const mcc::Alert& alert);
/// Without `personal`, texts that may quote the registry are null.
[[nodiscard]] Json message_json(const mcc::StoredMessage& message, bool personal);
[[nodiscard]] Json event_json(const mcc::LogEntry& event, bool personal);
[[nodiscard]] Json registration_json(const mcc::Registration& registration);
[[nodiscard]] Json form_json(const mcc::Form& form);

/// Throws NotFound.
[[nodiscard]] mcc::Alert existing_alert(const Api& api, std::int64_t alert_id);
[[nodiscard]] Field id_field(std::string name, bool required = true, bool repeated = false);
[[nodiscard]] Field destination_field(const mcc::Settings& settings, bool several = false);
[[nodiscard]] Fields fields_of(std::span<const mcc::FormField> fields);
/// Those of `fields` that the call names, blank ones included.
[[nodiscard]] mcc::Form given_values(const Call& call, const Form& form,
                                     std::span<const mcc::FormField> fields);

}  // namespace sarlut::console
