#include <gmock/gmock.h>

#include "tools/console/accounts/accounts.hpp"

namespace sarlut::console {
namespace {

using namespace std::chrono_literals;

constexpr const char* good_password = "correct horse";

class ConsoleAccounts : public testing::Test {
 protected:
  void save_account(const std::string& name, const std::string& role,
                    const std::string& password = good_password) {
    accounts.save({Accounts::fields(), {{"name", name}, {"role", role}, {"password", password}}});
  }

  UtcTime now = parse_utc("2026-12-31T23:00Z").value();
  Store store{":memory:", [this] { return now; }};
  Accounts accounts{store};
};

TEST_F(ConsoleAccounts, AccountsKeepAnAdministratorAndNoPassword) {
  EXPECT_THROW(save_account("bia", "viewer"), Conflict);
  EXPECT_THROW(save_account("ana", "administrator", "ççççç"), FieldError);
  EXPECT_THROW(save_account("a b", "administrator"), FieldError);
  EXPECT_FALSE(accounts.any());
  save_account("ana", "administrator");
  EXPECT_THROW(save_account("ana", "viewer", ""), Conflict);
  EXPECT_THROW(accounts.remove("ana"), Conflict);
  EXPECT_THAT(store.lock()->value<std::string>("SELECT password_hash FROM console_accounts").value(),
              testing::StartsWith("$argon2id$"));
}

TEST_F(ConsoleAccounts, ANewAccountNeverReplacesAnother) {
  save_account("ana", "administrator");
  save_account("otto", "operator");
  EXPECT_THROW(save_account("OTTO", "viewer", "another password"), Conflict);
  EXPECT_THROW(
      accounts.save({Accounts::fields(), {{"name", "otto"}, {"role", "viewer"}}}, Accounts::Saving::new_only),
      Conflict);
  EXPECT_EQ(accounts.user_of(accounts.sign_in("otto", good_password, "client").value()).value().role,
            Role::operating);
  EXPECT_THROW(save_account("..", "viewer"), FieldError);
}

TEST_F(ConsoleAccounts, SessionsEndWithTimeANewPasswordOrTheAccount) {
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

TEST_F(ConsoleAccounts, FailedSignInsHoldUpOnlyTheirClient) {
  save_account("ana", "administrator");
  for (int attempt = 0; attempt < Accounts::most_failures_per_minute; ++attempt) {
    EXPECT_FALSE(accounts.sign_in(attempt % 2 == 0 ? "ana" : "nobody", "wrong", "stranger"));
  }
  EXPECT_THROW((void)accounts.sign_in("ana", good_password, "stranger"), TooManyAttempts);
  EXPECT_TRUE(accounts.sign_in("ana", good_password, "desk"));
  now += 61s;
  EXPECT_TRUE(accounts.sign_in("ana", good_password, "stranger"));
}

}  // namespace
}  // namespace sarlut::console
