#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "drivers/store/sqlite.hpp"
#include "pipeline/beacon/burst_json.hpp"

namespace sarlut::process {

/// Puts any number of bursts in order of time, in bounded memory. More than `most_in_memory` go to a
/// temporary database, which sorts on the disk. Its failures are drivers::FileError.
class BurstSorter {
 public:
  static constexpr std::size_t most_in_memory = 4096;

  /// The bursts' channels are from `channels`, which must outlive it.
  explicit BurstSorter(beacon::ChannelPool& channels) : channels_(channels) {}

  void add(beacon::Burst burst);
  /// Once, after the last `add`. It stops early when `take` returns false.
  void take_in_order(const std::function<bool(beacon::Burst)>& take);

 private:
  void spill();

  beacon::ChannelPool& channels_;
  std::vector<beacon::Burst> in_memory_;
  std::optional<drivers::sqlite::Database> database_;
};

}  // namespace sarlut::process
