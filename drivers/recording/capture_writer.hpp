#pragma once

#include <filesystem>
#include <memory>
#include <span>

#include "drivers/recording/source/annotation.hpp"
#include "drivers/recording/source/recording.hpp"

namespace sarlut::drivers {

/// Writes a capture of version 1, block by block. Every failure is a FileError.
class CaptureWriter {
 public:
  /// Takes the station, orbits, reference beacons and channels from `info`, and replaces any file at `path`.
  /// A file that is `readable_meanwhile` (HDF5's SWMR) takes no annotations.
  CaptureWriter(const std::filesystem::path& path, const RecordingInfo& info,
                bool readable_meanwhile = false);
  CaptureWriter(const CaptureWriter&) = delete;
  CaptureWriter& operator=(const CaptureWriter&) = delete;
  ~CaptureWriter();

  /// Adds whole rows in the channel's `format`. Captures have no `uint8`, so it is stored as int16, 2x - 255.
  void append(std::size_t channel, std::span<const std::byte> rows);
  /// Notes that samples were lost before the channel's next row.
  void skip(std::size_t channel, std::int64_t lost_rows);
  /// Adds the table `bursts` to the channel, once, unless there are none.
  void annotate(std::size_t channel, const std::vector<Annotation>& bursts);
  /// Makes what was appended so far survive the end of the process.
  void flush();
  /// Finishes the file. The destructor does so too, but cannot report a failure.
  void close();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace sarlut::drivers
