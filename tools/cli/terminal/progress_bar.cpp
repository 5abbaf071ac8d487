#include "tools/cli/terminal/progress_bar.hpp"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <utility>

#include "calibration/base/escape.hpp"
#include "tools/cli/terminal/command_line.hpp"

namespace sarlut::cli {

ProgressBar::ProgressBar() : on_terminal_(isatty(STDERR_FILENO) == 1) {}

bool ProgressBar::due() const { return on_terminal_ && std::chrono::steady_clock::now() >= next_draw_; }

void ProgressBar::draw(std::optional<double> share, const std::string& text) {
  constexpr int bar_columns = 24;
  std::string line = plain_text(text);
  if (share) {
    const double done = std::clamp(*share, 0.0, 1.0);
    line =
        fmt::format("[{:.<{}}] {:3.0f} %  {}", std::string(static_cast<std::size_t>(done * bar_columns), '#'),
                    bar_columns, 100.0 * done, line);
  }
  winsize size{};
  const int columns = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 1 ? size.ws_col : 80;
  std::fputs(fmt::format("\r{:.{}}\x1b[K", line, columns - 1).c_str(), stderr);
  drawn_ = true;
  next_draw_ = std::chrono::steady_clock::now() + std::chrono::milliseconds(100);
}

void ProgressBar::clear() {
  if (std::exchange(drawn_, false)) {
    std::fputs("\r\x1b[K", stderr);
  }
}

}  // namespace sarlut::cli
