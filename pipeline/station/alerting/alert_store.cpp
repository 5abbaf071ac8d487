#include "pipeline/station/alerting/alert_store.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "drivers/system/file_error.hpp"
#include "drivers/system/host_clock.hpp"
#include "drivers/system/log.hpp"

namespace sarlut::station {
namespace {

using drivers::system_time;

constexpr double tidy_period_s = 60.0;
constexpr double longest_healthy_wait_s = 60.0;
constexpr std::chrono::days letters_kept{400};
/// Twice the longest time for which the Alerter holds a beacon's bursts.
constexpr std::chrono::minutes bursts_kept{40};

/// A satellite's processor plays a burst back for up to two days.
constexpr std::chrono::days repeats_known{3};

std::optional<Problem> put_aside_if_damaged(const std::filesystem::path& path) {
  const std::string aside =
      fmt::format("{}.damaged-{}", path.string(),
                  std::chrono::floor<std::chrono::seconds>(system_time()).time_since_epoch().count());
  try {
    drivers::sqlite::Database(path).check_content();
    return std::nullopt;
  } catch (const drivers::sqlite::Damaged& damage) {
    for (const char* ending : {"-wal", "-shm", ""}) {
      std::error_code absent;
      std::filesystem::rename(path.string() + ending, aside + ending, absent);
    }
    return Problem{
        false, "the station's database was damaged, and a new one is begun",
        fmt::format("{}; it is kept as {}. Alerts that waited in it are not sent, and message numbers "
                    "start again at 1, so tell the MCC",
                    damage.cause(), aside)};
  }
}

/// All of a message but its number and its time of sending.
std::string content_of(sit::Message message) {
  sit::Header& header = sit::header_of(message);
  header.number = 1;
  header.sent = std::chrono::sys_days{std::chrono::year{2000} / 1 / 1};
  return sit::write_message(message);
}

}  // namespace

AlertStore::AlertStore(const Settings& settings)
    : settings_(settings),
      reserve_(settings.folder),
      damage_(put_aside_if_damaged(settings.folder / database_name)),
      database_(settings.folder / database_name),
      outbox_(database_),
      journal_(database_) {
  for (const Destination& destination : settings.destinations) {
    couriers_.push_back(std::make_unique<drivers::outbox::Courier>(database_.path(), destination.name,
                                                                   destination.connect()));
  }
  if (settings.network.share) {
    sharer_.emplace(settings, database_.path(), outbox_);
  }
  for (const std::string& name : outbox_.destinations()) {
    const std::int64_t waiting = outbox_.backlog(name).waiting;
    if (waiting > 0 && name != BurstSharer::destination &&
        std::ranges::count(settings.destinations, name, &Destination::name) == 0) {
      drivers::log_warning(
          fmt::format("{} alerts wait for the destination {}, which is no longer configured", waiting, name));
    }
  }
}

void AlertStore::post(sit::Message message, const Destination& destination) {
  sit::Header& header = sit::header_of(message);
  header.destination = destination.code.value_or(header.destination);
  try {
    outbox_.post(destination.name, system_time(), [&](std::int64_t sequence) {
      header.number = static_cast<int>((sequence - 1) % sit::last_message_number) + 1;
      header.original_number =
          journal_.note_alert(destination.name, content_of(message), header.number, system_time())
              .value_or(0);
      return drivers::outbox::Draft{
          fmt::format("{:04}_{:04}_{:05}.TXT", header.sender, header.destination, header.number),
          sit::write_message(message, destination.line_ending)};
    });
  } catch (const std::invalid_argument& error) {
    // An alert that no SIT message can carry is counted and logged, or it would hold up the alerts behind it.
    ++unwritable_messages_;
    drivers::log_error(fmt::format("an alert cannot be written as SIT {}: {}", header.sit, error.what()));
  }
}

void AlertStore::write(const Entries& entries) {
  drivers::sqlite::Transaction transaction(database_);
  for (const JournalEntry& input : entries.inputs) {
    // These two come by the thousand, and would soon use up the reserve.
    const bool plentiful =
        input.burst.kind == beacon::BurstKind::carrier || input.burst.kind == beacon::BurstKind::sarp_record;
    if (!plentiful || !reserve_.is_given_up()) {
      journal_.add(input);
    }
  }
  journal_.set_latest_records(entries.records);
  if (entries.start_succeeded) {
    journal_.set_failed_starts(0);
  }
  for (const FrequencyCalibration& calibration : entries.calibrations) {
    journal_.add(calibration);
  }
  for (const sit::Message& message : entries.messages) {
    for (const Destination& destination : settings_.destinations) {
      post(message, destination);
    }
  }
  if (sharer_ && !reserve_.is_given_up()) {
    sharer_->post(entries.shared);
  }
  if (entries.settled) {
    journal_.set_settled(*entries.settled);
  }
  if (entries.nothing_open) {
    journal_.forget_entries();
  }
  tidy(entries.settled);
  transaction.commit();
}

void AlertStore::tidy(std::optional<UtcTime> settled) {
  if (settled && drivers::host_seconds() - tidied_s_ > tidy_period_s) {
    tidied_s_ = drivers::host_seconds();
    // Later ones are left by a clock that was wrong.
    journal_.forget_entries_outside(*settled - bursts_kept, *settled + bursts_kept);
    journal_.forget_alerts_before(system_time() - repeats_known);
    outbox_.forget_before(system_time() - letters_kept);
  }
}

bool AlertStore::store(const Entries& entries) {
  std::string error;
  try {
    if (reserve_.is_given_up()) {
      // The log is then written from its start again, and does not grow.
      database_.execute("PRAGMA wal_checkpoint(PASSIVE)");
    }
    write(entries);
  } catch (const drivers::FileError& cause) {
    error = cause.what();
    reserve_.give_up();
  }
  if (sharer_ && !entries.shared.empty()) {
    sharer_->wake();
  }
  if (!entries.messages.empty()) {
    std::ranges::for_each(couriers_, &drivers::outbox::Courier::wake);
  }
  const std::scoped_lock lock(mutex_);
  error_ = error;
  failures_ += error.empty() ? 0 : 1;
  return error.empty();
}

void AlertStore::drain(double timeout_s) {
  for (const auto& courier : couriers_) {
    if (!courier->drain(timeout_s)) {
      drivers::log_warning(fmt::format("alerts for {} stay in the outbox until the next start",
                                       courier->status().destination));
    }
  }
  if (sharer_) {
    sharer_->drain(timeout_s / 2);
  }
}

void AlertStore::report(Status& status) const {
  for (const auto& courier : couriers_) {
    const drivers::outbox::CourierStatus link = courier->status();
    const double waited_s = link.backlog.oldest ? seconds_between(*link.backlog.oldest, system_time()) : 0.0;
    status.links.push_back(
        {link.destination, link.backlog.waiting, waited_s, link.delivered, link.failures, link.error});
    if (!link.error.empty()) {
      status.problems.push_back({waited_s > longest_healthy_wait_s,
                                 fmt::format("alerts for {} are held up", link.destination), link.error});
    }
  }
  if (sharer_) {
    sharer_->report(status);
  }
  if (damage_) {
    status.problems.push_back(*damage_);
  }
  const std::scoped_lock lock(mutex_);
  if (!error_.empty()) {
    status.problems.push_back({true, "alerts cannot be stored", error_});
  } else if (reserve_.is_given_up()) {
    status.problems.push_back(
        {false, "the disk is full: only alerts are still written, into the space kept for them"});
  }
  status.losses.insert(status.losses.end(),
                       {{"storage_failures", failures_}, {"unwritable_alerts", unwritable_messages_}});
}

}  // namespace sarlut::station
