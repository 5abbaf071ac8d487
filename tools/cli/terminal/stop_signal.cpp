#include "tools/cli/terminal/stop_signal.hpp"

#include <csignal>

namespace sarlut::cli {

const std::atomic<bool>& stop_on_signal() {
  static std::atomic<bool> stop{false};
  struct sigaction action {};
  action.sa_handler = [](int /*signal*/) { stop = true; };
  action.sa_flags = SA_RESETHAND | SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  return stop;
}

}  // namespace sarlut::cli
