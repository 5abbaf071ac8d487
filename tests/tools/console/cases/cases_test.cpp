#include <gmock/gmock.h>

#include "drivers/system/file_error.hpp"
#include "tools/console/cases/cases.hpp"

namespace sarlut::console {
namespace {

using namespace std::chrono_literals;

class ConsoleCases : public testing::Test {
 protected:
  std::int64_t open_case(const TypedValues& values, const std::optional<AttachedAlert>& alert = {}) {
    return cases.open({Cases::fields(), values}, alert, "ana");
  }
  Json read(std::int64_t id) { return cases.whole(id); }
  UtcTime now = parse_utc("2026-12-31T23:00Z").value();
  Store store{":memory:", [this] { return now; }};
  Cases cases{store};
};

TEST_F(ConsoleCases, K3CasesAreNamedAndNumberedWithinTheYear) {
  const auto name = [&](const TypedValues& values) { return read(open_case(values))["name"]; };
  EXPECT_EQ(name({{"incident", "humanitarian"}, {"subject", "MMI"}, {"place", "CAXAMBU"}}), "MMI-CAXAMBU");
  EXPECT_EQ(name({{"incident", "training"}, {"subject", "PT-ABC"}}), "TREINAMENTO-PT-ABC");
  EXPECT_THROW(open_case({{"incident", "other"}}), FieldError);
  const auto id = open_case({{"incident", "aeronautical"}, {"subject", "PT-ABC"}});
  cases.attach(id, {7, "D8C6D8709B75DD1"}, "ana");
  EXPECT_EQ(read(id)["name"], "PT-ABC-D8C6D8709B75DD1");
  EXPECT_EQ(cases.case_of(7), std::pair(id, std::string("003/2026")));
  cases.detach(id, 7, "ana");
  EXPECT_EQ(cases.case_of(7), std::nullopt);
  now += 2h;
  EXPECT_EQ(read(open_case({{"incident", "other"}}, AttachedAlert{8, "D8C6D8709B75DD1"}))["number"],
            "001/2027");
}

TEST_F(ConsoleCases, K4TheLogCanOnlyBeAddedTo) {
  const auto id = open_case({{"incident", "other"}, {"subject", "x"}});
  cases.log(std::nullopt, "A call from a farm", "bia");
  cases.log(std::nullopt, "A wrong number", "bia");
  cases.review(2, id, "ana");
  EXPECT_THAT(cases.loose_entries().dump(), testing::HasSubstr("wrong number"));
  cases.review(3, std::nullopt, "ana");
  EXPECT_EQ(cases.loose_entries().dump(), "[]");
  EXPECT_THROW(cases.review(2, std::nullopt, "ana"), NotFound);
  ASSERT_EQ(read(id)["log"].size(), 2U);
  EXPECT_EQ(read(id)["log"][1]["who"], "bia");
  store.audit("ana", "127.0.0.1", "cases");
  for (const char* sql :
       {"UPDATE case_log SET text = ''", "DELETE FROM case_log WHERE id = 1", "DELETE FROM console_audit"}) {
    EXPECT_THROW(store.lock()->execute(sql), drivers::FileError) << sql;
  }
}

TEST_F(ConsoleCases, K6ToK8ACaseClosesOnlyWhenItIsComplete) {
  const auto id = open_case({{"incident", "maritime"}, {"subject", "Aurora"}});
  const auto person = cases.save_item(id, "person", {}, {{"name", "Rui"}, {"tracking", "missing"}}, "ana").id;
  const auto refused = [&](const char* cause) {
    EXPECT_THAT([&] { cases.close(id, "ana"); }, testing::ThrowsMessage<Conflict>(testing::HasSubstr(cause)));
  };
  refused("final classification");
  cases.update(id, {{"final_class", "accident"}}, "bia");
  refused("weather");
  cases.save_item(id, "weather", {}, {{"time", "2026-12-31 22:00"}, {"conditions", "Rain"}}, "ana");
  refused("final status");
  cases.save_item(id, "person", person, {{"final_status", "rescued"}}, "ana");
  cases.close(id, "ana");
  EXPECT_EQ(read(id)["fields"]["subject"], "Aurora");
  EXPECT_EQ(read(id)["items"][0]["fields"]["name"], "Rui");
  EXPECT_THROW(cases.update(id, {{"place", "x"}}, "ana"), Conflict);
  EXPECT_THROW(cases.remove_item(id, "person", person, "ana"), Conflict);
  cases.reopen(id, "A second person", "ana");
  cases.remove_item(id, "person", person, "ana");
  EXPECT_EQ(read(id)["log"].back()["fields"]["name"], "Rui");
  EXPECT_THROW(cases.update(id, {{"cause", "fog"}}, "ana"), FieldError);
  EXPECT_THROW(cases.save_item(id + 1, "person", {}, {}, "ana"), NotFound);
}

/// A case with a plan for two aircraft.
class ConsoleCaseEdits : public ConsoleCases {
 protected:
  SavedItem add_plan(TypedValues values = {{"unit", "120/3"}, {"unit", "120/3"}}) {
    values.insert(values.end(),
                  {{"position", "-13.5, -44.2"}, {"craft", "single_engine"}, {"sweep_width_nm", "1.4"}});
    return cases.save_item(id, "plan", {}, values, "ana");
  }
  std::int64_t add_task(const std::string& call_sign, const std::string& area) {
    return cases
        .save_item(id, "task", {},
                   {{"call_sign", call_sign}, {"area", area}, {"task_number", "1"}, {"height", "500_ft"}},
                   "ana")
        .id;
  }
  Json item(std::int64_t item_id) { return read(id)["items"][item_id - 1]; }
  std::string case_version() { return read(id)["version"].get<std::string>(); }
  Json last_entry() { return read(id)["log"].back(); }

  std::int64_t id = open_case({{"incident", "other"}, {"subject", "x"}, {"description", "first"}});
  std::int64_t plan = add_plan().id;
};

TEST_F(ConsoleCaseEdits, ChangesToDifferentFieldsMergeAndAClashShowsBoth) {
  const std::string seen = case_version();
  cases.update(id, {{"description", "Ana's"}, {"version", seen}}, "ana");
  EXPECT_THAT(cases.update(id, {{"place", "Recife"}, {"version", seen}}, "bia"),
              testing::ElementsAre("description"));
  EXPECT_NO_THROW(cases.update(id, {{"description", " Ana's "}, {"version", seen}}, "bia"));
  Json clash;
  try {
    cases.update(id, {{"description", "Bia's"}, {"rcc", "RE"}, {"version", seen}}, "bia");
  } catch (const Clash& error) {
    clash = error.to_json();
  }
  EXPECT_EQ(clash["clashes"].dump(), R"([{"field":"description","theirs":"Ana's","yours":"Bia's"}])");
  EXPECT_FALSE(read(id)["fields"].contains("rcc"));
  cases.update(id, {{"description", "Bia's"}, {"version", clash["version"].get<std::string>()}}, "bia");
  EXPECT_EQ(last_entry()["old_fields"]["description"], "Ana's");
  EXPECT_EQ(last_entry()["fields"]["description"], "Bia's");
  EXPECT_THROW(cases.update(id, {{"place", "x"}, {"version", "7"}}, "bia"), FieldError);
}

TEST_F(ConsoleCaseEdits, APlansLogShowsHowItsDatumMoved) {
  const auto seen = item(plan)["version"].get<std::string>();
  cases.save_item(id, "plan", plan, {{"position", "-13.2, -44.2"}, {"version", seen}}, "ana");
  EXPECT_EQ(last_entry()["old_fields"]["datum"], "-13.50000, -44.20000");
  EXPECT_EQ(last_entry()["fields"]["datum"][0], "-13.20000, -44.20000");
  EXPECT_THROW(cases.save_item(id, "plan", plan, {{"position", "-13.5, -44.2"}, {"version", seen}}, "bia"),
               Clash);
  EXPECT_THROW(cases.remove_item(id, "plan", plan, "bia", seen), Clash);
  cases.save_item(id, "plan", plan, {{"unit", "150/2"}, {"version", seen}}, "bia");
  EXPECT_EQ(item(plan)["result"]["datums"][0][0], -13.2);
  EXPECT_EQ(last_entry()["old_fields"].dump(), R"({"unit":"120/3\n120/3"})");
}

TEST_F(ConsoleCaseEdits, EachAreaHasANameOfItsOwn) {
  const TypedValues second{{"unit", "120/3"}, {"first_area", "2"}};
  EXPECT_THAT(add_plan(second).areas, testing::ElementsAre("A2"));
  const SavedItem third = add_plan(second);
  EXPECT_THAT(third.areas, testing::ElementsAre("A3"));
  EXPECT_THROW(cases.save_item(id, "plan", third.id, {{"first_area", "1"}}, "bia"), FieldError);
  add_task("SAR 1", "A3");
  cases.remove_item(id, "plan", third.id, "ana");
  EXPECT_THAT(add_plan(second).areas, testing::ElementsAre("A4"));
}

TEST_F(ConsoleCaseEdits, EachTaskGetsItsStripAndKeepsIt) {
  const Json routes = item(plan)["result"]["areas"][0]["routes"];
  EXPECT_EQ(item(add_task("SAR 1", "a1"))["assigned"]["corners"], routes[0]["corners"]);
  const auto task = add_task("SAR 2", "A-1");
  EXPECT_EQ(item(task)["assigned"]["name"], "A1-U2");
  EXPECT_EQ(item(task)["assigned"]["out_of_date"], false);
  EXPECT_EQ(item(add_task("sar2", "A1"))["assigned"]["name"], "A1-U2");
  EXPECT_THROW(add_task("SAR 3", "A1"), FieldError);
  cases.save_item(id, "plan", plan, {{"position", "-13.2, -44.2"}}, "ana");
  cases.save_item(id, "task", task, {{"covered", "true"}}, "ana");
  EXPECT_EQ(item(task)["assigned"]["out_of_date"], true);
  cases.remove_item(id, "plan", plan, "ana");
  EXPECT_EQ(read(id)["items"][1]["assigned"]["corners"], routes[1]["corners"]);
}

TEST_F(ConsoleCaseEdits, UnlikeUnitsAreToldApartByCallSignOrByName) {
  const auto early = add_task("P 40", "A2");
  EXPECT_TRUE(item(early)["assigned"].is_null());
  add_plan({{"unit", "120/3"}, {"unit", "P 40: 15/8"}, {"first_area", "2"}});
  EXPECT_EQ(item(early)["assigned"]["name"], "A2-U2");
  EXPECT_THROW(add_task("SAR 1", "A2"), FieldError);
  EXPECT_EQ(item(add_task("SAR 1", "a2-u1"))["assigned"]["name"], "A2-U1");
}

TEST_F(ConsoleCaseEdits, ARefusedCloseKeepsNothing) {
  const Json before = read(id);
  EXPECT_THROW(cases.close(id, "ana", {{"final_class", "accident"}}), Conflict);
  EXPECT_EQ(read(id), before);
}

TEST_F(ConsoleCaseEdits, AChangedOutcomeIsInTheLogOfAClosedCase) {
  AlertOutcome outcome{{7, "D8C6D8709B75DD1"}, {{"result", "real"}}, now, "ana"};
  cases.attach(id, outcome.alert, "ana");
  cases.save_item(id, "weather", {}, {{"time", "2026-12-31 22:00"}, {"conditions", "Rain"}}, "ana");
  cases.close(id, "ana", {{"final_class", "accident"}}, {outcome});
  outcome.values = {{"result", "false"}, {"cause", "MU"}};
  EXPECT_EQ(cases.whole(id, {outcome})["log"].back()["old_fields"]["result"], "real");
  now += 1h;
  cases.log_outcome(outcome);
  EXPECT_EQ(last_entry()["time"], format_utc(now));
  EXPECT_EQ(last_entry()["old_fields"]["result"], "real");
  EXPECT_EQ(last_entry()["fields"]["cause"], "MU");
  EXPECT_EQ(cases.whole(id, {outcome}), read(id));
}

TEST_F(ConsoleCaseEdits, ASecondCaseOnAnAlertIsPointedOutAndCanLetItGo) {
  const AttachedAlert alert{7, "D8C6D8709B75DD1"};
  cases.attach(id, alert, "ana");
  EXPECT_THROW(cases.open({Cases::fields(), {{"incident", "other"}}}, alert, "bia", SharedAlert::refuse),
               Conflict);
  const auto second = open_case({{"incident", "other"}}, alert);
  EXPECT_EQ(read(id)["shared_with"][0]["id"], second);
  cases.detach(second, 7, "bia");
  EXPECT_EQ(read(second)["name"], alert.hex_id);
  EXPECT_TRUE(read(id)["shared_with"].empty());
}

}  // namespace
}  // namespace sarlut::console
