#pragma once

#include "pipeline/mcc/rules/rules.hpp"
#include "pipeline/mcc/store/store.hpp"

/// The last step of every operation: orders become numbered letters in the outbox.
namespace sarlut::mcc {

/// What an operation was. The other console learns of it by a record: a FieldMap with this as its `action`.
enum class Action {
  more_letters,
  input,
  send,
  takeover,
  registration,
  test,
  cancel_test,
  acknowledge,
  note,
  suppress,
  resume,
  forward,
  end,
  outcome,
  event_form,
  catch_up
};
constexpr auto names_of(Action /*value*/) {
  return std::array{
      "",     "input",    "send",   "takeover", "register", "test",    "cancel_test", "acknowledge",
      "note", "suppress", "resume", "forward",  "end",      "outcome", "event_form",  "catch_up"};
}

[[nodiscard]] FieldMap record_of(Action action, FieldMap fields = {});
/// The same with the time and the operator's name.
[[nodiscard]] FieldMap signed_record(Action action, UtcTime time, const std::string& who,
                                     FieldMap fields = {});
[[nodiscard]] Action action_of(const FieldMap& record);
/// A key that both consoles derive alike from one text.
[[nodiscard]] std::string digest_of(std::string_view text);

/// Ends an operation: numbers and posts its messages, or holds them while standing by, and queues `record`
/// for the other console, unless it is empty. `key` names the operation on both consoles.
void dispatch(Transaction& to, const Settings& settings, const std::string& key, FieldMap record,
              const std::vector<Order>& orders);
/// The same for an operation that begins on this console alone, which must be on duty if there are orders.
void dispatch(Transaction& to, const Settings& settings, FieldMap record,
              const std::vector<Order>& orders = {});

/// Notes which of a pair this console is, for `use_reserve_number`.
void set_duty(Transaction& to, Duty duty);
/// Moves a waiting letter to a number that the other console of the pair cannot be using: 30,000 further on
/// for the primary, and 60,000 for the backup. It is moved once at most.
void use_reserve_number(Transaction& to, const Settings& settings, const std::string& destination,
                        std::int64_t sequence);

/// Files the orders under an alert.
[[nodiscard]] std::vector<Order> about(const Alert& alert, std::vector<Order> orders);
/// SIT 605 to every MCC, or SIT 915 to every other destination.
[[nodiscard]] std::vector<Order> to_everyone(const Settings& settings, int sit_number,
                                             const std::string& text, const char* rule,
                                             const std::string& reason);
/// The messages numbered `first` to `last`, to be sent again (L2).
[[nodiscard]] std::vector<Order> repeats_of(const Reader& from, const Destination& destination, int first,
                                            int last);

}  // namespace sarlut::mcc
