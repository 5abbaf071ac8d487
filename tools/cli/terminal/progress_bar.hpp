#pragma once

#include <chrono>
#include <optional>
#include <string>

namespace sarlut::cli {

/// One line on standard error that is drawn over and over. It draws nothing unless that is a terminal.
class ProgressBar {
 public:
  ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { clear(); }

  /// Whether it is time for `draw`.
  [[nodiscard]] bool due() const;
  /// `share` is from 0 to 1, or empty where the end is unknown.
  void draw(std::optional<double> share, const std::string& text);
  /// Before anything else is printed.
  void clear();

 private:
  bool on_terminal_;
  bool drawn_ = false;
  std::chrono::steady_clock::time_point next_draw_;
};

}  // namespace sarlut::cli
