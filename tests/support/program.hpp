#pragma once

#include <sys/types.h>

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "tests/support/files.hpp"

namespace sarlut::test {

struct Outcome {
  int status = 0;  ///< The exit status, or 128 plus the signal that ended the program.
  std::string out;
  std::string err;
};

/// The built `sarlut`, running with a pipe on its standard input.
class RunningProgram {
 public:
  /// `launcher` is a command that goes before the program's name.
  explicit RunningProgram(std::vector<std::string> arguments, const std::vector<std::string>& launcher = {});
  RunningProgram(const RunningProgram&) = delete;
  RunningProgram& operator=(const RunningProgram&) = delete;
  ~RunningProgram();

  void feed(std::string_view input) const;
  void signal(int number) const;
  [[nodiscard]] std::string output_so_far() const;
  /// Waits for the end, with standard input still open.
  Outcome wait();
  /// Closes standard input and waits for the end.
  Outcome finish();

 private:
  ScratchFolder folder_;
  pid_t process_ = 0;
  int input_ = -1;
};

Outcome run_sarlut(std::vector<std::string> arguments, std::string_view input = {});

}  // namespace sarlut::test
