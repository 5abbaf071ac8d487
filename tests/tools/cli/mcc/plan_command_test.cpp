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

TEST(PlanCommand, ShowsItsWorkingAndWritesEachUnitsFiles) {
  const test::ScratchFolder folder;
  std::vector<std::string> words{"plan",
                                 "--position=-13.5,-44.2",
                                 "--craft",
                                 "single_engine",
                                 "--sweep-width-nm",
                                 "1.4",
                                 "--unit",
                                 "120/3",
                                 "--unit",
                                 "120/3",
                                 "--terrain-factor",
                                 "0.5",
                                 "--unit-files",
                                 folder / "units"};
  EXPECT_THAT(test::run_sarlut(words).out, testing::ContainsRegex("terrain correction +fw +0.50; 0.50"));
  EXPECT_THAT(test::read_file(folder / "units/A1-U1.gpx"), testing::HasSubstr("A1-U1-CSP"));
  EXPECT_THAT(test::read_file(folder / "units/A1-U2.kml"), testing::HasSubstr("A1-U2-CSP"));
  words.insert(words.end(), {"--wind-kt", "20"});
  EXPECT_THAT(test::run_sarlut(words).err,
              testing::HasSubstr("--wind-kt: used only for a visual search at sea"));
  words[1] = "--position=-10.3 S 41.1 W";
  EXPECT_THAT(test::run_sarlut(words).err, testing::HasSubstr("--position: give a sign or a letter"));
}

}  // namespace
}  // namespace sarlut::cli
