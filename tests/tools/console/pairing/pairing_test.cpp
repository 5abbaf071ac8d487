#include "tools/console/pairing/pairing.hpp"

#include <random>

#include "pipeline/mcc/failover/replication.hpp"
#include "pipeline/mcc/store/pairing.hpp"
#include "tests/pipeline/mcc/support/fixture.hpp"
#include "tools/console/accounts/accounts.hpp"
#include "tools/console/cases/cases.hpp"

namespace sarlut::console {
namespace {

namespace sample = mcc::sample;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

struct PairedConsole {
  PairedConsole(const std::filesystem::path& database, mcc::Duty duty)
      : service(database, sample::brazil()), store(database, system_time) {
    sample::commit(service, [&](mcc::Transaction& to) { set_duty(to, duty); });
  }

  std::int64_t open_case(const std::string& subject, const std::optional<AttachedAlert>& alert = {}) {
    return cases.open({Cases::fields(), {{"incident", "maritime"}, {"subject", subject}}}, alert, "ana");
  }

  void save_account(const TypedValues& values) { accounts.save({Accounts::fields(), values}); }

  /// Every case by its number, without what may differ between consoles: ids, and the order of things made
  /// apart.
  nlohmann::json contents() {
    nlohmann::json all;
    const Json listed = cases.list(0, 1000);
    for (const Json& head : listed["items"]) {
      auto whole = nlohmann::json::parse(cases.whole(head["id"].get<std::int64_t>()).dump());
      whole.erase("id");
      for (const char* list : {"items", "log"}) {
        std::multiset<std::string> rows;
        for (nlohmann::json& row : whole[list]) {
          row.erase("id");
          rows.insert(row.dump());
        }
        whole[list] = rows;
      }
      all[head["number"].get<std::string>()] = whole;
    }
    return all;
  }

  [[nodiscard]] std::vector<std::string> alarms() const {
    std::vector<std::string> texts;
    for (const mcc::Alarm& alarm : service.archive.alarms_after(0)) {
      texts.push_back(alarm.text);
    }
    return texts;
  }

  /// Does the stream's work, and returns the size of the largest record.
  std::size_t tell(PairedConsole& other) {
    pairing.exchange();
    std::size_t largest = 0;
    while (const auto next = mcc::store::record_after(mcc::Reader(service.store), told)) {
      told = next->first;
      largest = std::max(largest, next->second.size());
      sample::commit(other.service, [&](mcc::Transaction& to) {
        follow_record(to, other.service.settings, other.service.intake, next->second);
      });
    }
    other.pairing.exchange();
    return largest;
  }

  mcc::Service service;
  Store store;
  Cases cases{store};
  Accounts accounts{store};
  Pairing pairing{service.store};
  mcc::Id told = 0;
};

class ConsolePair : public testing::Test {
 protected:
  void meet() {
    primary.tell(backup);
    backup.tell(primary);
  }

  test::ScratchFolder folder;
  PairedConsole primary{folder / "primary.db", mcc::Duty::primary};
  PairedConsole backup{folder / "backup.db", mcc::Duty::backup};
  const std::string password = "a long password";
};

TEST_F(ConsolePair, TheBackupHasEveryPartOfACaseAndThePrimaryWhatItMissed) {
  const auto id = primary.open_case("Aurora \"II\" é");
  primary.cases.update(id, {{"place", "Recife"}, {"description", "Two\naboard"}}, "ana");
  const auto person =
      primary.cases.save_item(id, "person", {}, {{"name", "Rui"}, {"tracking", "missing"}}, "ana").id;
  primary.cases.save_item(id, "weather", {}, {{"time", "2026-04-27 15:00"}, {"conditions", "Swell"}}, "ana");
  primary.cases.save_item(
      id, "plan", {},
      {{"position", "-10, -33"}, {"fix_error_nm", "5"}, {"sweep_width_nm", "2"}, {"unit", "12/6"}}, "ana");
  primary.cases.log(std::nullopt, "A call from a farm", "bia");
  primary.cases.review(primary.cases.loose_entries()[0]["id"].get<std::int64_t>(), id, "ana");
  primary.cases.log(std::nullopt, "A wrong number", "bia");
  meet();
  EXPECT_EQ(backup.contents(), primary.contents());
  EXPECT_THAT(backup.contents().dump(), testing::AllOf(HasSubstr("A1-U1"), HasSubstr("from a farm")));
  EXPECT_EQ(backup.cases.loose_entries().size(), 1U);

  backup.cases.remove_item(id, "person", person, "rui");
  backup.cases.close(id, "rui", {{"final_class", "false_alert"}, {"place", ""}});
  meet();
  EXPECT_EQ(primary.contents(), backup.contents());
  EXPECT_EQ(primary.cases.whole(id)["closed_by"], "rui");
  EXPECT_THAT(primary.alarms(), IsEmpty());
  EXPECT_THAT(backup.alarms(), IsEmpty());
  EXPECT_EQ(primary.tell(backup) + backup.tell(primary), 0U);
}

TEST_F(ConsolePair, ACaseKeepsItsAlertThoughEachConsoleHasAnotherIdForIt) {
  const std::string beacon = sample::coded("ELT", 710, 1);
  backup.service.intake.ingest(sample::heard(sample::coded("ELT", 710, 2)));
  primary.service.intake.ingest(sample::heard(beacon));
  const auto id = primary.open_case("Aurora", AttachedAlert{1, sample::id_of(beacon)});
  primary.cases.log_outcome({{1, sample::id_of(beacon)}, {{"result", "real"}}, system_time(), "ana"});
  primary.tell(backup);
  EXPECT_THAT(backup.cases.alerts_of(id), ElementsAre(2));
  EXPECT_EQ(backup.cases.whole(id)["log"].back()["fields"]["alert_id"], 2);
}

TEST_F(ConsolePair, AccountsFollowAndANewPasswordEndsTheSessionsOnBoth) {
  primary.save_account({{"name", "Zita"}, {"role", "administrator"}, {"password", password}});
  primary.save_account({{"name", "bia"}, {"role", "viewer"}, {"password", password}});
  meet();
  const std::string session = backup.accounts.sign_in("bia", password, "client").value();
  primary.save_account({{"name", "bia"}, {"role", "operator"}});
  meet();
  EXPECT_EQ(backup.accounts.user_of(session).value().role, Role::operating);
  primary.save_account({{"name", "bia"}, {"password", "another password"}});
  meet();
  EXPECT_FALSE(backup.accounts.user_of(session));
  backup.accounts.remove("bia");
  meet();
  EXPECT_THAT(primary.accounts.list(), ElementsAre(testing::Field(&User::name, "Zita")));
}

TEST_F(ConsolePair, ChangesMadeApartNeverLeaveAConsoleWithoutAnAdministrator) {
  for (const char* name : {"ana", "bia"}) {
    primary.save_account({{"name", name}, {"role", "administrator"}, {"password", password}});
  }
  meet();
  primary.accounts.remove("ana");
  backup.accounts.remove("bia");
  meet();
  EXPECT_TRUE(primary.accounts.exists("bia"));
  EXPECT_THAT(primary.alarms(), ElementsAre(HasSubstr("there must be an administrator")));
}

TEST_F(ConsolePair, ChangesMadeApartMergeAndAClashLosesNeither) {
  const auto id = primary.open_case("Aurora");
  meet();
  primary.cases.update(id, {{"description", "Two aboard"}, {"place", "Recife"}}, "ana");
  backup.cases.update(id, {{"description", "Three aboard"}, {"owner", "Rui"}}, "bia");
  primary.open_case("Boreal");
  backup.open_case("Cometa");
  meet();
  const nlohmann::json all = primary.contents();
  EXPECT_EQ(backup.contents(), all);
  const nlohmann::json& fields = all.front()["fields"];
  EXPECT_THAT((std::array{fields["description"], fields["place"], fields["owner"]}),
              ElementsAre("Two aboard", "Recife", "Rui"));
  EXPECT_THAT(all.front()["log"].dump(), HasSubstr("Three aboard"));
  EXPECT_EQ(all.back()["name"], "Cometa");
  for (const PairedConsole* console : {&primary, &backup}) {
    EXPECT_THAT(console->alarms(),
                ElementsAre(HasSubstr("the same part of case 001/"), HasSubstr("is now 002B/")));
  }
  EXPECT_THAT(backup.cases.whole(backup.open_case("Delta"))["number"].get<std::string>(),
              testing::StartsWith("003/"));
}

TEST_F(ConsolePair, ALongCaseGoesInRecordsThatTheServerTakes) {
  const auto id = primary.open_case("Aurora");
  for (int entry = 0; entry < 12; ++entry) {
    primary.cases.log(id, std::string(20'000, '"') + "ç", "ana");
  }
  EXPECT_LT(primary.tell(backup), 250'000U);
  EXPECT_TRUE(backup.contents() == primary.contents());
}

TEST_F(ConsolePair, BothAgreeAfterAnyOrderOfChangesAndNews) {
  std::mt19937 random(1);
  primary.open_case("Aurora");
  meet();
  std::size_t entries = 0;
  for (int step = 0; step < 150; ++step) {
    const bool on_primary = random() % 2 == 0;
    PairedConsole& here = on_primary ? primary : backup;
    const std::string value = std::to_string(random() % 3);
    const Json items = here.cases.whole(1)["items"];
    const auto item = items.empty() ? std::nullopt
                                    : std::optional(items[random() % items.size()]["id"].get<std::int64_t>());
    switch (random() % 8) {
      case 0:
        here.tell(on_primary ? backup : primary);
        break;
      case 1:
        here.pairing.exchange();
        break;
      case 2:
        here.cases.log(1, "noted", "ana");
        ++entries;
        break;
      case 3:
        here.cases.save_item(1, "person", value == "0" ? std::nullopt : item,
                             {{"name", value}, {"tracking", "missing"}}, "ana");
        break;
      case 4:
        if (item && value == "0") {
          here.cases.remove_item(1, "person", *item, "ana");
        }
        break;
      default:
        here.cases.update(1, {{random() % 2 == 0 ? "place" : "owner", value == "0" ? "" : value}}, "ana");
    }
    if (step % 15 == 14) {
      meet();
      ASSERT_EQ(backup.contents(), primary.contents()) << step;
    }
  }
  EXPECT_EQ(backup.store.lock()->value<std::size_t>("SELECT count(*) FROM case_log WHERE text = 'noted'"),
            entries);
}

TEST_F(ConsolePair, CopiesOfAnOldDatabaseKnowTheirCasesForTheSame) {
  for (const char* name : {"first.db", "second.db"}) {
    drivers::sqlite::Database(folder / name).execute(test::read_file(test::fixture("console-1.sql")));
  }
  PairedConsole first(folder / "first.db", mcc::Duty::primary);
  PairedConsole second(folder / "second.db", mcc::Duty::backup);
  const nlohmann::json before = first.contents();
  first.tell(second);
  second.tell(first);
  EXPECT_EQ(first.contents(), before);
  EXPECT_EQ(second.contents(), before);
  EXPECT_THAT(first.alarms(), IsEmpty());
}

}  // namespace
}  // namespace sarlut::console
