#include "pipeline/mcc/failover/follower.hpp"

#include <fmt/core.h>

#include <utility>

#include <thread>
#include "drivers/system/file_error.hpp"
#include "pipeline/mcc/failover/replication.hpp"
#include "pipeline/mcc/store/pairing.hpp"

namespace sarlut::mcc {
namespace {

/// What a console says of itself in its note. Only when `ready` or `leaving` are all its numbers in the
/// stream.
enum class Readiness { busy, ready, leaving };
constexpr auto names_of(Readiness /*value*/) { return std::array{"busy", "ready", "leaving"}; }

constexpr std::chrono::seconds retry_after{5};
constexpr const char* silent_backup = "silent backup";

bool says(const FieldMap& note, Readiness readiness) { return field(note, "state") == name_of(readiness); }

bool is_takeover(const std::string& record) {
  try {
    return action_of(decode_fields(record)) == Action::takeover;
  } catch (const std::invalid_argument&) {
    return false;  // Following it raises the alarm.
  }
}

}  // namespace

Follower::Follower(Service& service, const drivers::outbox::Address& stream, Duty duty,
                   double takeover_after_s, std::function<void()> stop_delivery)
    : service_(service),
      duty_(duty),
      takeover_after_s_(takeover_after_s),
      place_variable_("place in " + stream.url.substr(stream.url.rfind('/') + 1)),
      stop_delivery_(std::move(stop_delivery)),
      own_name_(name_of(duty == Duty::backup ? Duty::backup : Duty::primary)),
      other_name_(name_of(duty == Duty::backup ? Duty::primary : Duty::backup)),
      session_(time_field(store_.now())),
      reading_(stream),
      beating_(stream),
      publishing_(stream) {}

bool Follower::waited_since(Steady::time_point time) const {
  return Steady::now() - time >= std::chrono::duration<double>(takeover_after_s_);
}

void Follower::take(Transaction& to, const drivers::nats::Entry& entry) {
  const std::string from = fmt::format("stream entry {}", entry.sequence);
  if (entry.kind == drivers::nats::sit_entry) {
    service_.intake.ingest(to, {entry.data, from}, Source::stream);
  } else if (entry.kind == other_name_ && duty_ != Duty::alone) {
    if (const auto failure =
            to.attempt([&] { follow_record(to, service_.settings, service_.intake, entry.data); })) {
      store::add_alarm(
          to, AlarmKind::failover,
          fmt::format("{}, from the {} console, cannot be followed: {}", from, other_name_, *failure));
    }
  }
}

bool Follower::read_stream(const std::atomic<bool>& stopping) {
  const drivers::nats::Extent extent = reading_.extent();
  // The place is kept with what was read, so that a database restored from a copy reads the rest again.
  const std::string stored = store::variable(Reader(store_), place_variable_);
  const auto parts = split(stored, ' ');
  std::uint64_t place = parts.size() == 2 ? parse_integer(parts[0]).value_or(0) : 0;
  // A stream that was made anew, or lost its end in a power cut, has other entries under the same numbers.
  if (place != 0 && (checked_place_ != place || place > extent.last)) {
    const auto entry = reading_.read(place);
    place = (entry ? digest_of(entry->data) == parts[1] : place < extent.first) ? place : 0;
  }
  if (place != 0 && place + 1 < extent.first && checked_place_ != place) {
    store_.raise(AlarmKind::gap, fmt::format("entries {} to {} left the stream before they were read",
                                             place + 1, extent.first - 1));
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
    // Our couriers must have stopped before a takeover moves their letters out of the outbox.
    if (std::ranges::any_of(entries, [this](const auto& entry) {
          return entry.kind == other_name_ && is_takeover(entry.data);
        })) {
      stop_delivery_();
    }
    if (!entries.empty()) {
      Transaction to(store_);
      std::ranges::for_each(entries, [&](const auto& entry) { take(to, entry); });
      store::set_variable(to, place_variable_,
                          fmt::format("{} {}", entries.back().sequence, digest_of(entries.back().data)));
      to.commit();
      checked_place_ = entries.back().sequence;
    }
    read_place_ = place;
    last_progress_ = Steady::now();
  }
  read_place_ = place;
  return any;
}

bool Follower::listen() {
  const auto note = reading_.note_of(other_name_);
  const std::uint64_t sequence = note ? note->sequence : 0;
  const auto before = std::exchange(other_sequence_, sequence);
  if (before == sequence) {
    return false;
  }
  other_ = note ? decode_fields(note->data) : FieldMap();
  other_is_alive_ = before.has_value();
  if (other_is_alive_ && duty_ == Duty::primary) {
    store_.end_alarms(silent_backup);
  }
  silence_alarm_ = false;
  last_heard_ = Steady::now();
  const std::lock_guard lock(seen_mutex_);
  seen_session_ = field(other_, "session");
  return true;
}

void Follower::go_on_duty() {
  Transaction to(store_);
  const std::optional<bool> other_was_last = store::flag(to, store::Flag::other_was_last);
  std::string notice;
  if (duty_ == Duty::backup && other_was_last != false) {
    notice = service_.settings.name + " HAS CHANGED TO ITS BACKUP CONSOLE. SEND ALL TRAFFIC THERE";
  } else if (duty_ == Duty::primary && other_was_last == true) {
    notice = service_.settings.name + " HAS RETURNED TO ITS PRIMARY CONSOLE. NORMAL SERVICE RESUMES";
  }
  take_duty(to, service_.settings, notice);
  to.commit();
}

void Follower::agree_on_duty() {
  const bool gone = says(other_, Readiness::leaving) || waited_since(last_heard_);
  const bool knows_of_us =
      other_is_alive_ && field(other_, "seen") == session_ && says(other_, Readiness::ready);
  if (service_.archive.standing_by()) {
    if (Transaction to(store_);
        let_go_delivered(to, decode_fields(other_.contains("delivered") ? other_.at("delivered") : "{}"))) {
      to.commit();
    }
    if (gone ? !listen() : duty_ == Duty::primary && knows_of_us) {
      go_on_duty();
    }
  } else if (duty_ == Duty::backup && !gone && knows_of_us) {
    stop_delivery_();
    Transaction to(store_);
    store::set_flag(to, store::Flag::standing_by, true);
    store::add_event(to, {.rule = "L9", .text = "the primary console is back, and this one stands by"});
    to.commit();
  } else if (gone && duty_ == Duty::primary && !std::exchange(silence_alarm_, true)) {
    store_.raise(AlarmKind::failover, "the backup console is not heard", silent_backup);
  }
}

bool Follower::step(const std::atomic<bool>& stopping) {
  const bool paired = duty_ != Duty::alone;
  try {
    // The note is read first, so that the stream then holds every letter that it calls delivered.
    if (paired) {
      listen();
    }
    const bool any = read_stream(stopping);
    last_connected_ = Steady::now();
    last_progress_ = last_connected_;
    link_alarm_ = false;
    store_.end_alarms("stream of " + own_name_);
    if (paired && !stopping) {
      caught_up_ = true;
      agree_on_duty();
      publish_records();
      trim_records();
    }
    return any;
  } catch (const drivers::FileError&) {
    throw;
  } catch (const std::exception& error) {
    last_heard_ = Steady::now();  // We cannot hear the other console now, so its silence proves nothing.
    checked_place_ = 0;
    read_place_ = 0;
    if (waited_since(last_connected_) && !std::exchange(link_alarm_, true)) {
      store_.raise(AlarmKind::link,
                   fmt::format("the stream is out of reach{}: {}",
                               paired ? " of the " + own_name_ + " console" : "", error.what()),
                   "stream of " + own_name_);
    }
    // Without the server, only the primary may decide that it is needed.
    if (link_alarm_ && duty_ == Duty::primary && service_.archive.standing_by()) {
      go_on_duty();
    }
    throw;
  }
}

void Follower::beat(bool leaving) {
  // A console whose rules are stuck, or whose disk is full, falls silent too.
  if (Steady::now() - last_progress_.load() > std::chrono::duration<double>(6.0 * takeover_after_s_)) {
    return;
  }
  FieldMap note{{"session", session_}};
  {
    const std::lock_guard lock(seen_mutex_);
    note["seen"] = seen_session_;
  }
  note["delivered"] = encode_fields(store::delivered_so_far(Reader(store_)));
  const bool ready = caught_up_ && service_.archive.standing_by();
  // The other console must find all our numbers in the stream by the time it may take over.
  const bool may_take_over = (ready || leaving) && publish_records();
  const Readiness offered = leaving ? Readiness::leaving : Readiness::ready;
  note["state"] = name_of(may_take_over ? offered : Readiness::busy);
  try {
    beating_.leave_note(own_name_, encode_fields(note));
  } catch (const std::runtime_error&) {
    return;  // `step` reports a server that is out of reach.
  }
}

bool Follower::publish_records() {
  const std::lock_guard lock(publishing_mutex_);
  while (Steady::now() >= retry_at_) {
    const auto next = store::record_after(Reader(store_), published_);
    if (!next) {
      return true;
    }
    try {
      publishing_.append(own_name_, next->second);
      published_ = next->first;
    } catch (const std::runtime_error&) {
      retry_at_ = Steady::now() + retry_after;
    }
  }
  return false;
}

bool Follower::confirm_number(const drivers::outbox::Letter& letter, const std::atomic<bool>& cancel) {
  // A letter and its record are committed together, so this look also covers all that are posted so far.
  const std::int64_t posted = Reader(store_).last_sequence(letter.destination);
  if (const std::lock_guard lock(publishing_mutex_); letter.sequence <= confirmed_[letter.destination]) {
    return true;
  }
  if (!publish_records()) {
    return false;
  }
  std::uint64_t end = 0;
  try {
    const std::lock_guard lock(publishing_mutex_);
    end = publishing_.extent().last;
  } catch (const std::runtime_error&) {
    const std::lock_guard lock(publishing_mutex_);
    retry_at_ = Steady::now() + retry_after;
    return false;
  }
  for (const auto start = Steady::now(); read_place_ < end;
       std::this_thread::sleep_for(std::chrono::milliseconds(5))) {
    if (cancel || waited_since(start)) {
      return false;
    }
  }
  const std::lock_guard lock(publishing_mutex_);
  confirmed_[letter.destination] = posted;
  return true;
}

void Follower::trim_records() {
  if (const std::int64_t published = published_; published != trimmed_) {
    Transaction to(store_);
    store::remove_records(to, published);
    to.commit();
    trimmed_ = published;
  }
}

}  // namespace sarlut::mcc
