#pragma once

#include <array>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "calibration/base/utc.hpp"
#include "pipeline/locate/results/solution.hpp"

namespace sarlut::output {

enum class ChangeKind { gained, lost, changed, moved };
constexpr auto names_of(ChangeKind /*kind*/) { return std::array{"gained", "lost", "changed", "moved"}; }

enum class Subject { beacon, position, burst };
constexpr auto names_of(Subject /*kind*/) { return std::array{"beacon", "position", "burst"}; }

/// One difference between two runs.
struct Change {
  Subject subject = Subject::burst;
  ChangeKind kind = ChangeKind::gained;
  std::string hex_id;
  UtcTime time;
  std::string source;  ///< A burst's channel, or a position's method.
  std::string old_message;
  std::string new_message;
  std::optional<locate::Position> old_position;
  std::optional<locate::Position> new_position;
  bool sides_swapped = false;  ///< The new A is the old B.

  /// Of a position that has moved.
  [[nodiscard]] double distance_km() const;
};

struct Comparison {
  struct Totals {
    std::int64_t in_old = 0;
    std::int64_t in_new = 0;
  };
  std::array<Totals, 3> totals;  ///< By subject.
  std::vector<Change>
      changes;  ///< By subject; within each, losses first, and the furthest moves before others.
  std::vector<std::string> warnings;
};

/// What the second output folder has gained, lost and moved against the first. A position is a beacon's last
/// solution of a pass, or of a stretch of MEO transmissions. Throws drivers::FileError.
[[nodiscard]] Comparison compare_runs(const std::filesystem::path& old_folder,
                                      const std::filesystem::path& new_folder, double least_move_km);

/// The totals, and up to `most_listed` changes of each subject.
[[nodiscard]] std::string comparison_text(const Comparison& comparison, std::size_t most_listed);

/// One line of JSON.
[[nodiscard]] std::string change_record(const Change& change);

}  // namespace sarlut::output
