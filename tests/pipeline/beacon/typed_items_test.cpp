#include <gmock/gmock.h>

#include "pipeline/beacon/message/decoded.hpp"
#include "pipeline/beacon/message/typed_hex.hpp"

namespace sarlut::beacon {
namespace {

std::vector<std::string> digits_of_items(std::string_view text) {
  std::vector<std::string> items = typed_items(text);
  std::ranges::transform(items, items.begin(), typed_hex_digits);
  return items;
}

TEST(TypedItems, TwoIdentitiesNeverBecomeOneMessage) {
  for (const char* text : {"ADCD00800440401 58C7C91A42FFBFF", "ADCD0 08004 40401\r\n58C7C 91A42 FFBFF\r\n",
                           "ADCD0 08004 40401, 58C7C 91A42 FFBFF", "ADCD00800440401;58C7C91A42FFBFF",
                           "HEX ID: ADCD0 08004 40401 Hex ID 58C7C 91A42 FFBFF"}) {
    EXPECT_THAT(digits_of_items(text), testing::ElementsAre("ADCD00800440401", "58C7C91A42FFBFF")) << text;
    EXPECT_THROW((void)decode_typed(text), std::invalid_argument) << text;
  }
}

TEST(TypedItems, LabelsAndGroupsLeaveOneItem) {
  for (const char* text : {"HEX ID: ADCD00800440401", "15 hex id=ADCD0 08004 40401", "ADCD0\n08004\n40401"}) {
    EXPECT_EQ(decode_typed(text).identity.hex_id, "ADCD00800440401") << text;
  }
  EXPECT_THAT(digits_of_items("FFFE2F AC63E48D2197A5D2EE07B4FFFFFFFF"), testing::SizeIs(1));
  EXPECT_THAT(digits_of_items("AC63E 48D21 97A5D 2EE07 B4FFF FFFFF"), testing::SizeIs(1));
}

}  // namespace
}  // namespace sarlut::beacon
