#include <gmock/gmock.h>

#include <algorithm>

#include "tests/support/captured_log.hpp"

namespace sarlut::drivers {
namespace {

TEST(Log, AServiceLimitsLikeLinesAndNoOthers) {
  const test::CapturedLog log;
  log_as_service();
  for (int count = 0; count < 100; ++count) {
    log_warning(fmt::format("radio a lost {} samples", count));
  }
  log_error("the disk is \x1b[2Jfull\n");
  EXPECT_EQ(std::ranges::count(log.text(), '\n'), most_like_lines + 1);
  EXPECT_THAT(log.text(), testing::ContainsRegex("^[-0-9]{10}T[:0-9]{8}Z warning: radio a lost 0 samples\n"));
  EXPECT_THAT(log.text(), testing::EndsWith("Z the disk is ?[2Jfull?\n"));
}

}  // namespace
}  // namespace sarlut::drivers
