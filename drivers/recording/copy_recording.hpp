#pragma once

#include <atomic>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "drivers/recording/source/annotation.hpp"
#include "drivers/recording/source/recording.hpp"

namespace sarlut::drivers {

struct CopyRequest {
  /// Its extension chooses the format: `.h5` or `.hdf5`; `.sigmf-meta` or `.sigmf-data`; or `.sigmf`.
  std::filesystem::path path;
  RecordingInfo info;  ///< What is to be said about the samples: the source's own, or more.
  /// If set, it is given each channel in turn as a recording of its own. What it reads is copied on the way,
  /// so that one reading serves both, even of a pipe.
  std::function<std::vector<Annotation>(Recording&)> annotate;
  bool replace = false;
  const std::atomic<bool>* stop = nullptr;  ///< Abandons the copy of a file, and ends that of a pipe.
};

struct CopyResult {
  std::vector<std::filesystem::path> files;
  std::int64_t rows = 0;
  std::size_t annotations = 0;
  std::string damage;  ///< The error that cut the source short, if any. All that precedes it was copied.
};

/// The files that a copy to `path` makes. Throws std::invalid_argument for an unknown extension.
[[nodiscard]] std::vector<std::filesystem::path> copy_targets(const std::filesystem::path& path);

/// Throws FileError if the copy would go over one of `info.files`, over another file without `replace`, or
/// into a format that cannot hold it.
void check_copy(const CopyRequest& request);

/// Writes every sample and gap of `source`. The files appear only when they are whole. Throws FileError.
CopyResult copy_recording(Recording& source, const CopyRequest& request);

}  // namespace sarlut::drivers
