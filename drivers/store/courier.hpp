#pragma once

#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <thread>

#include "drivers/store/outbox.hpp"

namespace sarlut::drivers::outbox {

struct CourierSettings {
  double first_retry_s = 0.25;  ///< Doubles with each failure in a row.
  double longest_retry_s = 15.0;
  double poll_s = 1.0;  ///< How soon it finds a letter without a `wake`.
  bool logs = false;    ///< Whether it logs when deliveries begin to fail and when they work again.
};

struct CourierStatus {
  std::string destination;
  Backlog backlog;
  std::int64_t delivered = 0;  ///< Since the courier began.
  std::int64_t failures = 0;
  std::string error;  ///< Why the last attempt failed; empty if it did not.
};

/// Delivers one destination's letters on a thread and a connection of its own, so that a dead link holds up
/// nothing else. It never gives a letter up.
class Courier {
 public:
  Courier(const std::filesystem::path& database, std::string destination,
          std::unique_ptr<Transport> transport, CourierSettings settings = {});
  Courier(const Courier&) = delete;
  Courier& operator=(const Courier&) = delete;
  /// Breaks off a delivery under way. What still waits stays in the database.
  ~Courier();

  /// Call it once a transaction that posted is committed.
  void wake();
  /// Tries at once, and waits until nothing is left, an attempt fails or the time is up. True for the first.
  bool drain(double timeout_s);

  [[nodiscard]] CourierStatus status() const;

 private:
  void work();
  /// True if it left nothing waiting.
  bool make_round();

  sqlite::Database database_;
  Outbox outbox_;
  std::string destination_;
  std::unique_ptr<Transport> transport_;
  CourierSettings settings_;
  std::atomic<bool> stopping_ = false;
  mutable std::mutex mutex_;  ///< Guards all below.
  std::condition_variable changed_;
  CourierStatus status_;
  std::int64_t rounds_begun_ = 0;
  std::int64_t rounds_ended_ = 0;
  bool woken_ = false;
  std::thread thread_;
};

}  // namespace sarlut::drivers::outbox
