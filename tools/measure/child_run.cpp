#include "tools/measure/child_run.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <fstream>
#include <stdexcept>

namespace sarlut::measure {

RunCost run_child(std::vector<std::string> command, const std::filesystem::path& log) {
  std::vector<char*> arguments;
  arguments.reserve(command.size() + 1);
  for (std::string& word : command) {
    arguments.push_back(word.data());
  }
  arguments.push_back(nullptr);

  const auto start = std::chrono::steady_clock::now();
  // Not posix_spawn, after which the child's peak memory would start at this process's peak.
  const pid_t child = fork();
  if (child == 0) {
    if (const int nowhere = open("/dev/null", O_WRONLY); nowhere >= 0) {
      dup2(nowhere, STDOUT_FILENO);
    }
    if (const int errors = open(log.c_str(), O_WRONLY | O_CREAT | O_TRUNC, 0600); errors >= 0) {
      dup2(errors, STDERR_FILENO);
    }
    execvp(arguments.front(), arguments.data());
    _exit(127);
  }
  int status = 0;
  rusage usage{};
  if (child < 0 || wait4(child, &status, 0, &usage) < 0 || status != 0) {
    std::ifstream errors(log);
    std::string last;
    for (std::string line; std::getline(errors, line);) {
      last = ": " + line;
    }
    throw std::runtime_error(fmt::format("this failed: {}{}", fmt::join(command, " "), last));
  }
  const auto seconds = [](timeval time) { return time.tv_sec + time.tv_usec * 1e-6; };
  return {seconds(usage.ru_utime) + seconds(usage.ru_stime),
          std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(),
          usage.ru_maxrss / 1024.0};
}

}  // namespace sarlut::measure
