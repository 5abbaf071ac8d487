#include "tools/cli/command_line.hpp"

int main(int argc, char** argv) {
  sarlut::cli::CommandLine command_line;
  return command_line.run(argc, argv);
}
