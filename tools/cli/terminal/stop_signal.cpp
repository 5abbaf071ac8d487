#include "tools/cli/terminal/stop_signal.hpp"

#include <unistd.h>

#include <csignal>
#include <ctime>
#include <string_view>

namespace sarlut::cli {
namespace {

std::atomic<bool> stop_is_asked{false};
std::atomic<int> received_stop_signal{0};
timer_t stop_deadline{};

/// The timer fires again in case standard error is stuck too.
constexpr itimerspec time_to_stop{.it_interval = {0, 200'000'000}, .it_value = {4, 400'000'000}};

void on_stop_signal(int number) {
  received_stop_signal = number;
  stop_is_asked = true;
  if (number == SIGTERM) {
    timer_settime(stop_deadline, 0, &time_to_stop, nullptr);
  }
}

void on_stop_deadline(int /*number*/) {
  static std::atomic_flag told;
  if (!told.test_and_set()) {
    constexpr std::string_view line =
        "sarlut: could not finish in the time that SIGTERM allows, and ends here\n";
    [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, line.data(), line.size());
  }
  _exit(128 + SIGTERM);
}

void handle_signal(int number, void (*handler)(int), unsigned flags) {
  struct sigaction action {};
  action.sa_handler = handler;
  action.sa_flags = static_cast<int>(flags);
  sigaction(number, &action, nullptr);
}

}  // namespace

int stop_signal_number() { return received_stop_signal; }

const std::atomic<bool>& stop_on_signal() {
  static std::atomic_flag installed;
  if (!installed.test_and_set()) {
    sigevent deadline{};
    deadline.sigev_notify = SIGEV_SIGNAL;
    deadline.sigev_signo = SIGRTMIN;
    handle_signal(SIGRTMIN, on_stop_deadline, SA_NODEFER);
    handle_signal(SIGINT, on_stop_signal, SA_RESETHAND | SA_RESTART);
    // Without a timer SIGTERM keeps its usual effect, and ends the program at once.
    if (timer_create(CLOCK_MONOTONIC, &deadline, &stop_deadline) == 0) {
      handle_signal(SIGTERM, on_stop_signal, SA_RESETHAND | SA_RESTART);
    }
  }
  return stop_is_asked;
}

}  // namespace sarlut::cli
