#include "pipeline/station/alerting/alert_store.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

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

}  // namespace

AlertStore::AlertStore(const Settings& settings)
    : settings_(settings),
      database_(settings.folder / database_name),
      outbox_(database_),
      journal_(database_) {
  short_of_room_ = !lay_ballast();
  for (const Destination& destination : settings.destinations) {
    couriers_.push_back(std::make_unique<drivers::outbox::Courier>(database_.path(), destination.name,
                                                                   destination.connect()));
  }
  for (const std::string& name : outbox_.destinations()) {
    const std::int64_t waiting = outbox_.backlog(name).waiting;
    if (waiting > 0 && std::ranges::count(settings.destinations, name, &Destination::name) == 0) {
      drivers::log_warning(
          fmt::format("{} alerts wait for the destination {}, which is no longer configured", waiting, name));
    }
  }
}

bool AlertStore::lay_ballast() {
  const std::filesystem::path path = settings_.folder / ballast_name;
  std::error_code error;
  if (short_of_room_ && std::filesystem::space(settings_.folder, error).available < 2 * ballast_bytes) {
    return false;
  }
  const int descriptor = ::open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
  const bool laid = descriptor >= 0 && ::posix_fallocate(descriptor, 0, ballast_bytes) == 0;
  ::close(descriptor);
  if (!laid) {
    std::filesystem::remove(path, error);
  }
  return laid;
}

void AlertStore::post(sit::Message message, const Destination& destination) {
  sit::Header& header = sit::header_of(message);
  header.destination = destination.code.value_or(header.destination);
  try {
    outbox_.post(destination.name, system_time(), [&](std::int64_t sequence) {
      header.number = static_cast<int>((sequence - 1) % sit::last_message_number) + 1;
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
  for (const beacon::Burst& burst : entries.bursts) {
    journal_.add(burst);
  }
  for (const FrequencyCalibration& calibration : entries.calibrations) {
    journal_.add(calibration);
  }
  for (const sit::Message& message : entries.messages) {
    for (const Destination& destination : settings_.destinations) {
      post(message, destination);
    }
  }
  if (entries.settled) {
    journal_.set_settled(*entries.settled);
  }
  if (entries.nothing_open) {
    journal_.forget_bursts_before(UtcTime::max());
  }
  tidy(entries.settled);
  transaction.commit();
}

void AlertStore::tidy(std::optional<UtcTime> settled) {
  if (settled && drivers::host_seconds() - tidied_s_ > tidy_period_s) {
    tidied_s_ = drivers::host_seconds();
    journal_.forget_bursts_before(*settled - bursts_kept);
    outbox_.forget_before(system_time() - letters_kept);
  }
}

void AlertStore::watch_disk() {
  std::error_code ignored;
  const bool nearly_full = std::filesystem::space(settings_.folder, ignored).available < ballast_bytes / 16;
  if (nearly_full) {
    std::filesystem::remove(settings_.folder / ballast_name, ignored);
  }
  short_of_room_ = nearly_full || (short_of_room_ && !lay_ballast());
}

bool AlertStore::store(const Entries& entries) {
  std::string error;
  try {
    if (short_of_room_) {
      // The log is then written from its start again, and does not grow.
      database_.execute("PRAGMA wal_checkpoint(PASSIVE)");
    }
    write(entries);
  } catch (const drivers::FileError& cause) {
    error = cause.what();
    std::error_code ignored;
    std::filesystem::remove(settings_.folder / ballast_name, ignored);
    short_of_room_ = true;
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
  const std::scoped_lock lock(mutex_);
  if (!error_.empty()) {
    status.problems.push_back({true, "alerts cannot be stored", error_});
  } else if (short_of_room_) {
    status.problems.push_back({false, "the disk is full: only alerts are written, into their reserve"});
  }
  status.losses.insert(status.losses.end(),
                       {{"storage_failures", failures_}, {"unwritable_alerts", unwritable_messages_}});
}

}  // namespace sarlut::station
