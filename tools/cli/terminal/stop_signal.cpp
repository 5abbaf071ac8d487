#include "tools/cli/terminal/stop_signal.hpp"

#include <csignal>

namespace sarlut::cli {

namespace {

std::atomic<int> received_stop_signal{0};

}  // namespace

int stop_signal_number() { return received_stop_signal; }

const std::atomic<bool>& stop_on_signal() {
  static std::atomic<bool> stop{false};
  struct sigaction action {};
  action.sa_handler = [](int signal) {
    received_stop_signal = signal;
    stop = true;
  };
  action.sa_flags = SA_RESETHAND | SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  return stop;
}

}  // namespace sarlut::cli
