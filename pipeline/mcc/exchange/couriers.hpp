#pragma once

#include "drivers/store/courier.hpp"
#include "pipeline/mcc/service/service.hpp"

namespace sarlut::mcc {

/// Delivers to every destination while it lives, by the fallback route where the first fails (R10).
class Couriers {
 public:
  /// Asked before a letter leaves, on that letter's thread, whether it may keep its number. If not, it gets a
  /// reserve number.
  using NumberCheck = std::function<bool(const drivers::outbox::Letter&, const std::atomic<bool>& cancel)>;

  /// `check` is empty for a console that is not one of a pair. Failing links are logged if `serving`.
  Couriers(Service& service, bool serving, const NumberCheck& check);
  ~Couriers();

  [[nodiscard]] std::vector<std::string> drain();

 private:
  Store& store_;
  std::map<std::string, drivers::outbox::Courier> couriers_;
};

}  // namespace sarlut::mcc
