#pragma once

#include <cstdint>
#include <functional>
#include <set>

#include "pipeline/beacon/burst.hpp"

namespace sarlut::process {

/// Lets through one copy of each measurement, the soundest, so that a repeat counts as no new evidence. What
/// comes out, and in which order, does not depend on the order of the input's rows.
class RepeatFilter {
 public:
  /// No beacon can send two bursts within this time, and copies of one that was measured twice are closer.
  static constexpr std::chrono::milliseconds window{400};
  static constexpr std::size_t most_in_window = 5000;

  explicit RepeatFilter(std::function<void(const beacon::Burst&)> pass_on) : pass_on_(std::move(pass_on)) {}

  /// In order of time. Throws drivers::FileError for more than `most_in_window` different bursts at once.
  void add(beacon::Burst burst);
  void finish() { release_before(UtcTime::max()); }

  [[nodiscard]] std::int64_t repeats() const { return repeats_; }

 private:
  struct Earlier {
    bool operator()(const beacon::Burst& one, const beacon::Burst& other) const;
  };

  void release_before(UtcTime time);

  std::function<void(const beacon::Burst&)> pass_on_;
  std::set<beacon::Burst, Earlier> held_;
  std::int64_t repeats_ = 0;
};

}  // namespace sarlut::process
