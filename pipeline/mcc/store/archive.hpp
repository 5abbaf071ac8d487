#pragma once

#include "pipeline/mcc/model/settings.hpp"
#include "pipeline/mcc/store/store.hpp"

namespace sarlut::mcc {

/// What is on file, for people to look at. Lists have the latest first.
class Archive {
 public:
  Archive(const Store& store, const Settings& settings) : store_(store), settings_(settings) {}

  [[nodiscard]] Page<Alert> alerts(const AlertQuery& query) const;
  [[nodiscard]] std::optional<Alert> alert(Id alert_id) const;
  [[nodiscard]] std::optional<Outcome> outcome(Id alert_id) const;
  /// `hex_id` as people type it.
  [[nodiscard]] Story story(std::string_view hex_id) const;
  /// Every event, of any alert or none.
  [[nodiscard]] Page<LogEntry> events(std::int64_t offset, std::int64_t limit) const;
  [[nodiscard]] Page<StoredMessage> messages(std::int64_t offset, std::int64_t limit) const;
  [[nodiscard]] std::optional<StoredMessage> message(Id message_id) const;
  [[nodiscard]] Page<Alarm> alarms(bool unacknowledged_only, std::int64_t offset, std::int64_t limit) const;
  /// Oldest first. Alarms are never removed, so `count` is the total at an earlier time.
  [[nodiscard]] std::vector<Alarm> alarms_after(std::int64_t count) const;
  /// Those that have not ended, by their start.
  [[nodiscard]] std::vector<BeaconTest> tests() const;
  [[nodiscard]] std::vector<LinkStatus> links() const;
  /// The other console of a pair is on duty, and this one sends nothing.
  [[nodiscard]] bool standing_by() const;

 private:
  const Store& store_;
  const Settings& settings_;
};

}  // namespace sarlut::mcc
