#include "pipeline/mcc/failover/follower.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "calibration/base/text.hpp"
#include "drivers/system/file_error.hpp"
#include "pipeline/mcc/failover/replication.hpp"

namespace sarlut::mcc {

using drivers::sqlite::Database;

Follower::Follower(Core& core, const ExchangeSettings& settings, std::function<void()> stop_delivery)
    : core_(core),
      settings_(settings),
      stop_delivery_(std::move(stop_delivery)),
      own_name_(settings.duty == Duty::backup ? "backup" : "primary"),
      other_name_(settings.duty == Duty::backup ? "primary" : "backup"),
      session_(time_field(core.now())),
      reading_(settings.stream.value()),
      beating_(*settings.stream),
      publishing_(*settings.stream) {}

bool Follower::waited_since(Clock::time_point time) const {
  return Clock::now() - time >= std::chrono::duration<double>(settings_.takeover_after_s);
}

bool Follower::standing_by() {
  return core_.read([](Database& database) { return Core::state(database, "standing_by") == "1"; });
}

void Follower::take(const drivers::nats::Entry& entry) {
  const std::string from = fmt::format("stream entry {}", entry.sequence);
  if (entry.kind == drivers::nats::sit_entry) {
    take_input(core_, {entry.data, from}, Source::stream);
  } else if (entry.kind == other_name_ && settings_.duty != Duty::alone) {
    try {
      drivers::sqlite::Transaction part(core_.database);
      follow_record(core_, entry.data);
      part.commit();
    } catch (const drivers::FileError&) {
      throw;
    } catch (const std::exception& error) {
      core_.alarm("failover", fmt::format("{}, from the {} console, cannot be followed: {}", from,
                                          other_name_, error.what()));
    }
  }
}

bool Follower::read_stream(const std::atomic<bool>& stopping) {
  const drivers::nats::Extent extent = reading_.extent();
  // The place is kept with what was read, so that a database restored from a copy reads the rest again.
  const std::string name =
      fmt::format("place in {}", settings_.stream->url.substr(settings_.stream->url.rfind('/') + 1));
  const std::string stored = core_.read([&](Database& database) { return Core::state(database, name); });
  const auto parts = split(stored, ' ');
  std::uint64_t place = parts.size() == 2 ? parse_integer(parts[0]).value_or(0) : 0;
  // A stream that was made anew, or lost its end in a power cut, has other entries under the same numbers.
  if (place != 0 && (checked_place_ != place || place > extent.last)) {
    const auto entry = reading_.read(place);
    place = (entry ? digest_of(entry->data) == parts[1] : place < extent.first) ? place : 0;
  }
  if (place != 0 && place + 1 < extent.first && checked_place_ != place) {
    core_.raise("gap", fmt::format("entries {} to {} left the stream before they were read", place + 1,
                                   extent.first - 1));
  }
  checked_place_ = place;
  place = std::max(place + 1, extent.first) - 1;
  const bool any = place < extent.last;
  while (place < extent.last && !stopping) {
    constexpr std::size_t batch = 32;
    std::vector<drivers::nats::Entry> entries;
    while (place < extent.last && entries.size() < batch) {
      if (auto entry = reading_.read(++place)) {
        entries.push_back(std::move(*entry));
      }
    }
    if (std::ranges::any_of(entries, [this](const auto& entry) {
          return entry.kind == other_name_ && entry.data.starts_with(R"({"action":"takeover")");
        })) {
      stop_delivery_();
    }
    if (!entries.empty()) {
      Core::Change change(core_);
      std::ranges::for_each(entries, [this](const auto& entry) { take(entry); });
      core_.set_state(name, fmt::format("{} {}", entries.back().sequence, digest_of(entries.back().data)));
      change.commit();
      checked_place_ = entries.back().sequence;
    }
    last_progress_ = Clock::now();
  }
  return any;
}

bool Follower::listen() {
  const auto note = reading_.note_of(other_name_);
  const std::uint64_t sequence = note ? note->sequence : 0;
  const auto before = std::exchange(other_sequence_, sequence);
  if (before == sequence) {
    return false;
  }
  other_ = note ? decode_form(note->data) : Form();
  other_is_alive_ = before.has_value();
  silence_alarm_ = false;
  last_heard_ = Clock::now();
  const std::lock_guard lock(seen_mutex_);
  seen_session_ = field(other_, "session");
  return true;
}

void Follower::go_on_duty() {
  Core::Change change(core_);
  const std::string last = Core::state(core_.database, "other_was_last");
  std::string notice;
  if (settings_.duty == Duty::backup && last != "0") {
    notice = core_.settings.name + " HAS CHANGED TO ITS BACKUP CONSOLE. SEND ALL TRAFFIC THERE";
  } else if (settings_.duty == Duty::primary && last == "1") {
    notice = core_.settings.name + " HAS RETURNED TO ITS PRIMARY CONSOLE. NORMAL SERVICE RESUMES";
  }
  take_duty(core_, notice);
  change.commit();
}

void Follower::agree_on_duty() {
  const bool gone = field(other_, "state") == "leaving" || waited_since(last_heard_);
  const bool knows_of_us =
      other_is_alive_ && field(other_, "seen") == session_ && field(other_, "state") == "ready";
  if (standing_by()) {
    {
      Core::Change change(core_);
      if (let_go_delivered(core_,
                           decode_form(other_.contains("delivered") ? other_.at("delivered") : "{}"))) {
        change.commit();
      }
    }
    if (gone ? !listen() : settings_.duty == Duty::primary && knows_of_us) {
      go_on_duty();
    }
  } else if (settings_.duty == Duty::backup && !gone && knows_of_us) {
    stop_delivery_();

    Core::Change change(core_);
    core_.set_state("standing_by", "1");
    core_.note({.rule = "L9", .text = "the primary console is back, and this one stands by"}, "");
    change.commit();
  } else if (gone && settings_.duty == Duty::primary && !std::exchange(silence_alarm_, true)) {
    core_.raise("failover", "the backup console is not heard");
  }
}

bool Follower::step(const std::atomic<bool>& stopping) {
  const bool paired = settings_.duty != Duty::alone;
  try {
    // In this order, the stream holds all that the note speaks of.
    if (paired) {
      listen();
    }
    const bool any = read_stream(stopping);
    last_connected_ = Clock::now();
    last_progress_ = last_connected_;
    link_alarm_ = false;
    if (paired && !stopping) {
      caught_up_ = true;
      agree_on_duty();
      publish_journal();
      trim_journal();
    }
    return any;
  } catch (const drivers::FileError&) {
    throw;
  } catch (const std::exception& error) {
    last_heard_ = Clock::now();  // Its silence may be ours.
    checked_place_ = 0;
    if (waited_since(last_connected_) && !std::exchange(link_alarm_, true)) {
      core_.raise("link", fmt::format("the stream is out of reach: {}", error.what()));
    }
    // Without the server, only the primary may decide that it is needed.
    if (link_alarm_ && settings_.duty == Duty::primary && standing_by()) {
      go_on_duty();
    }
    throw;
  }
}

void Follower::beat(bool leaving) {
  // A console whose rules are stuck, or whose disk is full, falls silent too.
  if (Clock::now() - last_progress_.load() >
      std::chrono::duration<double>(6.0 * settings_.takeover_after_s)) {
    return;
  }
  Form note{{"session", session_}};
  {
    const std::lock_guard lock(seen_mutex_);
    note["seen"] = seen_session_;
  }
  note["delivered"] = encode_form(delivered_so_far(core_));
  const bool ready = caught_up_ && standing_by();
  // The other console must find all our numbers in the stream by the time it may take over.
  const bool may_take_over = (ready || leaving) && publish_journal();
  note["state"] = leaving ? "leaving" : "ready";
  if (!may_take_over) {
    note["state"] = "busy";
  }
  try {
    beating_.leave_note(own_name_, encode_form(note));
  } catch (const std::runtime_error&) {
    return;  // `step` reports a server that is out of reach.
  }
}

bool Follower::publish_journal() {
  const std::lock_guard lock(journal_mutex_);
  while (Clock::now() >= retry_at_) {
    const auto next = core_.read([this](Database& database) {
      auto row = database.query("SELECT id, record FROM mcc_journal WHERE id > ? ORDER BY id LIMIT 1",
                                published_.load());
      return row.step() ? std::optional(std::pair(row.get<std::int64_t>(0), row.get<std::string>(1)))
                        : std::nullopt;
    });
    if (!next) {
      return true;
    }
    try {
      publishing_.append(own_name_, next->second);
      published_ = next->first;
    } catch (const std::runtime_error&) {
      retry_at_ = Clock::now() + std::chrono::seconds(5);
    }
  }
  return false;
}

void Follower::trim_journal() {
  if (const std::int64_t published = published_; published != trimmed_) {
    Core::Change change(core_);
    core_.database.run("DELETE FROM mcc_journal WHERE id <= ?", published);
    change.commit();
    trimmed_ = published;
  }
}

}  // namespace sarlut::mcc
