#pragma once

#include <memory>
#include <vector>

#include "drivers/recording/source/reader.hpp"

namespace sarlut::drivers {

/// On a recording's own clock, which counts from 1970 if it has no start.
struct TimeSpan {
  UtcTime from;
  UtcTime until;
};

/// The samples of a recording that lie within some spans of time. Each channel starts with the first span,
/// and what lies between the spans becomes gaps, so every sample keeps its time. It reads no more of a file
/// than that.
class CutRecording final : public Recording {
 public:
  /// The spans may overlap, and be in any order. Throws FileError if they hold none of the samples.
  CutRecording(std::unique_ptr<Reader> source, std::vector<TimeSpan> spans);

  [[nodiscard]] const RecordingInfo& info() const override { return info_; }
  SampleRun read(std::size_t channel, std::span<std::byte> buffer) override;
  std::optional<ClaimedRun> claim(std::size_t channel, std::size_t most_rows) override;

 private:
  /// In the source's sample indices.
  struct Piece {
    std::int64_t first = 0;
    std::int64_t end = 0;
  };
  struct Cursor {
    std::vector<Piece> pieces;
    std::size_t next = 0;
  };

  /// Passes over the stored rows before an index. Returns the index of the next one.
  std::int64_t skip_to(std::size_t channel, std::int64_t index, std::span<std::byte> scratch);

  /// Skips to the next piece where need be, and returns how many of its rows are left; none at the end.
  std::size_t wanted_rows(std::size_t channel, std::span<std::byte> scratch);

  std::unique_ptr<Reader> source_;
  RecordingInfo info_;
  std::vector<Cursor> cursors_;
};

}  // namespace sarlut::drivers
