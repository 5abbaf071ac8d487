#pragma once

#include "calibration/base/escape.hpp"
#include "pipeline/mcc/store/pairing.hpp"

/// Alarms. Both consoles of a pair raise those that follow from a message; of the rest, each tells the other.
namespace sarlut::mcc::store {

/// What a record for the other console says of an alarm.
enum class AlarmNews { raised, over, acknowledged };
constexpr auto names_of(AlarmNews /*value*/) { return std::array{"raised", "over", "acknowledged"}; }

inline void add_alarm(Transaction& to, AlarmKind kind, const std::string& text, Id message_id = 0,
                      const std::string& cause = {}) {
  to.run("INSERT INTO mcc_alarms VALUES (NULL, ?, ?, ?, ?, '', NULL, nullif(?, ''))", to.now(), name_of(kind),
         plain_text(text), message_id, cause);
}

inline void share_alarm(Transaction& to, AlarmNews news, FieldMap record) {
  if (flag(to, Flag::paired) == true) {
    record.insert({{"version", "1"},
                   {"alarm", name_of(news)},
                   {"time", time_field(to.now())},
                   {"serial", std::to_string(last_record_serial(to))}});
    add_record(to, record);
  }
}

/// For what this console alone has seen.
inline void raise_alarm(Transaction& to, AlarmKind kind, const std::string& text,
                        const std::string& cause = {}, Id message_id = 0) {
  add_alarm(to, kind, text, message_id, cause);
  share_alarm(to, AlarmNews::raised, {{"kind", name_of(kind)}, {"text", text}, {"cause", cause}});
}

inline bool alarm_lasts(const Reader& from, const std::string& cause) {
  return from.value<int>("SELECT 1 FROM mcc_alarms WHERE cause = ? AND over_ns IS NULL", cause).has_value();
}

inline bool mark_over(Transaction& to, const std::string& cause, UtcTime time) {
  return to.run("UPDATE mcc_alarms SET over_ns = ? WHERE cause = ? AND over_ns IS NULL", time, cause) > 0;
}

/// Returns whether there were any.
inline bool end_alarms(Transaction& to, const std::string& cause) {
  const bool any = mark_over(to, cause, to.now());
  if (any) {
    share_alarm(to, AlarmNews::over, {{"cause", cause}});
  }
  return any;
}

/// Returns whether it waited to be acknowledged. Throws std::invalid_argument if there is no such alarm.
inline bool acknowledge_alarm(Transaction& to, Id alarm_id, const std::string& who) {
  const auto text = to.value<Text>("SELECT text FROM mcc_alarms WHERE id = ?", alarm_id);
  if (!text) {
    throw std::invalid_argument("there is no alarm " + std::to_string(alarm_id));
  }
  if (to.run("UPDATE mcc_alarms SET acknowledged_by = ? WHERE id = ? AND acknowledged_by = ''", who,
             alarm_id) == 0) {
    return false;
  }
  share_alarm(to, AlarmNews::acknowledged, {{"text", *text}, {"who", who}});
  return true;
}

/// Takes in a record that `share_alarm` wrote on the other console.
inline void follow_alarm(Transaction& to, const FieldMap& record) {
  switch (parse_name<AlarmNews>(field(record, "alarm"))) {
    case AlarmNews::raised:
      add_alarm(to, parse_name<AlarmKind>(field(record, "kind")), field(record, "text"), 0,
                field(record, "cause"));
      to.run("UPDATE mcc_alarms SET time_ns = ? WHERE id = last_insert_rowid()", time_in(record, "time"));
      break;
    case AlarmNews::over:
      mark_over(to, field(record, "cause"), time_in(record, "time"));
      break;
    case AlarmNews::acknowledged:
      to.run(
          "UPDATE mcc_alarms SET acknowledged_by = ? "
          "WHERE id = (SELECT min(id) FROM mcc_alarms INDEXED BY mcc_alarms_waiting WHERE acknowledged_by = "
          "'' AND text = ?)",
          field(record, "who"), field(record, "text"));
      break;
  }
}

/// The cause of the alarms about a destination's messages, for as long as any waits.
inline std::string waiting_cause(const std::string& destination) { return "waiting for " + destination; }

}  // namespace sarlut::mcc::store
