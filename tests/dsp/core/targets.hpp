#pragma once

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <string>
#include <vector>

namespace sarlut::test {

/// A test that is run with each instruction set that this machine has, the portable one included.
class OnEachTarget : public testing::TestWithParam<std::int64_t> {
 public:
  OnEachTarget() { hwy::SetSupportedTargetsForTest(GetParam()); }
  ~OnEachTarget() override { hwy::SetSupportedTargetsForTest(0); }

  static std::vector<std::int64_t> targets() {
    std::vector<std::int64_t> all = hwy::SupportedAndGeneratedTargets();
    std::erase(all, HWY_SSSE3);
    return all;
  }
  static std::string name(const testing::TestParamInfo<std::int64_t>& target) {
    return hwy::TargetName(target.param);
  }
};

}  // namespace sarlut::test

#define SARLUT_ON_EACH_TARGET(Suite) \
  INSTANTIATE_TEST_SUITE_P(Targets, Suite, testing::ValuesIn(Suite::targets()), Suite::name)
