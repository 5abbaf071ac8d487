#include "drivers/system/log.hpp"

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>

#include <atomic>
#include <cctype>
#include <cstdlib>
#include <map>
#include <mutex>
#include <optional>

#include "calibration/base/escape.hpp"
#include "drivers/system/host_clock.hpp"

namespace sarlut::drivers {
namespace {

class RateLimit {
 public:
  /// Empty if the line is to be left out. Otherwise, how many like it were.
  std::optional<int> admit(std::string line) {
    constexpr std::size_t most_kinds = 1000;
    std::erase_if(line, [](unsigned char sign) { return std::isdigit(sign) != 0; });
    const std::scoped_lock lock(mutex_);
    if (kinds_.size() == most_kinds) {
      kinds_.clear();
    }
    Minute& minute = kinds_[line];
    if (host_seconds() >= minute.end_s) {
      return std::max(std::exchange(minute, {host_seconds() + 60.0, 1}).lines - most_like_lines, 0);
    }
    return ++minute.lines <= most_like_lines ? std::optional(0) : std::nullopt;
  }

 private:
  struct Minute {
    double end_s = 0.0;
    int lines = 0;
  };
  std::mutex mutex_;
  std::map<std::string, Minute> kinds_;
};

// Neither this nor the logger is ever destroyed, since a thread that hangs in a driver may outlive `main`.
std::atomic<RateLimit*> service_rate_limit = nullptr;

void write_log(spdlog::level::level_enum level, std::string_view label, std::string_view text) {
  const std::string line = std::string(label) + plain_text(text);
  RateLimit* limit = service_rate_limit;
  if (const auto left_out = limit != nullptr ? limit->admit(line) : 0; left_out == 0) {
    logger().log(level, line);
  } else if (left_out) {
    logger().log(level, "{} ({} more like this were left out)", line, *left_out);
  }
}

}  // namespace

spdlog::logger& logger() {
  static spdlog::logger* const one = [] {
    auto* made = new spdlog::logger("sarlut", std::make_shared<spdlog::sinks::stderr_sink_mt>());
    made->set_pattern("%n: %v");
    const char* wanted = std::getenv("SARLUT_LOG");
    const auto level = spdlog::level::from_str(wanted != nullptr ? wanted : "info");
    made->set_level(level <= spdlog::level::err ? level : spdlog::level::info);
    return made;
  }();
  return *one;
}

void log_info(std::string_view text) { write_log(spdlog::level::info, "", text); }
void log_warning(std::string_view text) { write_log(spdlog::level::warn, "warning: ", text); }
void log_error(std::string_view text) { write_log(spdlog::level::err, "", text); }

void log_as_service() {
  logger().set_pattern("%Y-%m-%dT%H:%M:%SZ %v", spdlog::pattern_time_type::utc);
  static auto* const limit = new RateLimit;
  service_rate_limit = limit;
}

}  // namespace sarlut::drivers
