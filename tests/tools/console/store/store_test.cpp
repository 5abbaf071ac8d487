#include <gmock/gmock.h>

#include "tests/support/files.hpp"
#include "tools/console/accounts/accounts.hpp"
#include "tools/console/cases/cases.hpp"

namespace sarlut::console {
namespace {

TEST(ConsoleStore, ADatabaseOfEachVersionStillOpens) {
  for (const char* file : {"console-1.sql", "console-3.sql"}) {
    SCOPED_TRACE(file);
    const test::ScratchFolder folder;
    drivers::sqlite::Database(folder / "old.db").execute(test::read_file(test::fixture(file)));
    Store old(folder / "old.db", system_time);
    EXPECT_TRUE(Accounts(old).sign_in("ana", "correct horse", "client"));
    EXPECT_THAT(Cases(old).whole(1).dump(), testing::HasSubstr("Aurora"));
    EXPECT_NO_THROW(Cases(old).update(1, {{"place", "Recife"}}, "ana"));
    EXPECT_THROW(old.lock()->execute("UPDATE case_log SET text = ''"), drivers::FileError);
  }
}

TEST(ConsoleStore, ARowThatIsNotUtf8CanStillBeListed) {
  Store store(":memory:", system_time);
  store.audit("ana", "127.0.0.1", "registry/\xFF");
  EXPECT_EQ(store.audit_trail(0, 10)["items"][0]["action"], "registry/�");
}

}  // namespace
}  // namespace sarlut::console
