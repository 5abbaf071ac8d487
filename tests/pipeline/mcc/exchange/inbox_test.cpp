#include "pipeline/mcc/exchange/inbox.hpp"

#include <fstream>
#include <thread>

#include "drivers/system/folder.hpp"
#include "tests/pipeline/mcc/support/fixture.hpp"

namespace sarlut::mcc::sample {
namespace {

TEST_F(Mcc, ASenderThatPausesBetweenTwoMessagesLosesNeither) {
  Inbox inbox(folder / "in");
  const auto take_until = [&](const std::function<bool()>& done) {
    for (int round = 0; round < 600 && !done(); ++round) {
      inbox.take(service());
      std::this_thread::sleep_for(50ms);
    }
    return done();
  };
  std::ofstream file(folder / "in/a.txt");
  for (const int serial : {1, 2}) {
    file << sit::write_message(pass(coded("ELT", 710, serial), brasilia, manaus)) << std::flush;
    ASSERT_TRUE(take_until([&] { return service().archive.alerts({}).total == serial; }));
  }
  EXPECT_EQ(sent("RCC-BS").size(), 2U);
  EXPECT_THAT(drivers::folder_entries(folder / "in"), IsEmpty());
  now += 61min;
  EXPECT_TRUE(take_until([&] { return drivers::folder_entries(folder / "in/.taken").empty(); }));
}

}  // namespace
}  // namespace sarlut::mcc::sample
