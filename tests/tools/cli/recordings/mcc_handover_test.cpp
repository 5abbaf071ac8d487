#include <gmock/gmock.h>

#include "tests/support/program.hpp"

namespace sarlut::test {
namespace {

TEST(MccHandover, TellsOfEveryAlertThatDoesNotReachTheMcc) {
  const ScratchFolder folder;
  write_file(folder / "mcc.db", std::string(8192, 'x'));
  const Outcome outcome =
      run_sarlut({"locate", "-", "--link", "direct", "--out", folder / "out", "--mcc-db", folder / "mcc.db"},
                 "hex_id\ttime\tfrequency_hz\nD8CE00000400000\t2026-04-27 12:00:00.00000\t406037000.5\n"
                 "D8CE00000800000\t2026-04-27 12:00:10.00000\t406037000.5\n");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err, testing::HasSubstr("mcc.db: file is not a database"));
  EXPECT_THAT(outcome.err, testing::HasSubstr("message 1, a SIT 122, did not reach the MCC"));
  EXPECT_THAT(outcome.err, testing::HasSubstr("message 2, a SIT 122, did not reach the MCC"));
}

}  // namespace
}  // namespace sarlut::test
