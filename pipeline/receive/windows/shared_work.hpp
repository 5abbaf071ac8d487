#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <mutex>
#include <vector>

namespace sarlut::receive {

/// Numbered results that several windows need. Whichever asks first works one out, so it must come out the
/// same from each. A result goes when the last copy that holds its number does.
template <typename Result>
class SharedWork {
 public:
  [[nodiscard]] std::int64_t first() const { return first_; }
  [[nodiscard]] std::int64_t end() const { return first_ + std::ssize(slots_); }

  void drop_before(std::int64_t first) {
    slots_.erase(slots_.begin(),
                 slots_.begin() + std::clamp<std::int64_t>(first - first_, 0, std::ssize(slots_)));
    first_ = first;
  }

  /// Moves on to the numbers from `first` up to `end`, and keeps the results that are among them.
  void move_to(std::int64_t first, std::int64_t end) {
    drop_before(first);
    while (this->end() < end) {
      slots_.push_back(std::make_shared<Slot>());
    }
  }

  /// `make` returns the result as a shared pointer. Any thread may call this.
  template <typename Make>
  [[nodiscard]] const Result& get(std::int64_t number, Make make) const {
    Slot& slot = *slots_.at(number - first_);
    const std::scoped_lock lock(slot.mutex);
    slot.result = slot.result ? std::move(slot.result) : make();
    return *slot.result;
  }

 private:
  struct Slot {
    std::mutex mutex;
    std::shared_ptr<Result> result;
  };

  std::int64_t first_ = 0;
  std::vector<std::shared_ptr<Slot>> slots_;
};

}  // namespace sarlut::receive
