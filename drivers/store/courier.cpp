#include "drivers/store/courier.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "drivers/system/log.hpp"

namespace sarlut::drivers::outbox {

Courier::Courier(const std::filesystem::path& database, std::string destination,
                 std::unique_ptr<Transport> transport, CourierSettings settings)
    : database_(database),
      outbox_(database_),
      destination_(std::move(destination)),
      transport_(std::move(transport)),
      settings_(settings),
      status_{.destination = destination_, .backlog = outbox_.backlog(destination_)},
      thread_([this] { work(); }) {}

Courier::~Courier() {
  stopping_ = true;
  wake();
  thread_.join();
}

void Courier::wake() {
  const std::lock_guard lock(mutex_);
  woken_ = true;
  changed_.notify_all();
}

bool Courier::drain(double timeout_s) {
  std::unique_lock lock(mutex_);
  const std::int64_t round = rounds_begun_ + 1;
  woken_ = true;
  changed_.notify_all();
  return changed_.wait_for(lock, std::chrono::duration<double>(timeout_s), [&] {
    return rounds_ended_ >= round;
  }) && status_.error.empty();
}

CourierStatus Courier::status() const {
  const std::lock_guard lock(mutex_);
  return status_;
}

void Courier::work() {
  double retry_s = 0.0;
  std::unique_lock lock(mutex_);
  while (!stopping_) {
    woken_ = false;
    ++rounds_begun_;
    lock.unlock();
    const bool done = make_round();
    lock.lock();
    ++rounds_ended_;
    changed_.notify_all();
    retry_s =
        done ? 0.0 : std::min(std::max(2 * retry_s, settings_.first_retry_s), settings_.longest_retry_s);
    changed_.wait_for(lock, std::chrono::duration<double>(done ? settings_.poll_s : retry_s),
                      [this] { return woken_; });
  }
}

bool Courier::make_round() {
  // Counts each letter, which a round that fails half-way would otherwise hide.
  struct Counting : Transport {
    Courier& courier;
    explicit Counting(Courier& owner) : courier(owner) {}
    void deliver(const Letter& letter, const std::atomic<bool>& cancel) override {
      courier.transport_->deliver(letter, cancel);
      const std::lock_guard lock(courier.mutex_);
      ++courier.status_.delivered;
    }
  } counting(*this);

  std::string error;
  const auto attempt = [&](const auto& action) {
    try {
      action();
    } catch (const std::exception& failure) {
      error = failure.what();
    }
  };
  Backlog backlog;
  attempt([&] { outbox_.deliver(destination_, counting, stopping_); });
  attempt([&] { backlog = outbox_.backlog(destination_); });

  std::unique_lock lock(mutex_);
  status_.backlog = backlog;
  status_.failures += error.empty() ? 0 : 1;
  const bool is_news = std::exchange(status_.error, error).empty() != error.empty();
  lock.unlock();
  if (is_news && settings_.logs && !stopping_) {
    log_info(error.empty() ? fmt::format("messages reach {} again", destination_)
                           : fmt::format("messages to {} are kept for later: {}", destination_, error));
  }
  return error.empty();
}

}  // namespace sarlut::drivers::outbox
