#include "pipeline/process/network/follower.hpp"

#include "drivers/system/host_clock.hpp"

namespace sarlut::network {

Follower::Follower(std::unique_ptr<Feed> feed, std::optional<OwnStation> own)
    : feed_(std::move(feed)),
      members_(std::move(own)),
      taken_s_(drivers::host_seconds()),
      thread_([this](const std::stop_token& stop) { read(stop); }) {}

void Follower::read(const std::stop_token& stop) {
  constexpr std::size_t most_waiting = 256;
  while (!stop.stop_requested()) {
    std::optional<Delivery> letter;
    std::string error;
    try {
      letter = feed_->next(0.05);
    } catch (const std::exception& failure) {
      error = failure.what();
    }
    std::unique_lock lock(mutex_);
    error_ = error;
    if (letter) {
      waiting_.push_back(std::move(*letter));
      changed_.notify_all();
      changed_.wait(lock, stop, [this] { return waiting_.size() < most_waiting; });
    } else if (!error.empty()) {
      changed_.wait_for(lock, stop, std::chrono::seconds(1), [] { return false; });
    }
  }
}

News Follower::take(double wait_s, std::optional<UtcTime> own_time) {
  constexpr std::chrono::milliseconds longest_stretch{500};
  std::unique_lock lock(mutex_);
  changed_.wait_for(lock, std::chrono::duration<double>(wait_s), [this] { return !waiting_.empty(); });
  std::vector<Delivery> letters;
  while (!waiting_.empty() &&
         (letters.empty() || waiting_.front().arrived - letters.front().arrived < longest_stretch)) {
    letters.push_back(std::move(waiting_.front()));
    waiting_.pop_front();
  }
  const std::string error = error_;
  changed_.notify_all();
  lock.unlock();

  News news;
  if (std::exchange(told_error_, error).empty() != error.empty()) {
    news.warnings.push_back(
        error.empty() ? "the other stations' bursts come again"
                      : "the other stations' bursts cannot be read, and are asked for again: " + error);
  }
  const double now_s = drivers::host_seconds();
  const double passed_s = now_s - std::exchange(taken_s_, now_s);
  members_.wait(letters.empty() ? passed_s : 0.0);
  for (const Delivery& letter : letters) {
    members_.add(letter, own_time, news);
  }
  if (const auto read = members_.now(); read > now_ || (read && *now_ - *read > std::chrono::minutes(1))) {
    now_ = read;
  }
  return news;
}

}  // namespace sarlut::network
