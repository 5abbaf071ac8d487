#include <gmock/gmock.h>

#include "tools/console/console.hpp"

namespace sarlut::console {
namespace {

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

}  // namespace
}  // namespace sarlut::console
