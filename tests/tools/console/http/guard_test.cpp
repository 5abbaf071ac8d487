#include <gmock/gmock.h>

#include "tools/console/http/guard.hpp"

namespace sarlut::console {
namespace {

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

}  // namespace
}  // namespace sarlut::console
