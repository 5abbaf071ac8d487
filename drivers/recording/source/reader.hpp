#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "drivers/recording/source/encoding.hpp"
#include "drivers/recording/source/recording.hpp"

namespace sarlut::drivers {

inline constexpr std::size_t max_channels = 256;
/// Bounds every count of rows that a header may claim, so that sums of them cannot overflow.
inline constexpr std::int64_t max_rows = std::int64_t{1} << 52;

/// Rows that follow each other both in the file and in time.
struct Extent {
  std::int64_t first_index = 0;  ///< As in `SampleRun`.
  std::int64_t rows = 0;
  std::int64_t first_row = 0;  ///< Counted from `source`.
  std::int64_t source =
      0;  ///< The format's own note of where the rows are: a byte offset or a file's number.
};

/// What all formats share: it walks each channel's extents, and converts the rows that the format fetches.
class Reader : public Recording {
 public:
  Reader(const std::filesystem::path& path, std::string container);

  [[nodiscard]] const RecordingInfo& info() const final { return info_; }
  SampleRun read(std::size_t channel, std::span<std::byte> buffer) final;
  std::optional<ClaimedRun> claim(std::size_t channel, std::size_t most_rows) final;

  /// For completing the description before reading starts.
  [[nodiscard]] RecordingInfo& description() { return info_; }
  /// Adds a channel, and fills in what its layout and extents say about it. The extents are in order of time.
  void add_channel(ChannelInfo channel, const RowLayout& layout, std::vector<Extent> extents);
  /// The channel's rows that are still to be read.
  [[nodiscard]] std::span<const Extent> unread(std::size_t channel) const;
  /// Passes over stored rows without reading them.
  void skip(std::size_t channel, std::int64_t rows);
  void swap_iq() { swap_iq_ = true; }
  /// Adds a warning unless it is there already.
  void warn(const std::string& warning);
  /// Throws a FileError that names the recording.
  [[noreturn]] void fail(const std::string& cause) const;

  bool takes_format_option = false;  ///< The user's word on the sample type counts for this kind of file.

 protected:
  /// Copies stored rows from the start of `extent` and returns how many, which is 0 only at the end of a
  /// pipe.
  virtual std::size_t fetch(std::size_t channel, const Extent& extent, std::span<std::byte> stored) = 0;
  /// Where one or more of the stored rows from the start of `extent` lie, if a file holds them as they are.
  virtual std::optional<FilePiece> locate(std::size_t /*channel*/, const Extent& /*extent*/) {
    return std::nullopt;
  }
  /// How many rows at the start of `extent` only stand in for samples that were lost.
  virtual std::int64_t filled_rows(std::size_t /*channel*/, const Extent& /*extent*/) { return 0; }

 private:
  struct Cursor {
    RowLayout layout;
    std::vector<Extent> extents;  ///< What has been read is taken off them.
    std::size_t next = 0;
  };

  RecordingInfo info_;
  std::vector<Cursor> cursors_;
  std::vector<std::byte> unconverted_;
  bool swap_iq_ = false;
};

struct RecordingOverrides;

/// `open_recording`, for those who move about in the recording.
[[nodiscard]] std::unique_ptr<Reader> open_reader(const std::filesystem::path& path,
                                                  const RecordingOverrides& overrides);

}  // namespace sarlut::drivers
