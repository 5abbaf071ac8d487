#include "pipeline/process/network/stream.hpp"

#include <gmock/gmock.h>

#include <fstream>

#include "drivers/system/folder.hpp"
#include "drivers/system/host_clock.hpp"
#include "pipeline/process/network/follower.hpp"
#include "tests/support/servers.hpp"

namespace sarlut::network {
namespace {

using testing::ElementsAre;

void send(drivers::outbox::Transport& sender, const std::string& text) {
  sender.deliver({.text = text}, std::atomic<bool>(false));
}

std::string next_of(Feed& feed) {
  std::optional<Delivery> letter;
  EXPECT_TRUE(test::eventually([&] { return (letter = feed.next(0.01)).has_value(); }));
  return letter ? fmt::format("{} {}", letter->station_id, letter->text) : "";
}

TEST(SharedFolder, GivesOldLettersInOrderOfPostingAndThenWholeLinesAsTheyCome) {
  const test::ScratchFolder folder;
  const auto posted = [](int second) {
    return fmt::format(R"({{"posted":"2026-04-27T12:00:0{}Z"}})", second);
  };
  const auto one = make_sender({folder / "net"}, 7101);
  const auto other = make_sender({folder / "net"}, 7102);
  for (const int second : {1, 2, 4}) {
    send(*one, posted(second));
  }
  send(*other, posted(3));
  test::write_file(folder / "net/notes.txt", "not a letter\n");
  EXPECT_TRUE(is_stream(folder / "net"));
  EXPECT_FALSE(is_stream(folder.path()));

  const auto feed = open_feed({folder / "net"}, parse_utc("2026-04-27T12:00:02Z").value());
  EXPECT_THAT((std::vector{next_of(*feed), next_of(*feed), next_of(*feed)}),
              ElementsAre("7101 " + posted(2), "7102 " + posted(3), "7101 " + posted(4)));

  // A power cut leaves half a line, which must not spoil the next.
  std::ofstream(drivers::folder_entries(folder / "net").front(), std::ios::app) << "half";
  EXPECT_FALSE(feed->next(0.15));
  EXPECT_FALSE(feed->next(0.0));
  EXPECT_TRUE(feed->has_caught_up());
  send(*one, "whole");
  EXPECT_THAT((std::vector{next_of(*feed), next_of(*feed)}), ElementsAre("7101 half", "7101 whole"));
}

TEST(SharedFolder, OfTheFirstVersionIsStillRead) {
  Follower follower(open_feed({test::fixture("network-v1")}, {}));
  std::vector<beacon::Burst> bursts;
  EXPECT_TRUE(test::eventually([&] {
    std::ranges::copy(follower.take(0.01).bursts, std::back_inserter(bursts));
    return !bursts.empty();
  }));
  EXPECT_EQ(bursts.at(0).channel->name, "7102/dish");
  EXPECT_EQ(bursts.at(0).hex_id, "C00F429578002C1");
  EXPECT_EQ(bursts.at(0).frequency_hz, 1544087123.4567);
}

/// With TLS, and an account for each station that may write only in its own name.
class GuardedNatsServer : public test::LoopbackServer {
 public:
  GuardedNatsServer() {
    test::write_file(folder / "server.conf", fmt::format(R"(listen: 127.0.0.1:{}
jetstream {{ store_dir: store }}
tls {{ cert_file: cert.pem, key_file: key.pem }}
authorization {{ users: [
  {{ user: centre, password: one }}
  {{ user: north, password: two, permissions: {{ publish: ["sarlut.coast.mail.bursts-7101", "$JS.API.STREAM.INFO.>"] }} }}
] }}
)",
                                                         port));
    start(
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost "
        "-addext subjectAltName=DNS:localhost -keyout key.pem -out cert.pem; exec nats-server -c "
        "server.conf");
  }

  void restart() {
    stop();
    EXPECT_TRUE(test::eventually([this] { return !test::is_listening(port); }));
    start("exec nats-server -c server.conf");
  }

  [[nodiscard]] drivers::outbox::Address address(const std::string& user, const std::string& password) const {
    return {.url = fmt::format("nats://localhost:{}/coast", port),
            .user = user,
            .password = password,
            .ca_file = folder / "cert.pem"};
  }
};

/// As a courier and a follower do, and as a loaded machine may need.
template <typename Work>
void with_retries(const Work& work) {
  std::string error;
  EXPECT_TRUE(test::eventually([&] {
    try {
      return work();
    } catch (const std::runtime_error& failure) {
      error = failure.what();
      return false;
    }
  })) << error;
}

TEST(NatsStream, NeedsItsCredentialsAndGoesOnAfterTheServerRestarts) {
  GuardedNatsServer server;
  EXPECT_THROW((void)open_feed(server.address("centre", "wrong"), {})->next(0.01), std::runtime_error);
  drivers::outbox::Address untrusting = server.address("centre", "one");
  untrusting.ca_file.clear();
  EXPECT_THROW((void)open_feed(untrusting, {})->next(0.01), std::runtime_error);

  const auto feed = open_feed(server.address("centre", "one"), {});
  with_retries([&] { return !feed->next(0.01) && feed->has_caught_up(); });
  drivers::outbox::Address hasty = server.address("north", "two");
  hasty.timeout_s = 0.3;
  EXPECT_THROW(send(*make_sender(hasty, 7102), "in another's name"), std::runtime_error);

  const auto north = make_sender(server.address("north", "two"), 7101);
  for (const std::string text : {"first", "second"}) {
    with_retries([&] { return send(*north, text), true; });
    with_retries([&] {
      const auto letter = feed->next(0.01);
      EXPECT_TRUE(!letter || letter->station_id == 7101);
      return letter && letter->text == text;
    });
    if (text == "first") {
      server.restart();
    }
  }

  const auto late_comer = open_feed(server.address("centre", "one"), {});
  EXPECT_EQ(next_of(*late_comer), "7101 first");
  EXPECT_FALSE(late_comer->has_caught_up());
  EXPECT_EQ(next_of(*late_comer), "7101 second");
  EXPECT_TRUE(late_comer->has_caught_up());
}

drivers::outbox::Address address_on(const test::NatsServer& server) {
  return {.url = fmt::format("nats://127.0.0.1:{}/coast", server.port), .user = "lut", .password = "secret"};
}

TEST(NatsStream, StartsAtTheVeryInstantAskedForInAnyPartOfASecond) {
  const test::NatsServer server;
  const auto sender = make_sender(address_on(server), 7101);
  const auto whole = open_feed(address_on(server), {});
  std::vector<Delivery> letters;
  for (int number = 0; number < 30; ++number) {
    with_retries([&] { return send(*sender, std::to_string(number)), true; });
    with_retries([&] { return letters.emplace_back(whole->next(60.0).value()), true; });
    std::this_thread::sleep_for(std::chrono::milliseconds(40));
  }
  for (const Delivery& letter : letters) {
    EXPECT_EQ(next_of(*open_feed(address_on(server), letter.arrived)), "7101 " + letter.text);
  }
}

TEST(NatsStream, CanBeClosedWhileItsBacklogStillPoursIn) {
  const test::NatsServer server;
  const auto sender = make_sender(address_on(server), 7101);
  for (int number = 0; number < 500; ++number) {
    with_retries([&] { return send(*sender, std::to_string(number)), true; });
  }
  for (int reader = 0; reader < 200; ++reader) {
    EXPECT_EQ(next_of(*open_feed(address_on(server), {})), "7101 0");
  }
}

TEST(NatsStream, GoesOnWhenTheServerForgetsItsReaderButKeepsTheConnection) {
  const test::NatsServer server;
  const auto feed = open_feed(address_on(server), {});
  with_retries([&] { return !feed->next(0.01); });
  test::write_file(server.folder / "request",
                   R"(CONNECT {"user":"lut","pass":"secret"})"
                   "\r\nSUB answer 1\r\nPUB $JS.API.STREAM.DELETE.SARLUT_coast answer 0\r\n\r\n");
  test::Script deletion(
      fmt::format("bash -c 'exec 3<>/dev/tcp/127.0.0.1/{}; cat {} >&3; grep -m1 success <&3'", server.port,
                  (server.folder / "request").string()));
  EXPECT_THAT(deletion.wait().out, testing::HasSubstr(R"("success":true)"));

  with_retries([&] { return send(*make_sender(address_on(server), 7101), "after"), true; });
  with_retries([&] { return feed->next(0.01).has_value(); });
}

}  // namespace
}  // namespace sarlut::network
