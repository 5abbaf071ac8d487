#include <gmock/gmock.h>
#include <sys/stat.h>

#include <csignal>
#include <fstream>

#include "tests/support/program.hpp"

namespace sarlut::test {
namespace {

/// Opening a named pipe to write waits until the program has opened it, and so has set up its signals.
TEST(Sigterm, EndsACommandThatWaitsForEver) {
  const ScratchFolder folder;
  const std::filesystem::path orbits = folder / "orbits.tle";
  ASSERT_EQ(mkfifo(orbits.c_str(), 0600), 0);
  RunningProgram program({"process", fixture("recordings/capture-version-1.h5"), "--orbits", orbits});
  const std::ofstream silent(orbits);
  program.signal(SIGTERM);
  const Outcome outcome = program.wait();
  EXPECT_EQ(outcome.status, 128 + SIGTERM);
  EXPECT_THAT(outcome.err, testing::HasSubstr("SIGTERM"));
}

}  // namespace
}  // namespace sarlut::test
