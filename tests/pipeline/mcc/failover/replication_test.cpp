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
      commit(*console, [](Transaction& to) {
        store::set_flag(to, store::Flag::paired, true);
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

}  // namespace
}  // namespace sarlut::mcc::sample
