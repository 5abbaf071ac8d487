#pragma once

#include <chrono>
#include <cstdint>
#include <string_view>

#include "calibration/base/utc.hpp"

namespace sarlut::receive {

/// A digest (FNV-1a) of what the receiver remembers. Times count to the millisecond, so that it is the same
/// on processors that round differently.
class Fingerprint {
 public:
  void add(std::uint64_t number) { value_ = (value_ ^ number) * 0x100000001b3; }
  void add(UtcTime time) {
    add(std::chrono::floor<std::chrono::milliseconds>(time.time_since_epoch()).count());
  }
  void add(std::string_view text) {
    for (const unsigned char letter : text) {
      add(letter);
    }
  }

  [[nodiscard]] std::uint64_t value() const { return value_; }

 private:
  std::uint64_t value_ = 0xcbf29ce484222325;
};

}  // namespace sarlut::receive
