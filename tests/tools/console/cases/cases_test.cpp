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
  const auto person = cases.save_item(id, "person", {}, {{"name", "Rui"}, {"tracking", "missing"}}, "ana");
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

}  // namespace
}  // namespace sarlut::console
