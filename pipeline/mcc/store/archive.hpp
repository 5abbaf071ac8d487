#pragma once

#include "pipeline/mcc/model/settings.hpp"
#include "pipeline/mcc/store/store.hpp"

namespace sarlut::mcc {

inline constexpr std::int64_t searched_messages = 50'000;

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
  /// A whole hex ID finds all about its beacon. Other `words` are sought in the latest `searched_messages`:
  /// in the peer, the SIT number, the number and, if `in_texts`, the text. `total` counts one beyond the page
  /// at most.
  [[nodiscard]] Page<StoredMessage> search_messages(std::string_view words, bool in_texts,
                                                    std::int64_t offset, std::int64_t limit) const;
  [[nodiscard]] std::optional<StoredMessage> message(Id message_id) const;
  [[nodiscard]] Page<Alarm> alarms(bool unacknowledged_only, std::int64_t offset, std::int64_t limit) const;
  /// 0 if there is none.
  [[nodiscard]] Id last_alarm() const;
  /// Oldest first.
  [[nodiscard]] std::vector<Alarm> alarms_after(Id alarm_id) const;
  [[nodiscard]] Outstanding outstanding() const;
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
