#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "drivers/net/transport.hpp"
#include "drivers/store/sqlite.hpp"

namespace sarlut::drivers::outbox {

struct Draft {
  std::string name;  ///< Of letters, digits, `.`, `_` and `-`.
  std::string text;
};

struct Backlog {
  std::int64_t waiting = 0;
  std::optional<UtcTime> oldest;  ///< When the first waiting letter was posted.
};

/// Numbered letters that wait in a database until they are delivered, and stay there afterwards. It holds no
/// state of its own, so a caller's transaction on the same connection covers it.
class Outbox {
 public:
  /// Adds its tables if they are missing. `database` must outlive it.
  explicit Outbox(sqlite::Database& database);

  /// Takes the destination's next sequence number, has `compose` write the letter that bears it, and stores
  /// both at once. Returns the number. A rollback or an exception gives the number back.
  std::int64_t post(const std::string& destination, UtcTime now,
                    const std::function<Draft(std::int64_t sequence)>& compose);

  /// Delivers waiting letters in order until none is left or `cancel` is true, and returns how many. The
  /// transport's exception passes through, and that letter goes on waiting. Not within a transaction, and
  /// from one place at a time for each destination.
  std::int64_t deliver(const std::string& destination, Transport& transport,
                       const std::atomic<bool>& cancel = std::atomic<bool>(false));

  /// The sequence number used last, or 0.
  [[nodiscard]] std::int64_t last_sequence(const std::string& destination);
  /// Makes numbering go on after `sequence`, as when taking over from another sender. It never goes back.
  void continue_after(const std::string& destination, std::int64_t sequence);

  [[nodiscard]] std::optional<Letter> find(const std::string& destination, std::int64_t sequence);
  [[nodiscard]] std::optional<Letter> first_waiting(const std::string& destination);
  /// For a letter that went by another way.
  void mark_delivered(const std::string& destination, std::int64_t sequence);

  [[nodiscard]] Backlog backlog(const std::string& destination);
  /// All that were ever posted to, sorted.
  [[nodiscard]] std::vector<std::string> destinations();

  /// Drops delivered letters that were posted before `time`. Numbering is not affected.
  void forget_before(UtcTime time);

  /// For letters that are of no use once delivered, or when stale: drops a destination's delivered ones, and
  /// all but its `most_waiting` latest. Returns how many were dropped undelivered.
  std::int64_t discard(const std::string& destination, std::int64_t most_waiting);

 private:
  sqlite::Database& database_;
};

}  // namespace sarlut::drivers::outbox
