#include "pipeline/mcc/registry/registry.hpp"

#include <fmt/core.h>

#include "calibration/base/csv.hpp"
#include "pipeline/beacon/message/typed_hex.hpp"
#include "pipeline/mcc/dispatch/dispatch.hpp"
#include "pipeline/mcc/registry/search_text.hpp"
#include "pipeline/mcc/store/beacons.hpp"
#include "pipeline/mcc/store/messages.hpp"

namespace sarlut::mcc {
namespace {

/// The fields that reach the owner. They would mislead a rescuer once the beacon has another.
constexpr std::array contact_fields{"operator", "phone",   "work_phone",
                                    "email",    "address", "emergency_contacts"};

/// A change that was checked, and is not yet stored.
struct PlannedChange {
  FieldMap before;
  Registration after;
};

/// The action that fits, where a row names none. A cancelled beacon comes back only by a row that says so.
RegistryAction fitting_action(const std::optional<Registration>& latest) {
  if (latest && latest->action == RegistryAction::cancel) {
    throw std::invalid_argument(
        fmt::format("{} was cancelled ({}); to register it again, give the action new", latest->hex_id,
                    excerpt(latest->reason)));
  }
  return latest ? RegistryAction::change : RegistryAction::add;
}

/// Empty if all would stay as it is.
std::optional<PlannedChange> planned_change(const Reader& from, const Settings& settings,
                                            RegistryAction action, const beacon::Decoded& decoded,
                                            const FieldMap& given, const std::string& reason) {
  const std::string& hex_id = decoded.identity.hex_id;
  const std::optional<Registration> held = store::registered_as(from, hex_id);
  if (held.has_value() == (action == RegistryAction::add)) {
    throw std::invalid_argument(
        fmt::format("{} is {}", hex_id, held ? "registered already" : "not registered"));
  }
  const FieldMap before = held ? held->fields : FieldMap();
  Registration after{hex_id, before, action, checked_text(reason, "the reason", 1000)};
  if (action == RegistryAction::cancel) {
    if (after.reason.empty()) {
      throw std::invalid_argument("a cancellation needs a reason");
    }
    return PlannedChange{before, after};
  }
  if (action == RegistryAction::owner) {
    after.fields.erase("owner");
    for (const char* name : contact_fields) {
      after.fields.erase(name);
    }
  }
  after.fields = overlaid(settings, after.fields, given);
  if (held && after.fields == before) {
    return {};
  }
  check_entry(settings, decoded, after.fields);
  // A rule that came later must not keep anyone from mending a telephone number.
  const auto is_new = [&](const char* name) { return field(before, name) != field(after.fields, name); };
  if (!held || is_new("elt_kind") || is_new("coding_waiver")) {
    check_coding(settings, decoded, after.fields);
  }
  return PlannedChange{before, after};
}

void carry_out(Transaction& to, const Settings& settings, const Registration& entry, const std::string& who) {
  const FieldMap record = signed_record(Action::registration, to.now(), who,
                                        {{"change", name_of(entry.action)},
                                         {"hex_id", entry.hex_id},
                                         {"reason", entry.reason},
                                         {"fields", encode_fields(entry.fields)}});
  apply_registration(to, record);
  dispatch(to, settings, record);
}

RowChange row_change(const SheetRow& row, const PlannedChange& planned) {
  RowChange change{row.line, planned.after.hex_id, planned.after.action};
  const FieldMap& after = planned.after.fields;
  for (const InputField& known : registration_fields()) {
    if (field(planned.before, known.name) != field(after, known.name)) {
      change.fields.push_back({known.name, field(planned.before, known.name), field(after, known.name)});
    }
  }
  if (squeezed(field(planned.before, "owner")) != squeezed(field(after, "owner"))) {
    std::ranges::copy_if(contact_fields, std::back_inserter(change.kept_contacts),
                         [&](const char* name) { return after.contains(name) && !row.cells.contains(name); });
  }
  return change;
}

/// Works out an import, and stores nothing. No two rows may change one beacon, so their order does not
/// matter.
class ImportPlan {
 public:
  ImportPlan(const Reader& from, const Settings& settings, const Sheet& sheet) {
    result.errors = sheet.errors;
    result.ignored_columns = sheet.ignored_columns;
    for (const SheetRow& row : sheet.rows) {
      if (result.errors.size() > sheet.errors.size() + CsvReader::most_bad_rows) {
        result.errors.push_back({row.line, "too many rows are wrong, so the rest was not checked"});
        break;
      }
      try {
        add(from, settings, row);
      } catch (const std::invalid_argument& error) {
        result.errors.push_back({row.line, error.what()});
      }
    }
    std::ranges::sort(result.errors, {}, &RowError::line);
    if (result.errors.empty()) {
      result.digest = fmt::format("{:x}", std::hash<std::string>()(digested_));
    } else {
      result = {.errors = result.errors, .ignored_columns = result.ignored_columns};
    }
  }

  ImportResult result;
  std::vector<Registration> entries;

 private:
  void add(const Reader& from, const Settings& settings, const SheetRow& row) {
    FieldMap given = row.cells;
    const auto take = [&given](const char* name) {
      const auto node = given.extract(name);
      return node ? node.mapped() : "";
    };
    const beacon::Decoded decoded = checked_identity(take("hex_id"));
    const std::string& hex_id = decoded.identity.hex_id;
    if (const auto [earlier, is_new] = seen_.try_emplace(hex_id, &row); !is_new) {
      if (earlier->second->cells == row.cells) {
        return;
      }
      throw std::invalid_argument(fmt::format("{} is also in row {}", hex_id, earlier->second->line));
    }
    const std::string named_action = take("action");
    const std::string reason = take("reason");
    const RegistryAction action = named_action.empty()
                                      ? fitting_action(first_of(store::registration_history(from, hex_id)))
                                      : parse_name<RegistryAction>(named_action);
    const auto planned = planned_change(from, settings, action, decoded, given, reason);
    if (!planned) {
      ++result.unchanged;
      return;
    }
    ++(action == RegistryAction::add ? result.added : result.changed);
    result.changes.push_back(row_change(row, *planned));
    digested_ +=
        hex_id + name_of(action) + encode_fields(planned->before) + encode_fields(planned->after.fields);
    entries.push_back(planned->after);
  }

  std::map<std::string, const SheetRow*> seen_;
  std::string digested_;
};

void change_entry(Store& store, const Settings& settings, RegistryAction action, std::string_view hex_id,
                  const FieldMap& fields, const std::string& reason, const std::string& who) {
  Transaction to(store);
  if (const auto planned = planned_change(to, settings, action, checked_identity(hex_id), fields, reason)) {
    carry_out(to, settings, planned->after, who);
  }
  to.commit();
}

}  // namespace

void apply_registration(Transaction& to, const FieldMap& record) {
  const Registration entry{field(record, "hex_id"),
                           decode_fields(field(record, "fields")),
                           parse_name<RegistryAction>(field(record, "change")),
                           field(record, "reason"),
                           time_in(record, "time"),
                           field(record, "who")};
  store::add_registration(to, entry, search_text(entry));
}

Registry::Registry(Store& store, const Settings& settings) : store_(store), settings_(settings) {
  // The search texts are made again whenever `search_text` has changed.
  const std::string version = "2";
  if (store::variable(Reader(store_), "registry_search") != version) {
    Transaction to(store_);
    for (const Registration& entry : store::latest_registrations(to)) {
      store::set_search_text(to, entry.hex_id, search_text(entry));
    }
    store::set_variable(to, "registry_search", version);
    to.commit();
  }
}

void Registry::enter(RegistryAction action, std::string_view hex_id, const FieldMap& fields,
                     const std::string& who) {
  change_entry(store_, settings_, action, hex_id, fields, "", who);
}

void Registry::cancel(std::string_view hex_id, const std::string& reason, const std::string& who) {
  change_entry(store_, settings_, RegistryAction::cancel, hex_id, {}, reason, who);
}

ImportResult Registry::import_csv(std::string_view csv, const std::string& who, const std::string& digest) {
  const Sheet sheet = read_sheet(csv);
  Transaction to(store_);
  const ImportPlan plan(to, settings_, sheet);
  if (!plan.result.errors.empty()) {
    return plan.result;
  }
  if (!digest.empty() && digest != plan.result.digest) {
    throw StalePreview();
  }
  for (const Registration& entry : plan.entries) {
    carry_out(to, settings_, entry, who);
  }
  to.commit();
  return plan.result;
}

ImportResult Registry::preview_csv(std::string_view csv) const {
  const Sheet sheet = read_sheet(csv);
  return ImportPlan(Reader(store_), settings_, sheet).result;
}

std::string Registry::export_csv() const {
  return sheet_text(search("", 0, std::numeric_limits<std::int64_t>::max()).items);
}

std::optional<Registration> Registry::find(std::string_view hex_id) const {
  return store::registration(Reader(store_), beacon::typed_hex_digits(hex_id));
}

std::vector<Registration> Registry::history(std::string_view hex_id) const {
  return store::registration_history(Reader(store_), beacon::typed_hex_digits(hex_id));
}

Page<Registration> Registry::search(const std::string& text, std::int64_t offset, std::int64_t limit) const {
  return store::search_registry(Reader(store_), search_words(text), offset, limit);
}

}  // namespace sarlut::mcc
