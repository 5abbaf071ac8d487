#include <gmock/gmock.h>

#include "calibration/base/position.hpp"

namespace sarlut {
namespace {

TEST(Position, IsReadAsPeopleTypeIt) {
  for (const char* text : {"-8.5,-34.25", "-8.5 -34.25", " -8,5; -34,25", "-8,5, -34,25", "8.5S 34.25W",
                           "8.5s, 34.25w", "08 30.0 S  034 15.0 W", "8°30'S 34°15'00\"W", "S8.5 W34.25",
                           "08-30S 034-15W", "08-30.0 S / 034-15-00 W"}) {
    const Site point = parse_position(text);
    EXPECT_DOUBLE_EQ(point.lat_deg, -8.5) << text;
    EXPECT_DOUBLE_EQ(point.lon_deg, -34.25) << text;
  }
}

TEST(Position, ASignTogetherWithALetterIsRefused) {
  for (const char* text : {"-10.3 S 41.1 W", "10.3 S -41.1 W", "-10.3 N, 41.1 E", "+10.3 S 41.1 W",
                           "\u201310.3 S 41.1 W", "-10 18.0 S 041 06.0 W", "-10,3 S; 41,1 W"}) {
    EXPECT_THAT([&] { (void)parse_position(text); },
                testing::ThrowsMessage<std::invalid_argument>(testing::HasSubstr("not both")))
        << text;
  }
  EXPECT_THROW((void)parse_site("+10.3 S, 41.1 W"), std::invalid_argument);
  EXPECT_EQ(parse_position("10.5 S, -41.5"), (Site{-10.5, -41.5}));
}

TEST(Position, ACommaMarksDecimalsOrTheHeightAsTheCallerSays) {
  EXPECT_EQ(parse_position("-8,5, 34"), (Site{-8.5, 34}));
  EXPECT_EQ(parse_site("-8,5, 34"), (Site{-8, 5, 34}));
  EXPECT_EQ(parse_site("8.5°S, 350, 12 m"), (Site{-8.5, -10, 12}));
  for (const char* text :
       {"-8,5", "1.5, 350.5", "nan, 1", "1.5", "08+30S 034+15W", "8°-30'S 34°W", "S-8.5 W34"}) {
    EXPECT_THROW((void)parse_position(text), std::invalid_argument) << text;
  }
  for (const char* text : {"43 1,210", "-8.5S,34", "1", "1,2,3,4"}) {
    EXPECT_THROW((void)parse_site(text), std::invalid_argument) << text;
  }
}

}  // namespace
}  // namespace sarlut
