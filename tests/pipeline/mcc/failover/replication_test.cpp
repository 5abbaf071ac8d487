#include "pipeline/mcc/failover/replication.hpp"
#include "pipeline/mcc/store/pairing.hpp"
#include "tests/pipeline/mcc/support/fixture.hpp"

namespace sarlut::mcc::sample {
namespace {

/// Two consoles, with the test as the stream between them.
class Pair : public Mcc {
 protected:
  Pair() {
    for (Service* console : {&primary, &backup}) {
      commit(*console, [&](Transaction& to) {
        set_duty(to, console == &backup ? Duty::backup : Duty::primary);
        store::set_flag(to, store::Flag::standing_by, true);
      });
    }
    go_on_duty(primary, "");
  }

  static void go_on_duty(Service& console, const std::string& notice) {
    commit(console, [&](Transaction& to) { take_duty(to, console.settings, notice); });
  }

  static void deliver(Service& console, int sequence) {
    commit(console, [&](Transaction& to) { to.outbox().mark_delivered("RCC-BS", sequence); });
  }

  static void carry(const Service& from, Service& other) {
    const Reader reader(from.store);
    for (auto next = store::record_after(reader, 0); next; next = store::record_after(reader, next->first)) {
      commit(other, [&](Transaction& to) { follow_record(to, other.settings, other.intake, next->second); });
    }
  }

  static void tell_of_deliveries(const Service& from, Service& other) {
    commit(other,
           [&](Transaction& to) { let_go_delivered(to, store::delivered_so_far(Reader(from.store))); });
  }

  void to_both(int serial) {
    for (Service* console : {&primary, &backup}) {
      commit(*console, [&](Transaction& to) {
        console->intake.ingest(to, {sit::write_message(heard(coded("ELT", 710, serial, brasilia)))},
                               Source::stream);
      });
    }
  }

  Service primary{folder / "primary.db", settings};
  Service backup{folder / "backup.db", settings};
};

TEST_F(Pair, L6_L10_TheBackupSendsWhatMayNotHaveArrivedAndThePrimaryDoesNotAgain) {
  to_both(1);  // Delivered.
  deliver(primary, 1);
  to_both(2);  // Numbered and recorded, but waiting.
  carry(primary, backup);
  tell_of_deliveries(primary, backup);
  to_both(3);  // The primary dies before it records this one.
  go_on_duty(backup, "CHANGED");
  EXPECT_THAT(texts_to(backup, "RCC-BS"),
              ElementsAre(testing::StartsWith("/00001 00000"), testing::StartsWith("/00002 00000"),
                          HasSubstr("/915/7112 /CHANGED"),
                          testing::ContainsRegex("^/00004 00002.*REPEAT OF MESSAGE 00002"),
                          testing::ContainsRegex("^/00005 00000.*POSSIBLE REPEAT")));
  EXPECT_THAT(texts_to(backup, "USMCC"), ElementsAre(HasSubstr("/605/3660 /CHANGED")));

  for (const int sequence : {3, 4, 5}) {
    deliver(backup, sequence);
  }
  carry(primary, backup);
  carry(backup, primary);
  tell_of_deliveries(backup, primary);
  go_on_duty(primary, "");
  EXPECT_EQ(backup.archive.links().at(1).last_number, 5);
  EXPECT_EQ(primary.archive.links().at(1).last_number, 5);
  EXPECT_EQ(primary.archive.links().at(1).waiting, 0);
}

TEST_F(Pair, L5_TheBackupKnowsWhatOperatorsDidAndSendsNothingMeanwhile) {
  primary.registry.enter(RegistryAction::add, hex_id, owner, "ana");
  primary.intake.ingest(pass(elt, brasilia, manaus));
  primary.desk.suppress(1, true, "found", "ana");
  carry(primary, backup);
  EXPECT_EQ(backup.registry.find(hex_id).value().who, "ana");
  EXPECT_TRUE(backup.archive.alert(1).value().suppressed);
  EXPECT_EQ(backup.archive.links().at(1).waiting, 0);
  EXPECT_THAT([&] { backup.desk.send_narrative(915, {}, "HELLO", "rui"); }, refused("standing by"));

  backup.intake.ingest(heard(coded("ELT", 710, 2, curitiba)));
  carry(backup, primary);
  EXPECT_EQ(texts_to(primary, "RCC-CW").size(), 1U);
}

TEST_F(Pair, L5_AlarmsTheirEndAndTheirAcknowledgementReachTheBackup) {
  primary.store.raise(AlarmKind::link, "the link is down", "link");
  primary.intake.ingest({"nonsense", "a.txt"});
  carry(primary, backup);
  EXPECT_EQ(backup.archive.outstanding().alarms, 2);
  primary.store.end_alarms("link");
  primary.desk.acknowledge_alarm(2, "ana");
  carry(primary, backup);
  EXPECT_EQ(backup.archive.outstanding().alarms, 0);
  EXPECT_THAT(backup.archive.alarms_after(0),
              ElementsAre(testing::Field(&Alarm::over, testing::Ne(std::nullopt)),
                          testing::Field(&Alarm::acknowledged_by, "ana")));
}

TEST_F(Pair, L5_TheBackupKnowsThatAResumedAlertHasBeenSent) {
  primary.intake.ingest(pass(elt, brasilia, manaus));
  primary.desk.suppress(1, true, "checking", "ana");
  primary.intake.ingest(pass(elt, brasilia, bahia, 100min));
  carry(primary, backup);
  EXPECT_EQ(backup.archive.outstanding().owing_alerts, 1);
  primary.desk.suppress(1, false, "", "ana");
  carry(primary, backup);
  EXPECT_EQ(backup.archive.outstanding().owing_alerts, 0);
  EXPECT_THAT(backup.archive.alert(1).value().told, ElementsAre("RCC-BS"));
}

TEST_F(Pair, ARecordIsFollowedOnceInWhateverOrderItsKeysCome) {
  for (const char* text : {R"({"version":"1","text":"x","kind":"link","alarm":"raised"})",
                           R"({"alarm":"raised","kind":"link","text":"x","version":"1"})",
                           R"({"version":"1","key":"k","action":"takeover"})"}) {
    commit(primary, [&](Transaction& to) { follow_record(to, settings, primary.intake, text); });
  }
  EXPECT_EQ(primary.archive.outstanding().alarms, 1);
  EXPECT_TRUE(primary.archive.standing_by());
}

TEST_F(Pair, L2_ALetterWhoseNumberTheOtherConsoleTookFirstGetsAReserveNumber) {
  go_on_duty(backup, "");
  primary.intake.ingest(heard(coded("ELT", 710, 1, brasilia)));
  backup.intake.ingest(heard(coded("ELT", 710, 2, brasilia)));
  commit(primary, [](Transaction& to) { store::remove_records(to, 1); });  // Its taking duty, long ago.
  carry(primary, backup);
  EXPECT_THAT(texts_to(backup, "RCC-BS"), ElementsAre(testing::ContainsRegex("^/60001 00000.*MSG NO: 60001"),
                                                      testing::StartsWith("/00002 ")));
  backup.desk.resend("RCC-BS", 60'001, 60'001, "rui");
  EXPECT_THAT(texts_to(backup, "RCC-BS").back(), testing::StartsWith("/00003 60001"));
}

}  // namespace
}  // namespace sarlut::mcc::sample
