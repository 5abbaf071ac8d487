#include "drivers/system/host_clock.hpp"

#include <gtest/gtest.h>

namespace sarlut::drivers {
namespace {

TEST(SystemClock, IsNotTakenForPerfectWhereItsKeeperMakesNoEstimate) {
  EXPECT_DOUBLE_EQ(kept_clock_error_s({.esterror = 300}), 300e-6);
  EXPECT_DOUBLE_EQ(kept_clock_error_s({.esterror = 0}), 0.05);
}

}  // namespace
}  // namespace sarlut::drivers
