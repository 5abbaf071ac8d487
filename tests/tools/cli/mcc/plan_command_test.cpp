#include <gmock/gmock.h>

#include "tests/support/program.hpp"

namespace sarlut::cli {
namespace {

TEST(PlanCommand, PrintsWaypointsWritesFilesAndNamesABadOption) {
  const test::ScratchFolder folder;
  std::vector<std::string> words{"plan",   "--position", "8.5S 33W", "--fix",         "confidence-4",
                                 "--unit", "12/2",       "--gpx",    folder / "a.gpx"};
  const test::Outcome refused = test::run_sarlut(words);
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, testing::HasSubstr("--object: "));
  words.insert(words.end(), {"--sweep-width-nm", "1"});
  EXPECT_THAT(test::run_sarlut(words).out, testing::HasSubstr("08 30.00 S  033 00.00 W"));
  EXPECT_THAT(test::read_file(folder / "a.gpx"),
              testing::HasSubstr("<wpt lat=\"-8.500000\" lon=\"-33.000000\">"));
}

}  // namespace
}  // namespace sarlut::cli
