#pragma once

#include "drivers/store/courier.hpp"
#include "pipeline/mcc/service/service.hpp"

namespace sarlut::mcc {

/// Delivers to every destination while it lives, by the fallback route where the first fails (R10).
class Couriers {
 public:
  /// `before_each` is called before a letter leaves, on that letter's thread. Failing links are logged if
  /// `serving`.
  Couriers(Service& service, bool serving, const std::function<void()>& before_each);
  ~Couriers();

  [[nodiscard]] std::vector<std::string> drain();

 private:
  Store& store_;
  std::map<std::string, drivers::outbox::Courier> couriers_;
};

}  // namespace sarlut::mcc
