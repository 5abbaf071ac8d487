#include "drivers/system/file_error.hpp"
#include "pipeline/mcc/store/alarms.hpp"
#include "tests/pipeline/mcc/support/fixture.hpp"

namespace sarlut::mcc::sample {
namespace {

TEST_F(Mcc, ADatabaseOfVersion1OpensAndOneOfAnotherMccDoesNot) {
  drivers::sqlite::Database(folder / "mcc.db").execute(test::read_file(test::fixture("mcc-v1/mcc.sql")));
  const Story story = service().archive.story("C00F429578002C1");
  EXPECT_DOUBLE_EQ(story.alerts.at(0).positions.at(1).lon_deg, -35.857);
  EXPECT_EQ(service().intake.ingest({replaced(published, "/5121/", "/5122/"), "again"}).messages_out, 0);
  settings.code = 3660;
  opened.reset();
  EXPECT_THROW(service(), drivers::FileError);
}

TEST_F(Mcc, AWorkedDatabaseOfEachVersionOpensWholeAndGoesOn) {
  for (const std::string version : {"mcc-v1", "mcc-v2"}) {
    SCOPED_TRACE(version);
    drivers::sqlite::Database(folder / version)
        .execute(test::read_file(test::fixture(version + "/worked.sql")));
    Service old(folder / version, settings, [this] { return now; });
    const Alert suppressed = old.archive.alert(1).value();
    EXPECT_EQ(suppressed.status, Status::resolved);
    EXPECT_EQ(suppressed.noticed, noon - 20min);
    EXPECT_EQ(old.archive.outcome(2).value().cause, "MU");
    EXPECT_EQ(old.archive.alerts({}).total, 2);
    EXPECT_EQ(old.archive.messages(0, 99).total, 10);
    EXPECT_EQ(old.archive.tests().at(0).place, "hangar");
    EXPECT_EQ(old.registry.find(suppressed.hex_id).value().fields, owner);
    const Outstanding bar = old.archive.outstanding();
    EXPECT_THAT((std::array{bar.open_alerts, bar.alarms, bar.waiting_messages, bar.owing_alerts}),
                ElementsAre(1, 1, 0, 1));
    old.desk.suppress(1, false, "", "ana");
    EXPECT_THAT(texts_to(old, "RCC-BS").back(), testing::ContainsRegex("^/00003 .*POSITION RESOLVED"));
    old.desk.record_outcome(1, {"RCC-BS"}, "ana");
    EXPECT_EQ(old.archive.outstanding().open_alerts, 0);
  }
}

TEST_F(Mcc, AFailedAttemptUndoesOnlyItselfAndReadersSeeOnlyWhatIsCommitted) {
  Transaction to(service().store);
  store::add_alarm(to, AlarmKind::gap, "kept");
  EXPECT_EQ(to.attempt([&] {
    store::add_alarm(to, AlarmKind::link, "undone");
    throw std::runtime_error("why");
  }),
            "why");
  EXPECT_THAT(service().archive.alarms_after(0), IsEmpty());
  to.commit();
  EXPECT_THAT(service().archive.alarms_after(0), ElementsAre(testing::Field(&Alarm::kind, AlarmKind::gap)));
}

TEST_F(Mcc, APageNeitherWaitsForAnAlertNorHoldsOneUp) {
  raise(elt);
  {
    const Transaction writing(service().store);
    EXPECT_EQ(service().archive.story(hex_id).alerts.size(), 1U);
  }
  const Reader slow_page(service().store);
  EXPECT_EQ(raise(coded("ELT", 710, 2)).id, 2);
}

TEST_F(Mcc, MessagesAreFoundByBeaconPeerNumberOrWords) {
  raise(elt);
  raise(coded("ELT", 710, 2));
  request("A tripulacao esta bem");
  const auto found = [&](const std::string& words, bool in_texts = true) {
    return service().archive.search_messages(words, in_texts, 0, 50).items.size();
  };
  EXPECT_EQ(found(hex_id.substr(0, 5) + " " + hex_id.substr(5)), 3U);
  EXPECT_EQ(found("rcc-az"), 2U);
  EXPECT_EQ(found("SIT 185 #2"), 2U);
  EXPECT_EQ(found("tripulação"), 1U);
  EXPECT_EQ(found("tripulação", false), 0U);
  EXPECT_EQ(service().archive.search_messages("SIT 185", true, 0, 2).total, 3);
}

}  // namespace
}  // namespace sarlut::mcc::sample
