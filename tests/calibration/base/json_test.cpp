#include <gmock/gmock.h>

#include "calibration/base/json.hpp"

namespace sarlut {
namespace {

TEST(CompactJson, WritesShortNumbersAndOnlyValidText) {
  const Json json{{"numbers", {5.0, 0.1 + 0.2, -0.0, std::nan(""), HUGE_VAL, 7}}, {"\xFF", Json::object()}};
  EXPECT_EQ(compact_json(json), R"({"numbers":[5,0.30000000000000004,-0,null,null,7],"�":{}})");
  EXPECT_EQ(compact_json(with_twelve_digits(json)), R"({"numbers":[5,0.3,0,null,null,7],"�":{}})");
}

}  // namespace
}  // namespace sarlut
