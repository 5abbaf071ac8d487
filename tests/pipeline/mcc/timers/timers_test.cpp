#include "tests/pipeline/mcc/support/fixture.hpp"

namespace sarlut::mcc::sample {
namespace {

TEST_F(Mcc, L3_AnIdleLinkIsCheckedAndTrafficCountsAsACheck) {
  centre("RCC-BS").link_check_s = centre("RCC-CW").link_check_s = 3600;
  service().timers.tick();
  now += 30min;
  raise(elt);
  now += 31min;
  service().timers.tick();
  service().timers.tick();
  EXPECT_THAT(sent("RCC-CW"), ElementsAre(HasSubstr("LINK CHECK")));
  EXPECT_EQ(sent("RCC-BS").size(), 1U);
}

TEST_F(Mcc, R15_E1_NextPassesAreNamedAndThreeMissedOnesEndTheSignal) {
  settings.orbits = test::read_file(test::fixture("../../data/demo-orbits.tle"));
  settings.forget_after_h = 1000;
  const std::int64_t id = raise(elt).id;
  service().intake.ingest(pass(elt, brasilia, bahia, 30min));
  EXPECT_THAT(sent("RCC-BS").back(),
              testing::ContainsRegex("NEXT PASS TIMES: RESOLVED - 27 APR 26 [0-9]{4} UTC BRLUT[123] "));
  int hours = 0;
  for (; hours < 60 && !service().archive.alert(id)->ended; ++hours) {
    service().timers.pass_tracked(38'771, *settings.luts[0].site, noon + 1h * hours, noon + 1h * (hours + 1));
    now = noon + 1h * (hours + 1) + 11min;
    service().timers.tick();
  }
  EXPECT_THAT(sent("RCC-BS"), ElementsAre(testing::_, testing::_, HasSubstr("END OF SIGNAL")));
  EXPECT_EQ(sent("RCC-AZ").size(), 2U);
  EXPECT_GT(hours, 10) << "one satellite has no three good passes in half a day";
}

TEST_F(Mcc, OldMessagesAndEventsAreRemovedButNotAlertsOrWhatWaits) {
  settings.keep_days = 100;
  raise(elt);
  commit(service(), [](Transaction& to) { to.outbox().mark_delivered("RCC-BS", 1); });
  now += 99 * 24h;
  request("HELLO");
  service().timers.tick();
  EXPECT_EQ(sent("RCC-BS").size(), 1U);
  now += 2 * 24h;
  service().timers.tick();
  EXPECT_THAT(sent("RCC-BS"), IsEmpty());
  EXPECT_EQ(sent("RCC-AZ").size(), 1U);
  EXPECT_THAT(service().archive.story(hex_id).events, IsEmpty());
  EXPECT_EQ(service().archive.story(hex_id).alerts.size(), 1U);
  EXPECT_EQ(service().archive.messages(0, 9).items.size(), 2U);
  EXPECT_EQ(Reader(service().store).value<int>("SELECT count(*) FROM outbox"), 1);
}

}  // namespace
}  // namespace sarlut::mcc::sample
