#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "drivers/system/file_error.hpp"
#include "tests/support/files.hpp"
#include "tools/console/accounts/accounts.hpp"
#include "tools/console/cases/cases.hpp"
#include "tools/console/http/guard.hpp"

namespace sarlut::console {
namespace {

using namespace std::chrono_literals;

constexpr const char* good_password = "correct horse";

class ConsoleRecords : public testing::Test {
 protected:
  std::int64_t open_case(const Form::Values& values, const std::optional<AttachedAlert>& alert = {}) {
    return cases.open({Cases::fields(), values}, alert, "ana");
  }
  nlohmann::json read(std::int64_t id) { return nlohmann::json::parse(cases.whole(id).text()); }
  void save_account(const std::string& name, const std::string& role,
                    const std::string& password = good_password) {
    accounts.save({Accounts::fields(), {{"name", name}, {"role", role}, {"password", password}}});
  }

  UtcTime now = parse_utc("2026-12-31T23:00Z").value();
  Store store{":memory:", [this] { return now; }};
  Cases cases{store};
  Accounts accounts{store};
};

TEST_F(ConsoleRecords, K3CasesAreNamedAndNumberedWithinTheYear) {
  const auto name = [&](const Form::Values& values) { return read(open_case(values))["name"]; };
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

TEST_F(ConsoleRecords, K4TheLogCanOnlyBeAddedTo) {
  const auto id = open_case({{"incident", "other"}, {"subject", "x"}});
  cases.log(std::nullopt, "A call from a farm", "bia");
  cases.log(std::nullopt, "A wrong number", "bia");
  cases.review(2, id, "ana");
  EXPECT_THAT(cases.loose_entries().text(), testing::HasSubstr("wrong number"));
  cases.review(3, std::nullopt, "ana");
  EXPECT_EQ(cases.loose_entries().text(), "[]");
  EXPECT_THROW(cases.review(2, std::nullopt, "ana"), NotFound);
  ASSERT_EQ(read(id)["log"].size(), 2U);
  EXPECT_EQ(read(id)["log"][1]["who"], "bia");
  store.audit("ana", "127.0.0.1", "cases");
  for (const char* sql :
       {"UPDATE case_log SET text = ''", "DELETE FROM case_log WHERE id = 1", "DELETE FROM console_audit"}) {
    EXPECT_THROW(store.database.execute(sql), drivers::FileError) << sql;
  }
}

TEST_F(ConsoleRecords, K6ToK8ACaseClosesOnlyWhenItIsComplete) {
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

TEST_F(ConsoleRecords, ADatabaseOfVersion1StillOpens) {
  const test::ScratchFolder folder;
  drivers::sqlite::Database(folder / "old.db").execute(test::read_file(test::fixture("console-1.sql")));
  Store old(folder / "old.db", system_time);
  EXPECT_TRUE(Accounts(old).sign_in("ana", good_password, "client"));
  EXPECT_THAT(Cases(old).whole(1).text(), testing::HasSubstr("Aurora"));
  EXPECT_NO_THROW(Cases(old).update(1, {{"place", "Recife"}}, "ana"));
}

TEST_F(ConsoleRecords, AccountsKeepAnAdministratorAndNoPassword) {
  EXPECT_THROW(save_account("bia", "viewer"), Conflict);
  EXPECT_THROW(save_account("ana", "administrator", "ççççç"), FieldError);
  EXPECT_THROW(save_account("a b", "administrator"), FieldError);
  EXPECT_FALSE(accounts.any());
  save_account("ana", "administrator");
  EXPECT_THROW(save_account("ANA", "viewer", ""), Conflict);
  EXPECT_THROW(accounts.remove("ana"), Conflict);
  EXPECT_THAT(store.database.value<std::string>("SELECT password_hash FROM console_accounts").value(),
              testing::StartsWith("$argon2id$"));
}

TEST_F(ConsoleRecords, SessionsEndWithTimeANewPasswordOrTheAccount) {
  save_account("ana", "administrator");
  save_account("bia", "operator");
  std::string token = accounts.sign_in("Bia", good_password, "client").value();
  save_account("bia", "viewer", "");
  for (int day = 0; day < 2; ++day) {
    now += 23h;
    EXPECT_EQ(accounts.user_of(token).value().role, Role::viewer);
  }
  now += 25h;
  EXPECT_FALSE(accounts.user_of(token));
  token = accounts.sign_in("bia", good_password, "client").value();
  save_account("bia", "", "another password");
  EXPECT_FALSE(accounts.user_of(token));
  token = accounts.sign_in("bia", "another password", "client").value();
  accounts.remove("bia");
  EXPECT_FALSE(accounts.user_of(token));
}

TEST_F(ConsoleRecords, FailedSignInsHoldUpOnlyTheirClient) {
  save_account("ana", "administrator");
  for (int attempt = 0; attempt < Accounts::most_failures_per_minute; ++attempt) {
    EXPECT_FALSE(accounts.sign_in(attempt % 2 == 0 ? "ana" : "nobody", "wrong", "stranger"));
  }
  EXPECT_THROW((void)accounts.sign_in("ana", good_password, "stranger"), TooManyAttempts);
  EXPECT_TRUE(accounts.sign_in("ana", good_password, "desk"));
  now += 61s;
  EXPECT_TRUE(accounts.sign_in("ana", good_password, "stranger"));
}

TEST(ConsoleGuard, RefusesForeignHostsOtherSitesAndLargeBodies) {
  const auto status = [](std::map<std::string, std::string> headers, const std::string& method = "POST") {
    headers.insert({{"host", "localhost:8406"},
                    {"content-type", "application/json; charset=utf-8"},
                    {"content-length", "2"}});
    const auto answer =
        refusal({.method = method, .path = "/", .headers = headers}, {.hosts = {"mcc.example"}}, 100);
    return answer ? answer->status : 200;
  };
  for (const char* host : {"127.0.0.1", "[::1]:9000", "MCC.example:443"}) {
    EXPECT_EQ(status({{"host", host}}), 200) << host;
  }
  for (const char* host : {"", "other.example", "localhost.other.example", "127.0.0.1.other.example:8406"}) {
    EXPECT_EQ(status({{"host", host}}, "GET"), 421) << host;
  }
  EXPECT_EQ(status({{"origin", "http://localhost:8406"}, {"sec-fetch-site", "same-origin"}}), 200);
  EXPECT_EQ(status({{"origin", "http://localhost:8407"}}), 403);
  EXPECT_EQ(status({{"origin", "null"}}), 403);
  EXPECT_EQ(status({{"sec-fetch-site", "same-site"}}), 403);
  EXPECT_EQ(status({}, "OPTIONS"), 405);
  EXPECT_EQ(status({{"content-type", "text/plain"}}), 415);
  EXPECT_EQ(status({{"content-type", ""}}), 415);
  EXPECT_EQ(status({{"content-encoding", "gzip"}}), 415);
  EXPECT_EQ(status({{"transfer-encoding", "chunked"}}), 411);
  EXPECT_EQ(status({{"content-length", "101"}}), 413);
  EXPECT_EQ(status({{"content-length", "-1"}}), 413);
}

TEST(ConsoleGuard, AnotherAddressNeedsTlsAndAccounts) {
  const auto refused = [](const std::string& certificate, const char* cause) {
    // No server is made, so nothing listens.
    const Settings settings{.server = {.address = "0.0.0.0", .certificate = certificate},
                            .database = ":memory:"};
    EXPECT_THAT([&] { Console(settings, nullptr, nullptr); },
                testing::ThrowsMessage<std::runtime_error>(testing::HasSubstr(cause)));
  };
  refused("", "certificate");
  refused("console.pem", "accounts");
}

TEST(ConsoleForms, TakeOnlyFlatJsonOfBoundedSize) {
  EXPECT_EQ(flat_members(R"({"a": [1, "x"], "b": true, "c": null})"),
            (Form::Values{{"a", "1"}, {"a", "x"}, {"b", "true"}}));
  for (const std::string& text : {std::string("[]"), std::string("{"), std::string(R"({"a": {"b": 1}})"),
                                  std::string("{\"a\": \"\xFF\"}"), "{\"a\":" + std::string(50'000, '[')}) {
    EXPECT_THROW((void)flat_members(text), std::invalid_argument);
  }
  const Fields fields{{"line"}, {"number", Kind::integer, false, {}, 0, 1e6}};
  EXPECT_EQ(Form(fields, {{"line", " a\r\n\"b\" "}, {"number", "1e5"}}).json().text(),
            R"({"line":"a \"b\"","number":100000})");
  EXPECT_THROW(Form(fields, {{"line", std::string(201, 'x')}}), FieldError);
  EXPECT_THROW(Form(fields, {{"number", "1"}, {"number", "2"}}), FieldError);
}

}  // namespace
}  // namespace sarlut::console
