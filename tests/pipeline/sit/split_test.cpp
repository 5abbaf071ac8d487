#include <gtest/gtest.h>

#include <algorithm>
#include "pipeline/sit/text.hpp"

namespace sarlut::sit {
namespace {

TEST(SplitMessages, AFloodOfScrapsStaysTogetherAndHidesNoMessage) {
  const std::string message = "/00012 00000/7100/26 117 1200\n/915/7100\n/TEXT\nQQQQ\n/LASSIT\n/ENDMSG\n";
  std::string text = message;
  for (int line = 0; line < 5000; ++line) {
    text += "/ENDMSG\n";
  }
  text += message + message;
  const std::vector<std::string_view> parts = split_messages(text);
  EXPECT_LE(parts.size(), 104U);
  EXPECT_EQ(std::ranges::count(parts, message), 3);
}

}  // namespace
}  // namespace sarlut::sit
