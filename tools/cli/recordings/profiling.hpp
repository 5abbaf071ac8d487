#pragma once

#include <chrono>
#include <filesystem>
#include <fstream>
#include <map>
#include <mutex>
#include <thread>

#include "pipeline/graph/receiver.hpp"

namespace sarlut::cli {

/// A timeline in the Trace Event format, which Perfetto opens. Any thread may add to it.
class TraceFile {
 public:
  /// Throws FileError, as does `close`. It writes over no file but an earlier trace.
  explicit TraceFile(std::filesystem::path path);

  void add(const receive::NodeRun& run);
  void close();

 private:
  std::filesystem::path path_;
  std::mutex mutex_;
  std::ofstream file_;
  std::map<std::thread::id, std::size_t> threads_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// From now on FFTW measures its plans, starting from those in the file, if it exists. Both throw FileError.
void load_wisdom(const std::filesystem::path& path);
void save_wisdom(const std::filesystem::path& path);

}  // namespace sarlut::cli
