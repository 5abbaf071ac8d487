#include "pipeline/mcc/exchange/exchange.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include <thread>
#include <utility>

#include "drivers/system/file_error.hpp"
#include "drivers/system/text_file.hpp"
#include "pipeline/mcc/exchange/inbox.hpp"
#include "pipeline/mcc/failover/follower.hpp"
#include "pipeline/mcc/failover/replication.hpp"

namespace sarlut::mcc {
namespace {

/// The right to deliver from a database, which the system takes back however its holder ends.
class DeliveryLock {
 public:
  explicit DeliveryLock(const std::string& path)
      : descriptor_(::open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666)) {
    if (descriptor_ < 0) {
      throw drivers::FileError(path, std::generic_category().message(errno));
    }
    held_ = ::flock(descriptor_, LOCK_EX | LOCK_NB) == 0;
  }
  DeliveryLock(const DeliveryLock&) = delete;
  DeliveryLock& operator=(const DeliveryLock&) = delete;
  ~DeliveryLock() { ::close(descriptor_); }

  [[nodiscard]] bool held() const { return held_; }

 private:
  int descriptor_;
  bool held_ = false;
};

class Feed : public drivers::outbox::Transport {
 public:
  explicit Feed(Service& service) : service_(service) {}

  void deliver(const drivers::outbox::Letter& letter, const std::atomic<bool>& /*cancel*/) override {
    service_.ingest(Incoming{letter.text, "this station"});
  }

 private:
  Service& service_;
};

}  // namespace

class Exchange::Threads {
 public:
  Threads(Service& service, ExchangeSettings settings)
      : service_(service),
        core_(service.core()),
        settings_(std::move(settings)),
        lock_(service.database_path().string() + ".lock") {
    if (!settings_.serve) {
      if (lock_.held() && !service.standing_by()) {
        couriers_.emplace(core_, Log(), [] {});
      }
      return;
    }
    if (!lock_.held()) {
      throw drivers::FileError(service.database_path(), "another program is delivering its messages");
    }
    for (const std::filesystem::path& folder : settings_.inboxes) {
      inboxes_.emplace_back(folder);
    }
    if (settings_.stream) {
      follower_.emplace(core_, settings_, [this] { deliver(false); });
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
      log(error.what());
    }
  }

  std::vector<std::string> drain() {
    {
      Core::Change change(core_);
      if (end_signals(core_)) {
        change.commit();
      }
    }
    const std::lock_guard lock(couriers_mutex_);
    return couriers_ ? couriers_->drain() : std::vector<std::string>();
  }

 private:
  [[nodiscard]] bool paired() const { return follower_ && settings_.duty != Duty::alone; }

  void log(const std::string& text) const {
    if (settings_.log) {
      settings_.log(text);
    }
  }

  /// One of a pair first stands by, since the other may have taken over meanwhile.
  void take_up_duty() {
    {
      Core::Change change(core_);
      last_alarm_ = core_.database.value<std::int64_t>("SELECT max(id) FROM mcc_alarms").value_or(0);
      core_.set_state("paired", paired() ? "1" : "0");
      if (paired()) {
        core_.set_state("standing_by", "1");
      } else if (core_.standing_by()) {
        take_duty(core_, "");
      }
      change.commit();
    }
    deliver(!paired());
  }

  void deliver(bool on_duty) {
    const std::lock_guard lock(couriers_mutex_);
    if (on_duty == couriers_.has_value()) {
      return;
    }
    if (on_duty) {
      couriers_.emplace(core_, settings_.log, [this] {
        if (paired()) {
          follower_->publish_journal();
        }
      });
    } else {
      couriers_.reset();
    }
    if (paired()) {
      log(on_duty ? "this console is on duty" : "this console stands by");
    }
  }

  bool follow() {
    // Also after a failure, which may itself have put us on duty.
    deliver(!service_.standing_by());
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
    if (std::exchange(inbox_failure_, failure) != failure && !failure.empty()) {
      core_.raise("link", failure);
    }
    return any;
  }

  void refresh_orbits() {
    std::error_code none;
    const auto written = std::filesystem::last_write_time(settings_.orbit_file, none);
    if (!none && std::exchange(orbits_written_, written) != written) {
      calibration::OrbitCatalogue orbits;
      orbits.add_text(drivers::read_text_file(settings_.orbit_file));
      service_.set_orbits(std::move(orbits));
    }
  }

  bool keep_time() {
    refresh_orbits();
    service_.tick();
    const auto fresh = core_.read([this](drivers::sqlite::Database& database) {
      std::vector<std::string> texts;
      for (auto row = database.query("SELECT id, text FROM mcc_alarms WHERE id > ?", last_alarm_);
           row.step();) {
        last_alarm_ = row.get<std::int64_t>(0);
        texts.push_back("alarm: " + row.get<std::string>(1));
      }
      return texts;
    });
    for (const std::string& text : fresh) {
      log(text);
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
            log(failure);
          }
          wait_s = std::max(pause_s, 0.5);
        }
        std::unique_lock lock(sleep_mutex_);
        stopped_.wait_for(lock, std::chrono::duration<double>(wait_s), [this] { return stopping_.load(); });
      }
    });
  }

  Service& service_;
  Core& core_;
  const ExchangeSettings settings_;
  DeliveryLock lock_;
  std::vector<Inbox> inboxes_;
  std::string inbox_failure_;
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

std::unique_ptr<drivers::outbox::Transport> make_feed(Service& service) {
  return std::make_unique<Feed>(service);
}

}  // namespace sarlut::mcc
