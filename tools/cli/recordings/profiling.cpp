#include "tools/cli/recordings/profiling.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "drivers/system/file_error.hpp"
#include "drivers/system/pending_file.hpp"
#include "drivers/system/text_file.hpp"
#include "dsp/core/fft.hpp"

namespace sarlut::cli {

TraceFile::TraceFile(std::filesystem::path path) : path_(std::move(path)) {
  const std::string head = R"([{"name":"process_name","ph":"M","pid":1,"args":{"name":"sarlut"}})";
  std::string earlier(head.size(), '\0');
  if (std::filesystem::is_regular_file(path_) &&
      std::ifstream(path_).read(earlier.data(), std::ssize(earlier)).gcount() > 0 && earlier != head) {
    throw drivers::FileError(
        path_, "it exists and is not a trace file, so it is not overwritten; choose another name");
  }
  file_.open(path_);
  if (!(file_ << head)) {
    throw drivers::FileError(path_, std::strerror(errno));
  }
}

void TraceFile::add(const receive::NodeRun& run) {
  using Microseconds = std::chrono::duration<double, std::micro>;
  const std::scoped_lock lock(mutex_);
  const std::size_t thread =
      threads_.try_emplace(std::this_thread::get_id(), threads_.size() + 1).first->second;
  file_
      << ",\n"
      << fmt::format(
             R"({{"name":"{}","ph":"X","pid":1,"tid":{},"ts":{:.1f},"dur":{:.1f},"args":{{"channel":{}}}}})",
             run.node, thread, Microseconds(run.start - start_).count(),
             Microseconds(run.end - run.start).count(), run.channel);
}

void TraceFile::close() {
  file_ << "]\n";
  file_.close();
  if (!file_) {
    throw drivers::FileError(path_, std::strerror(errno));
  }
}

void load_wisdom(const std::filesystem::path& path) {
  if (!dsp::measure_plans(std::filesystem::exists(path) ? drivers::read_text_file(path) : "")) {
    throw drivers::FileError(
        path, "it is no wisdom file of this version of FFTW; remove it, and it will be made again");
  }
}

void save_wisdom(const std::filesystem::path& path) { drivers::write_whole_file(path, dsp::plan_wisdom()); }

}  // namespace sarlut::cli
