#pragma once

#include "drivers/store/courier.hpp"
#include "pipeline/mcc/store/store.hpp"

namespace sarlut::mcc {

using Log = std::function<void(const std::string&)>;

/// Delivers to every destination while it lives, by the fallback route where the first fails (R10).
class Couriers {
 public:
  /// `before_each` is called before a letter leaves, on that letter's thread.
  Couriers(Core& core, const Log& log, const std::function<void()>& before_each);
  ~Couriers();

  [[nodiscard]] std::vector<std::string> drain();

 private:
  Core& core_;
  std::map<std::string, drivers::outbox::Courier> couriers_;
};

}  // namespace sarlut::mcc
