#pragma once

#include "pipeline/mcc/store/store.hpp"

namespace sarlut::mcc::store {

/// Removes some of what is older than `cutoff`, few enough to hold up no alert, and returns whether there was
/// any. Alerts, outcomes, event reports and registrations stay, since cases and reports refer to them; so
/// does a message that waits, and the last row of a table, so that no id is used twice.
inline bool remove_old_rows(Transaction& to, UtcTime cutoff) {
  const auto oldest_of = [](const std::string& table) {
    return " FROM " + table + " WHERE id IN (SELECT id FROM " + table +
           " ORDER BY id LIMIT 500) AND id < (SELECT max(id) FROM " + table + ")";
  };
  const std::string messages = oldest_of("mcc_messages") + " AND time_ns < ?1";
  // The other console's records are known for twice as long as the stream keeps them.
  const UtcTime records_cutoff = to.now() - std::chrono::days(60);
  std::int64_t rows = to.run(
      "DELETE FROM outbox WHERE delivered_ns IS NOT NULL AND (destination, sequence) IN (SELECT peer, "
      "sequence" +
          messages + ")",
      cutoff);
  rows += to.run("DELETE" + messages +
                     " AND NOT EXISTS (SELECT 1 FROM outbox o WHERE o.destination = peer AND o.sequence = "
                     "mcc_messages.sequence)",
                 cutoff);
  rows += to.run("DELETE" + oldest_of("mcc_events") + " AND time_ns < ?", cutoff);
  rows += to.run("DELETE" + oldest_of("mcc_alarms") + " AND time_ns < ?", cutoff);
  rows += to.run("DELETE" + oldest_of("mcc_tests") + " AND end_ns < ?", cutoff);
  rows += to.run(
      "DELETE FROM mcc_interference WHERE rowid IN (SELECT rowid FROM mcc_interference WHERE time_ns < ? "
      "LIMIT 500)",
      cutoff);
  rows += to.run(
      "DELETE FROM mcc_followed WHERE digest IN (SELECT digest FROM mcc_followed WHERE time_ns < ? LIMIT "
      "500)",
      records_cutoff);
  return rows > 0;
}

}  // namespace sarlut::mcc::store
