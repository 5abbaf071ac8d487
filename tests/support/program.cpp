#include "tests/support/program.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <stdexcept>
#include <utility>

namespace sarlut::test {

RunningProgram::RunningProgram(std::vector<std::string> arguments, const std::vector<std::string>& launcher) {
  std::signal(SIGPIPE, SIG_IGN);  // The program may end before it has read its input.
  arguments.insert(arguments.begin(), SARLUT_PROGRAM);
  arguments.insert(arguments.begin(), launcher.begin(), launcher.end());
  std::vector<char*> argv;
  argv.reserve(arguments.size() + 1);
  for (std::string& argument : arguments) {
    argv.push_back(argument.data());
  }
  argv.push_back(nullptr);

  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) {
    throw std::runtime_error("cannot make a pipe");
  }
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[0], STDIN_FILENO);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, (folder_ / "out").c_str(), O_WRONLY | O_CREAT,
                                   0600);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, (folder_ / "err").c_str(), O_WRONLY | O_CREAT,
                                   0600);
  const int error = posix_spawnp(&process_, argv[0], &actions, nullptr, argv.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  close(ends[0]);
  input_ = ends[1];
  if (error != 0) {
    throw std::runtime_error("cannot start " + arguments[0]);
  }
}

RunningProgram::~RunningProgram() {
  if (process_ != 0) {
    signal(SIGKILL);
    waitpid(process_, nullptr, 0);
  }
  if (input_ >= 0) {
    close(input_);
  }
}

void RunningProgram::feed(std::string_view input) const {
  while (!input.empty()) {
    const ssize_t written = write(input_, input.data(), input.size());
    if (written < 0) {
      return;
    }
    input.remove_prefix(written);
  }
}

void RunningProgram::signal(int number) const { kill(process_, number); }

std::string RunningProgram::output_so_far() const { return read_file(folder_ / "out"); }

Outcome RunningProgram::wait() {
  int status = 0;
  waitpid(std::exchange(process_, 0), &status, 0);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), output_so_far(),
          read_file(folder_ / "err")};
}

Outcome RunningProgram::finish() {
  close(std::exchange(input_, -1));
  return wait();
}

Outcome run_sarlut(std::vector<std::string> arguments, std::string_view input) {
  RunningProgram program(std::move(arguments));
  program.feed(input);
  return program.finish();
}

}  // namespace sarlut::test
