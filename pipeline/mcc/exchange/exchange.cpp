#include "pipeline/mcc/exchange/exchange.hpp"

#include <thread>
#include <utility>

#include "drivers/system/file_error.hpp"
#include "drivers/system/folder.hpp"
#include "drivers/system/log.hpp"
#include "drivers/system/text_file.hpp"
#include "pipeline/mcc/exchange/couriers.hpp"
#include "pipeline/mcc/exchange/inbox.hpp"
#include "pipeline/mcc/failover/follower.hpp"
#include "pipeline/mcc/failover/replication.hpp"
#include "pipeline/mcc/store/pairing.hpp"

namespace sarlut::mcc {
namespace {

class LocalTransport : public drivers::outbox::Transport {
 public:
  explicit LocalTransport(Service& service) : service_(service) {}

  void deliver(const drivers::outbox::Letter& letter, const std::atomic<bool>& /*cancel*/) override {
    service_.intake.ingest(Incoming{letter.text, "this station"});
  }

 private:
  Service& service_;
};

}  // namespace

class Exchange::Threads {
 public:
  Threads(Service& service, ExchangeSettings settings)
      : service_(service), settings_(std::move(settings)), lock_(service.store.path().string() + ".lock") {
    if (!settings_.serve) {
      if (!lock_.refusal() && !service.archive.standing_by()) {
        // Nobody reads the stream now, so one of a pair cannot know which numbers the other has used.
        const auto unconfirmed = [](const auto& /*letter*/, const auto& /*cancel*/) { return false; };
        couriers_.emplace(service, false,
                          store::flag(Reader(service.store), store::Flag::paired) == true
                              ? unconfirmed
                              : Couriers::NumberCheck());
      }
      return;
    }
    if (lock_.refusal()) {
      throw drivers::FileError(service.store.path(), "another program is delivering its messages");
    }
    for (const std::filesystem::path& folder : settings_.inboxes) {
      inboxes_.emplace_back(folder);
    }
    if (settings_.stream) {
      follower_.emplace(service, *settings_.stream, settings_.duty, settings_.takeover_after_s,
                        [this] { deliver(false); });
    }
    take_up_duty();
    repeat(0.2, [this] { return take_files(); });
    repeat(1.0, [this] { return keep_time(); });
    if (follower_) {
      repeat(0.1, [this] { return follow(); });
    }
    if (paired()) {
      repeat(settings_.takeover_after_s / 10.0, [this] {
        follower_->beat(false);
        return false;
      });
    }
  }

  Threads(const Threads&) = delete;
  Threads& operator=(const Threads&) = delete;

  ~Threads() {
    {
      const std::lock_guard lock(sleep_mutex_);
      stopping_ = true;
    }
    stopped_.notify_all();
    threads_.clear();
    couriers_.reset();
    try {
      if (paired()) {
        follower_->beat(true);
      }
    } catch (const std::exception& error) {
      drivers::log_error(error.what());
    }
  }

  std::vector<std::string> drain() {
    service_.timers.settle();
    const std::lock_guard lock(couriers_mutex_);
    return couriers_ ? couriers_->drain() : std::vector<std::string>();
  }

 private:
  [[nodiscard]] bool paired() const { return follower_ && settings_.duty != Duty::alone; }

  /// One of a pair first stands by, since the other may have taken over meanwhile.
  void take_up_duty() {
    last_alarm_ = service_.archive.last_alarm();
    {
      Transaction to(service_.store);
      set_duty(to, paired() ? settings_.duty : Duty::alone);
      if (paired()) {
        store::set_flag(to, store::Flag::standing_by, true);
      } else if (store::standing_by(to)) {
        take_duty(to, service_.settings, "");
      }
      to.commit();
    }
    deliver(!paired());
  }

  void deliver(bool on_duty) {
    const std::lock_guard lock(couriers_mutex_);
    if (on_duty == couriers_.has_value()) {
      return;
    }
    if (on_duty) {
      const auto confirm = [this](const auto& letter, const auto& cancel) {
        return follower_->confirm_number(letter, cancel);
      };
      couriers_.emplace(service_, true, paired() ? confirm : Couriers::NumberCheck());
    } else {
      couriers_.reset();
    }
    if (paired()) {
      drivers::log_info(on_duty ? "this console is on duty" : "this console stands by");
    }
  }

  bool follow() {
    // Done first, because a step may put us on duty and then throw.
    deliver(!service_.archive.standing_by());
    return follower_->step(stopping_);
  }

  bool take_files() {
    bool any = false;
    std::string failure;
    for (Inbox& inbox : inboxes_) {
      try {
        any = inbox.take(service_) || any;
      } catch (const std::exception& error) {
        failure = error.what();
      }
    }
    if (std::exchange(inbox_failure_, failure) != failure) {
      const std::string cause = "inbox of " + name_of(settings_.duty);
      service_.store.end_alarms(cause);
      if (!failure.empty()) {
        service_.store.raise(AlarmKind::link, failure, cause);
      }
    }
    return any;
  }

  void refresh_orbits() {
    std::error_code none;
    const auto written = std::filesystem::last_write_time(settings_.orbit_file, none);
    if (!none && std::exchange(orbits_written_, written) != written) {
      calibration::OrbitCatalogue orbits;
      orbits.add_text(drivers::read_text_file(settings_.orbit_file));
      service_.facts.set_orbits(std::move(orbits));
    }
  }

  bool keep_time() {
    refresh_orbits();
    service_.timers.tick();
    for (const Alarm& alarm : service_.archive.alarms_after(last_alarm_)) {
      last_alarm_ = alarm.id;
      drivers::log_error("alarm: " + alarm.text);
    }
    return false;
  }

  /// `work` returns whether to call it again at once. A fault is logged once, and the work is tried again.
  void repeat(double pause_s, std::function<bool()> work) {
    threads_.emplace_back([this, pause_s, work = std::move(work)] {
      std::string failure;
      while (!stopping_) {
        double wait_s = pause_s;
        try {
          wait_s = work() ? 0.0 : pause_s;
          failure.clear();
        } catch (const std::exception& error) {
          if (std::exchange(failure, error.what()) != error.what()) {
            drivers::log_error(failure);
          }
          wait_s = std::max(pause_s, 0.5);
        }
        std::unique_lock lock(sleep_mutex_);
        stopped_.wait_for(lock, std::chrono::duration<double>(wait_s), [this] { return stopping_.load(); });
      }
    });
  }

  Service& service_;
  const ExchangeSettings settings_;
  drivers::PathLock lock_;  // The right to deliver from this database.
  std::vector<Inbox> inboxes_;
  std::optional<std::string> inbox_failure_;
  std::int64_t last_alarm_ = 0;
  std::filesystem::file_time_type orbits_written_;
  std::optional<Follower> follower_;
  std::mutex couriers_mutex_;
  std::optional<Couriers> couriers_;
  std::mutex sleep_mutex_;
  std::condition_variable stopped_;
  std::atomic<bool> stopping_ = false;
  std::vector<std::jthread> threads_;
};

Exchange::Exchange(Service& service, ExchangeSettings settings)
    : threads_(std::make_unique<Threads>(service, std::move(settings))) {}

Exchange::~Exchange() = default;

std::vector<std::string> Exchange::drain() { return threads_->drain(); }

std::unique_ptr<drivers::outbox::Transport> make_local_transport(Service& service) {
  return std::make_unique<LocalTransport>(service);
}

}  // namespace sarlut::mcc
