#include <gmock/gmock.h>

#include "tests/pipeline/alerts/support/alerter_rig.hpp"

namespace sarlut::test {
namespace {

TEST(MessageAlerts, OneClearGeoBurstAlertsAtOnceAndAgainWhenConfirmed) {
  AlerterRig rig(calibration::Link::geo);
  rig.add(burst_at(0.0));
  EXPECT_THAT(rig.sits(), testing::ElementsAre(122));
  rig.run({burst_at(50.0), burst_at(100.0), burst_at(150.0)});
  ASSERT_THAT(rig.sits(), testing::ElementsAre(122, 122));
  EXPECT_EQ(std::get<sit::UnlocatedAlert>(rig.messages[0]).detections[0].points, 1);
  EXPECT_EQ(std::get<sit::UnlocatedAlert>(rig.messages[1]).detections[0].points, 2);
}

TEST(MessageAlerts, ADoubtfulGeoBurstWaitsForAnother) {
  beacon::Burst corrected = burst_at(0.0);
  corrected.corrected_bits = 3;
  beacon::Burst incomplete = burst_at(0.0);
  incomplete.complete = false;
  for (const beacon::Burst& doubtful : {corrected, incomplete}) {
    AlerterRig rig(calibration::Link::geo);
    rig.add(doubtful);
    EXPECT_THAT(rig.messages, testing::IsEmpty());
    rig.run({burst_at(50.0), burst_at(100.0)});
    EXPECT_THAT(rig.sits(), testing::ElementsAre(122));
  }
}

}  // namespace
}  // namespace sarlut::test
