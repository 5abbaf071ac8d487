#pragma once

#include <condition_variable>
#include <deque>
#include <filesystem>
#include <mutex>
#include <set>

#include "pipeline/event/event.hpp"
#include "pipeline/process/batch/part.hpp"

namespace sarlut::batch {

struct Campaign {
  std::vector<std::filesystem::path> recordings;
  Method method;
  double part_s = 0.0;
  std::size_t pictured_channels = 0;
  std::filesystem::path store;  ///< The folder of finished parts.
  std::string settings;         ///< All that the results depend on, besides the recordings.
  /// Likewise the orbits and the station's place, on which only the reception of a downlink depends.
  std::string geometry;
};

struct Task {
  Part part;
  std::filesystem::path file;  ///< Where its result is stored. It is named after all that decides the result.
};

struct Tally {
  std::size_t received = 0;
  std::size_t reused = 0;
  std::size_t repeated = 0;  ///< With a longer lead-in.
};

/// A file's name, size and time of change.
[[nodiscard]] std::string stamp_of(const std::filesystem::path& path);

/// Cuts recordings into parts, hands out those that are not stored yet, and plays the results back in order.
/// Any threads may take and complete tasks, while one replays.
class Coordinator {
 public:
  explicit Coordinator(Campaign campaign);

  /// Empty if there is nothing to do for now; a replay may still ask for more, until `closed`.
  [[nodiscard]] std::optional<Task> take();
  void complete(const Task& task, std::string_view packed_result);

  /// Stands in for `graph::receive` on one of the recordings, and waits for its parts.
  receive::Report replay(std::size_t recording, const drivers::RecordingInfo& info, const EventSink& sink);

  /// No more is wanted, or no more can be done, for the reason given.
  void close(const std::optional<std::string>& failure = {});
  [[nodiscard]] const std::atomic<bool>& closed() const { return closed_; }
  [[nodiscard]] std::optional<std::string> failure() const;
  [[nodiscard]] Tally tally() const;

 private:
  struct Plan {
    std::vector<Part> parts;
    std::string stamps;
    std::optional<std::string> error;
  };

  // These three need the lock.
  void plan_next();
  [[nodiscard]] Task task_of(const Plan& plan, const Part& part) const;
  void enqueue(const Task& task, bool urgent);

  /// Empty once the run is closed or interrupted.
  std::optional<PartResult> await(const Plan& plan, const Part& part);
  std::optional<PartResult> await_continuation(const Plan& plan, Part part,
                                               std::optional<std::uint64_t> memory);

  const Campaign campaign_;
  std::atomic<bool> closed_ = false;
  mutable std::mutex mutex_;  ///< Guards all below.
  std::condition_variable changed_;
  calibration::OrbitCatalogue orbits_;
  std::size_t channels_ = 0;
  std::deque<Plan> plans_;  ///< Of the recordings opened so far. A plan never changes or moves.
  std::deque<Task> queue_;
  std::set<std::filesystem::path> unfinished_;
  Tally tally_;
  std::optional<std::string> failure_;
};

}  // namespace sarlut::batch
