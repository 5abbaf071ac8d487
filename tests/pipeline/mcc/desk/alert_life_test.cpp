#include "pipeline/mcc/store/alerts.hpp"
#include "tests/pipeline/mcc/support/fixture.hpp"

namespace sarlut::mcc::sample {
namespace {

class AlertLife : public Mcc {
 protected:
  std::vector<Alert> alerts() { return service().archive.story(hex_id).alerts; }
  Id schedule(const std::string& purpose = "check") {
    return service().desk.schedule_test(
        {0, purpose, "on the ground", "hangar", "Ana", noon - 10min, noon + 30min, {hex_id}, true}, "ana");
  }
  void close(Id id) {
    service().desk.record_outcome(id, {"RCC-BS", InquiryResult::false_alert, "mu"}, "ana");
  }
};

TEST_F(AlertLife, T3_ABeaconThatOutlastsItsTestRaisesARealAlertAndALateReportLeavesItReal) {
  schedule();
  service().intake.ingest(heard(coded("ELT", 710, 1, brasilia)));
  service().desk.acknowledge(1, "ana");
  now = noon + 40min;
  service().intake.ingest(heard(coded("ELT", 710, 1, brasilia), 35min));
  ASSERT_EQ(alerts().size(), 2U);
  EXPECT_TRUE(alerts()[0].test);
  EXPECT_EQ(alerts()[1].acknowledged_by, "");
  EXPECT_THAT(sent("RCC-BS"),
              ElementsAre(HasSubstr("A TEST OF THIS BEACON"), HasSubstr("TREAT THIS AS A REAL ALERT")));
  service().intake.ingest(pass(elt, brasilia, manaus, 10min));
  EXPECT_FALSE(alerts()[1].test);
  EXPECT_THAT(sent("RCC-BS").back(),
              testing::AllOf(HasSubstr("RESOLVED ALERT"), Not(HasSubstr("A TEST OF"))));
  EXPECT_THAT(store::open_alerts_silent_since(Reader(service().store), noon + 20min), IsEmpty())
      << "the test's alert must not end in a notice that the beacon is silent";
}

TEST_F(AlertLife, T3_OutlastingATestIsNewsForARealAlertThatALateReportRaised) {
  schedule();
  service().intake.ingest(heard(elt));
  service().intake.ingest(pass(elt, brasilia, manaus, -40min));
  service().desk.acknowledge(2, "ana");
  now = noon + 40min;
  service().intake.ingest(heard(elt, 35min));
  EXPECT_EQ(service().archive.alert(2).value().acknowledged_by, "");
}

TEST_F(AlertLife, M3_ABeaconHeardJustAfterItsOutcomeRaisesANewAlertAndARepeatDoesNot) {
  close(raise(elt).id);
  EXPECT_EQ(service().intake.ingest(pass(elt, brasilia, manaus, 0min, 7102)).messages_out, 0);
  EXPECT_EQ(alerts().size(), 1U);
  service().intake.ingest(pass(elt, brasilia, manaus, 7min));
  ASSERT_EQ(alerts().size(), 2U);
  EXPECT_EQ(service().archive.alerts({.open_only = true, .unacknowledged_only = true}).total, 1);
  EXPECT_THAT(sent("RCC-BS").back(), HasSubstr("THIS IS A NEW ALERT"));
  EXPECT_THAT(service().archive.story(hex_id).events,
              testing::Contains(testing::Field(&LogEntry::text, HasSubstr("MU mishandling"))));
}

TEST_F(AlertLife, AnActionIsRefusedWholeIfNewsHasComeThatWasNotOnTheScreen) {
  const Alert other = raise(coded("ELT", 710, 2));
  const Alert seen = raise(elt);
  service().intake.ingest(pass(elt, brasilia, bahia, 100min));
  EXPECT_THAT(
      [&] {
        service().desk.acknowledge({{other.id, other.news_count}, {seen.id, seen.news_count}}, "ana");
      },
      refused("not on the screen"));
  EXPECT_THAT([&] { service().desk.record_outcome(seen.id, {"RCC-BS"}, "ana", seen.news_count); },
              refused("not on the screen"));
  EXPECT_EQ(service().archive.alerts({.open_only = true, .unacknowledged_only = true}).total, 2);
}

TEST_F(AlertLife, WhatHappensWhileAnAlertIsSuppressedGoesOutWhenItIsResumed) {
  const Id id = raise(elt).id;
  service().desk.suppress(id, true, "checking", "ana");
  service().intake.ingest(pass(elt, brasilia, bahia, 100min));
  service().intake.ingest(sit::Narrative{{.sender = 3660, .sent = noon, .sit = 925}, hex_id, "OWNER: X"});
  EXPECT_EQ(service().archive.outstanding().owing_alerts, 1);
  EXPECT_EQ(sent("RCC-BS").size(), 1U);
  opened.reset();
  service().desk.suppress(id, false, "", "ana");
  EXPECT_THAT(sent("RCC-BS"),
              ElementsAre(testing::_, HasSubstr("POSITION RESOLVED ALERT"), HasSubstr("OWNER: X")));
  EXPECT_THAT(sent("RCC-AZ"), ElementsAre(testing::_, HasSubstr("POSITION RESOLVED ALERT")));
  EXPECT_EQ(service().archive.outstanding().owing_alerts, 0);
  EXPECT_THAT(alerts()[0].waiting, UnorderedElementsAre("RCC-AZ", "RCC-BS"));
}

TEST_F(AlertLife, R6_ContactsThatAreRegisteredLaterReachTheCentresLineByLine) {
  raise(elt);
  service().registry.enter(RegistryAction::add, hex_id,
                           {{"owner", "Ana"}, {"emergency_contacts", "Rui 1\nEva 2"}}, "ana");
  service().timers.tick();
  service().timers.tick();
  for (const char* centre : {"RCC-BS", "RCC-AZ"}) {
    EXPECT_THAT(sent(centre),
                ElementsAre(HasSubstr("NO REGISTRY DATA"), HasSubstr("CONTACTS: RUI 1 - EVA 2")));
  }
  service().registry.cancel(hex_id, "sold", "ana");
  service().timers.tick();
  EXPECT_THAT(sent("RCC-BS").back(), HasSubstr("HAS BEEN CANCELLED"));
}

TEST_F(AlertLife, R6_ACentreThatComesBackToAnAlertHearsThatItsRegistryDataAreCancelled) {
  service().registry.enter(RegistryAction::add, hex_id, owner, "ana");
  raise(elt);
  service().intake.ingest(pass(elt, brasilia, bahia, 100min));
  service().registry.cancel(hex_id, "sold", "ana");
  service().timers.tick();
  EXPECT_THAT(sent("RCC-AZ"), testing::Each(Not(HasSubstr("HAS BEEN CANCELLED"))));
  service().intake.ingest(meo(elt, manaus, 200min));
  EXPECT_THAT(sent("RCC-AZ").back(), HasSubstr("HAS BEEN CANCELLED"));
}

TEST_F(AlertLife, E1_ALateReportOfASilentBeaconIsFollowedByItsEnd) {
  service().intake.ingest(heard(coded("ELT", 710, 1, brasilia), 60min));
  commit(service(), [&](Transaction& to) {
    act_on_alert(to, service().settings, 1, signed_record(Action::end, to.now(), ""),
                 end_of_signal(store::load_alert(to, 1), service().settings));
  });
  service().intake.ingest(pass(elt, manaus, atlantic, 10min));
  EXPECT_THAT(sent("RCC-AZ"), ElementsAre(HasSubstr("/185/"), HasSubstr("END OF SIGNAL")));
}

TEST_F(AlertLife, ADoubleClickSendsOnceAndALaterOneAgain) {
  raise(elt);
  EXPECT_TRUE(service().desk.resend("RCC-BS", 1, 1, "ana"));
  EXPECT_FALSE(service().desk.resend("RCC-BS", 1, 1, "ana"));
  now += 6s;
  EXPECT_TRUE(service().desk.resend("RCC-BS", 1, 1, "ana"));
  EXPECT_EQ(sent("RCC-BS").size(), 3U);
}

TEST_F(AlertLife, ActionsLeaveTheLastNoticeAloneAndKeepLineBreaks) {
  const Alert raised = raise(elt);
  now += 1h;
  service().desk.annotate(raised.id, "one\r\n\r\ntwo\n", "ana");
  service().desk.save_event_form(raised.id, {{"narrative", "three\nfour"}}, "ana");
  EXPECT_EQ(alerts()[0].noticed, noon + 5min);
  EXPECT_EQ(service().archive.events(1, 1).items.at(0).text, "one\n\ntwo");
  EXPECT_EQ(service().reports.event_form(raised.id).at("narrative"), "three\nfour");
}

TEST_F(AlertLife, CallingOffATestLeavesItsLike) {
  schedule("first");
  service().desk.cancel_test(schedule("second"), "ana");
  EXPECT_THAT(service().archive.tests(), ElementsAre(testing::Field(&BeaconTest::purpose, "first")));
  EXPECT_EQ(schedule(), 3) << "a second press on the old button must not find a new test";
}

TEST_F(AlertLife, ABeaconIsNeverLastHeardInTheFuture) {
  sit::DopplerAlert early = pass(elt, brasilia, manaus, 4min);
  early.header.sent = noon;
  service().intake.ingest(early);
  EXPECT_EQ(alerts()[0].last_heard, noon);
  service().intake.ingest(heard(elt, 3h));
  EXPECT_EQ(alerts()[0].last_heard, now);
}

TEST_F(AlertLife, R15_APassThatIsUnderWayIsNotTheNextOne) {
  settings.orbits = test::read_file(test::fixture("../../data/demo-orbits.tle"));
  now = noon + 100h;
  // A Meteor comes into view of this place at 11:22, as Metop-B passes it.
  for (const int minute : {24, 28}) {
    sit::DopplerAlert message =
        pass(coded("ELT", 710, minute, at(-4.7, -49.1)), at(-4.7, -49.1), atlantic, -38min);
    message.header.sent = noon - 60min + 1min * minute;
    service().intake.ingest(message);
    EXPECT_THAT(sent("RCC-AZ").back(),
                testing::ContainsRegex("NEXT PASS TIMES: RESOLVED - 27 APR 26 1[23][0-9]{2} UTC"));
  }
}

}  // namespace
}  // namespace sarlut::mcc::sample
