#pragma once

#include <fmt/format.h>
#include <spdlog/logger.h>
#include <spdlog/sinks/ringbuffer_sink.h>

#include "drivers/system/log.hpp"

namespace sarlut::test {

/// Takes the log's lines from standard error while it lives.
class CapturedLog {
 public:
  CapturedLog() : before_(std::exchange(drivers::logger().sinks(), {lines_})) { lines_->set_pattern("%v"); }
  CapturedLog(const CapturedLog&) = delete;
  CapturedLog& operator=(const CapturedLog&) = delete;
  ~CapturedLog() { drivers::logger().sinks() = before_; }

  [[nodiscard]] std::string text() const { return fmt::to_string(fmt::join(lines_->last_formatted(), "")); }

 private:
  std::shared_ptr<spdlog::sinks::ringbuffer_sink_mt> lines_ =
      std::make_shared<spdlog::sinks::ringbuffer_sink_mt>(10'000);
  std::vector<spdlog::sink_ptr> before_;
};

}  // namespace sarlut::test
