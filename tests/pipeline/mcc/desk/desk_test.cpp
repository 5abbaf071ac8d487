#include "tests/pipeline/mcc/support/fixture.hpp"

namespace sarlut::mcc::sample {
namespace {

TEST_F(Mcc, L4_AnOperatorsTextReachesEveryCentreOrEveryMcc) {
  service().desk.send_narrative(915, {}, "Recife está fora do ar", "ana");
  service().desk.send_narrative(605, {}, "LUT 7102 is down", "ana");
  EXPECT_THAT(sent("MRCC-BRASIL"), ElementsAre(HasSubstr("/915/7115 /RECIFE ESTA FORA DO AR QQQQ /LASSIT")));
  EXPECT_THAT(sent("USMCC"), ElementsAre(HasSubstr("/605/3660 /LUT 7102 IS DOWN")));
  EXPECT_EQ(service().archive.events(0, 1).items.at(0).who, "ana");
}

TEST_F(Mcc, R4_R6_AnOperatorForwardsSuppressesAndIsOnRecord) {
  const std::uint64_t revision = service().store.revision();
  const std::int64_t id = raise(elt).id;
  EXPECT_NE(service().store.wait_for_change(revision, 60.0), revision);
  service().desk.acknowledge(id, "ana");
  service().desk.forward(id, "MRCC-BRASIL", "ana");
  EXPECT_EQ(service().archive.alerts({.unacknowledged_only = true}).total, 0);
  service().intake.ingest(pass(elt, brasilia, bahia, 100min));
  EXPECT_EQ(service().archive.alerts({.search = hex_id.substr(0, 6), .unacknowledged_only = true}).total, 1);
  service().intake.ingest(sit::Narrative{{.sender = 3660, .sent = noon, .sit = 925}, hex_id, "OWNER: X"});
  service().desk.suppress(id, true, "the crew is safe", "rui");
  service().intake.ingest(pass(elt, brasilia, curitiba, 200min));
  EXPECT_THAT(sent("MRCC-BRASIL"),
              ElementsAre(HasSubstr("INITIAL ALERT"), HasSubstr("RESOLVED ALERT"), HasSubstr("OWNER: X")));
  EXPECT_THAT(service().archive.story(hex_id).events,
              testing::Contains(testing::Field(&LogEntry::who, "rui")));
}

TEST_F(Mcc, T3_T4_ATestNeedsNoticeAndItsParticulars) {
  BeaconTest test{0, "check", "on the ground", "hangar", "", now + 23h, now + 25h, {hex_id}};
  const auto schedule = [&] { return service().desk.schedule_test(test, "ana"); };
  EXPECT_THAT(schedule, refused("24 hours"));
  test.start = now + 24h;
  EXPECT_THAT(schedule, refused("the contact is missing"));
  test.contact = "Ana";
  const std::int64_t id = schedule();
  test.hex_ids.resize(5, hex_id);
  EXPECT_THAT(schedule, refused("30 days"));
  service().intake.ingest(pass(elt, brasilia, manaus, 24h + 30min));
  EXPECT_TRUE(service().archive.alerts({}).items.at(0).test);
  service().desk.cancel_test(id, "ana");
  EXPECT_THAT(service().archive.tests(), IsEmpty());
}

}  // namespace
}  // namespace sarlut::mcc::sample
