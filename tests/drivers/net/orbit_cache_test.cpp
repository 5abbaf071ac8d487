#include "drivers/net/orbit_cache.hpp"

#include "calibration/orbits/elements/three_line.hpp"
#include "calibration/orbits/orbit_catalogue.hpp"
#include "drivers/net/download.hpp"
#include "tests/support/orbit_server.hpp"

namespace sarlut::test {
namespace {

using drivers::OrbitCache;
using namespace std::chrono_literals;

constexpr UtcTime first_day = std::chrono::sys_days{std::chrono::year{2026} / 4 / 27};

std::string elements_of(int norad_id, int day) {
  return calibration::three_line_text(
      {"X", norad_id, first_day + day * 24h, 14.2, 1e-4, 98.7, 40.0, 0.0, 10.0});
}

class OrbitsFromAUrl : public testing::Test {
 protected:
  /// Each time as a program that has just started.
  [[nodiscard]] OrbitCache cache() const { return {server.url(), folder.path()}; }

  /// Returns whether the server was asked.
  bool renew_after(std::chrono::minutes pause) {
    const int before = server.requests;
    EXPECT_TRUE(cache().renew(now += pause, std::atomic<bool>(false)));
    return server.requests > before;
  }

  /// The day of each satellite's latest orbit.
  [[nodiscard]] std::map<int, int> latest_days() const {
    calibration::OrbitCatalogue orbits;
    for (const auto& path : cache().files()) {
      orbits.add_text(read_file(path));
    }
    std::map<int, int> days;
    for (const int norad_id : orbits.satellites()) {
      days[norad_id] =
          static_cast<int>((orbits.nearest(norad_id, first_day + 9999h)->epoch - first_day) / 24h);
    }
    return days;
  }

  ScratchFolder folder;
  OrbitServer server{elements_of(1, 5) + elements_of(2, 5)};
  UtcTime now = first_day;
};

TEST_F(OrbitsFromAUrl, AreAskedForEverySixHoursAndLessOftenOfAServerThatRefuses) {
  EXPECT_TRUE(renew_after(0min));
  EXPECT_FALSE(renew_after(359min));
  EXPECT_TRUE(renew_after(1min));
  EXPECT_EQ(cache().files().size(), 1U);
  server.answer({.status = 403});
  for (const std::chrono::minutes pause : {6h, 2h, 4h, 8h, 16h, 24h, 24h}) {
    EXPECT_FALSE(renew_after(pause - 1min));
    EXPECT_TRUE(renew_after(1min));
  }
  EXPECT_THAT(cache().last_error(), testing::HasSubstr("403"));
  server.answer({.body = elements_of(1, 6)});
  EXPECT_TRUE(renew_after(-9999h)) << "the clock was set back";
  EXPECT_EQ(cache().last_error(), "");
}

TEST_F(OrbitsFromAUrl, AreNeverReplacedByAWorseAnswer) {
  ASSERT_TRUE(renew_after(0min));
  const std::string newer = elements_of(1, 9);
  const std::vector<drivers::http::Response> useless{
      {.body = ""},
      {.body = "No GP data found"},
      {.body = "<html>Sign in to use this network</html>"},
      {.body = newer.substr(0, newer.size() - 30)},
      {.body = newer + std::string(17 << 20, '\n')},
      {.status = 503, .body = newer},
      {.status = 302, .headers = {{"Location", "file://" + cache().files().at(0).string()}}}};
  for (const drivers::http::Response& answer : useless) {
    server.answer(answer);
    EXPECT_TRUE(renew_after(24h));
    EXPECT_NE(cache().last_error(), "") << answer.body.substr(0, 99);
    EXPECT_EQ(cache().files().size(), 1U);
  }
  // Older ones, and newer ones that lack a satellite, until the first answer is among the oldest.
  for (const int day : {4, 3, 6, 7, 8, 9, 10, 11, 12, 13, 14, 2}) {
    const int best_day = std::max(day, latest_days().at(1));
    server.answer({.body = elements_of(1, day)});
    EXPECT_TRUE(renew_after(24h));
    EXPECT_EQ(latest_days(), (std::map<int, int>{{1, best_day}, {2, 5}}));
  }
  EXPECT_EQ(cache().files().size(), 9U);
}

TEST_F(OrbitsFromAUrl, AreAskedForByOneProgramAtATime) {
  server.hangs = true;
  std::atomic<bool> cancel = false;
  std::jthread first([&] { cache().renew(now, cancel); });
  EXPECT_TRUE(eventually([&] { return server.requests == 1; }));
  EXPECT_FALSE(cache().renew(now + 24h, cancel));
  cancel = true;
  first.join();
  server.release();
  EXPECT_FALSE(renew_after(4min));
  EXPECT_TRUE(renew_after(1min));
}

TEST(DownloadUrl, IsOnlyOneOfTheWebWithoutAPassword) {
  EXPECT_NO_THROW(drivers::check_download_url("HTTPS://127.0.0.1/a b?c=d"));
  for (const char* url :
       {"file:///orbits.tle", "ftp://127.0.0.1/a", "http://ana:secret@127.0.0.1/", "http://"}) {
    EXPECT_THROW(drivers::check_download_url(url), std::invalid_argument) << url;
  }
}

}  // namespace
}  // namespace sarlut::test
