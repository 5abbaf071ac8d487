#include "tools/console/api/shared_edits.hpp"

namespace sarlut::console {

Json make_edit(Call& call, const std::function<Record()>& read, const Record& wanted,
               const std::function<void()>& write) {
  static std::mutex one_at_a_time;
  const std::scoped_lock lock(one_at_a_time);
  const Record before = read();
  const std::vector<std::string> merged = merge(before, wanted, Edit(call.typed()).version);
  write();
  const std::string changes = changes_text(before, read());
  call.detail.append(call.detail.empty() || changes.empty() ? "" : " ").append(changes);
  return {{"merged", merged}};
}

Json edit_outcome(Api& api, Call& call, const FieldValues& given, const std::function<void()>& write) {
  // An outcome is replaced as a whole, so a field that the call leaves out is cleared.
  Record wanted = outcome_record({});
  for (auto& [name, value] : wanted) {
    value = given.text(name);
  }
  // This runs before and after the change. Before, it catches an outcome that came from outside the console.
  const auto read_and_log = [&] {
    const auto outcome = outcome_of(api, existing_alert(api, call.id()));
    if (outcome) {
      api.cases.log_outcome(*outcome);
    }
    return outcome ? outcome->values : Record();
  };
  return make_edit(call, read_and_log, wanted, write);
}

std::optional<AlertOutcome> outcome_of(const Api& api, const mcc::Alert& alert) {
  const auto outcome = alert.closed ? api.mcc->archive.outcome(alert.id) : std::nullopt;
  if (!outcome) {
    return std::nullopt;
  }
  return AlertOutcome{{alert.id, alert.hex_id}, outcome_record(*outcome), outcome->time, outcome->who};
}

}  // namespace sarlut::console
