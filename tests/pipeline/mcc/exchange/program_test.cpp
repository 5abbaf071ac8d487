// The MCC as its users run it.

#include <fmt/core.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <random>
#include <set>
#include <thread>

#include "drivers/net/nats.hpp"
#include "drivers/store/sqlite.hpp"
#include "drivers/system/folder.hpp"
#include "pipeline/sit/reader.hpp"
#include "tests/pipeline/mcc/support/alerts.hpp"
#include "tests/support/program.hpp"

namespace sarlut::mcc::sample {
namespace {

using test::run_sarlut;

bool comes_true(const std::function<bool()>& condition, std::chrono::microseconds pause = 20ms) {
  const auto give_up = std::chrono::steady_clock::now() + 180s;
  while (!condition()) {
    if (std::chrono::steady_clock::now() > give_up) {
      return false;
    }
    std::this_thread::sleep_for(pause);
  }
  return true;
}

/// In order of their names.
std::vector<std::string> delivered_in(const std::filesystem::path& folder) {
  std::vector<std::string> texts;
  for (const auto& path :
       drivers::is_folder(folder) ? drivers::folder_entries(folder) : std::vector<std::filesystem::path>()) {
    if (path.extension() == ".TXT") {
      texts.push_back(test::read_file(path));
    }
  }
  return texts;
}

/// The alerts among `texts` by beacon, after checking that no number is used twice.
std::map<std::string, std::vector<std::string>> alerts_by_beacon(const std::vector<std::string>& texts) {
  std::map<std::string, std::vector<std::string>> alerts;
  std::set<int> numbers;
  for (const std::string& text : texts) {
    EXPECT_TRUE(numbers.insert(sit::header_of(sit::read_message(text)).number).second) << text;
    if (const std::size_t at = text.find("REF: "); at != std::string::npos) {
      alerts[text.substr(at + 5, 15)].push_back(text);
    }
  }
  return alerts;
}

std::string numbered_alert(int serial) {
  sit::DopplerAlert message = pass(coded("ELT", 710, serial), brasilia, manaus);
  message.header.number = serial;
  return sit::write_message(message);
}

class MccProgram : public testing::Test {
 protected:
  [[nodiscard]] std::vector<std::string> command(std::vector<std::string> words,
                                                 bool with_out = false) const {
    words.insert(words.begin(), "mcc");
    words.insert(words.end(), {"--db", folder / "mcc.db"});
    if (with_out) {
      words.insert(words.end(), {"--out", folder / "out"});
    }
    return words;
  }

  test::ScratchFolder folder;
};

TEST_F(MccProgram, IngestNeedsNoConfigurationAndExplainTellsTheStory) {
  test::write_file(folder / "a.txt", published);
  test::write_file(folder / "b.txt", "/12590 00000/5030\n");
  const test::Outcome outcome = run_sarlut(command({"ingest", folder / "b.txt", folder / "a.txt"}, true));
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err, HasSubstr("b.txt: line 1: expected '/' and the time sent"));
  EXPECT_THAT(test::read_file(folder / "out/RCC-RE/BRMCC_RCC-RE_00001.TXT"),
              HasSubstr("2. MSG NO: 00001 BRMCC REF: C00F429578002C1\r\n"));
  EXPECT_EQ(run_sarlut(command({"ingest", "-"}, true), published).out,
            "1 message in (1 seen before), 0 out\n");
  EXPECT_THAT(run_sarlut(command({"explain", "c00f4 29578 002c1"})).out,
              testing::ContainsRegex(
                  "P1 .*R2 +SIT 185 no. 00001 to RCC-RE: .* lies in region AO.*R4 .*R12 +SIT 133"));
  EXPECT_THAT(run_sarlut(command({"status"})).out, testing::ContainsRegex("Open alerts: 1.*Alarms: 1"));
}

TEST_F(MccProgram, ServeEmptiesItsInboxWhileItIsBackedUpAndOperated) {
  ASSERT_EQ(run_sarlut({"mcc", "example", folder / "setup"}).status, 0);
  test::RunningProgram server(command(
      {"serve", "--listen", "127.0.0.1:0", "--inbox", folder / "in", "--config", folder / "setup/mcc.toml"},
      true));
  ASSERT_TRUE(comes_true([&] { return drivers::is_folder(folder / "in"); }));
  test::write_file(folder / "in/1.TXT", numbered_alert(1));
  test::write_file(folder / "in/2.TXT", "/NONSENSE\n/ENDMSG\n");
  ASSERT_TRUE(comes_true([&] {
    return drivers::is_present(folder / "in/unreadable/2.TXT") && !drivers::is_present(folder / "in/1.TXT");
  }));
  EXPECT_THAT(run_sarlut(command({"serve"}, true)).err, HasSubstr("another program"));
  EXPECT_EQ(run_sarlut(command({"resend", "RCC-BS", "1"})).status, 0);
  EXPECT_TRUE(comes_true([&] { return delivered_in(folder / "out/RCC-BS").size() == 2; }));
  EXPECT_EQ(run_sarlut(command({"backup", folder / "copy.db"})).status, 0);
  EXPECT_EQ(Service(folder / "copy.db", brazil()).archive.links().at(1).last_number, 2);
  server.signal(SIGTERM);
  EXPECT_EQ(server.wait().status, 0);
}

TEST_F(MccProgram, TwoPassesGoFromSamplesToAResolvedAlertAtTheRightCentre) {
  const test::Outcome simulated = run_sarlut(
      {"simulate", folder / "passes.h5", "--passes", "2", "--no-encoded-positions", "--station",
       "-15.86,-47.90", "--beacon", "-16.5,-49.0", "--beacon", "-12.0,-42.0", "--beacon", "-18.0,-37.0"});
  ASSERT_EQ(simulated.status, 0) << simulated.err;
  const test::Outcome processed =
      run_sarlut({"process", folder / "passes.h5", "--out", folder / "out", "--mcc", "--threads", "1"});
  ASSERT_EQ(processed.status, 0) << processed.err;
  const Service service(folder / "out/mcc/mcc.db", brazil());
  for (const auto& [place, centre] : {std::pair{at(-16.5, -49.0), "RCC-BS"},
                                      {at(-12.0, -42.0), "RCC-RE"},
                                      {at(-18.0, -37.0), "MRCC-BRASIL"}}) {
    std::vector<std::string> texts;
    for (const Alert& alert : service.archive.alerts({}).items) {
      if (alert.resolved && distance_km(*alert.resolved, place) < 5.0) {
        texts = alerts_by_beacon(delivered_in(folder / "out/mcc" / centre))[alert.hex_id];
      }
    }
    EXPECT_THAT(texts, ElementsAre(HasSubstr("INITIAL ALERT"), HasSubstr("POSITION RESOLVED ALERT")))
        << centre << processed.out;
  }
}

TEST_F(MccProgram, L2_TwoHundredKillsLoseNoAlertAndUseNoNumberTwice) {
  std::mt19937 random(1);
  std::string unconfirmed;  // As a sender does, we offer a message until a run has ended well.
  int beacons = 0;
  double window_ms = 30.0;  // It follows the machine's speed, so that about three runs in four are cut short.
  std::set<std::string> phases;
  for (int kills = 0; kills < 200;) {
    unconfirmed += numbered_alert(++beacons);
    test::write_file(folder / "in.txt", unconfirmed);
    std::filesystem::remove(folder / "mcc.db.lock");
    test::RunningProgram program(command({"ingest", folder / "in.txt"}, true));
    ASSERT_TRUE(comes_true([&] { return drivers::is_present(folder / "mcc.db.lock"); }, 500us));
    std::this_thread::sleep_for(
        std::chrono::duration<double, std::milli>(std::uniform_real_distribution(0.0, window_ms)(random)));
    program.signal(SIGKILL);
    const test::Outcome outcome = program.wait();
    if (outcome.status == 0) {
      unconfirmed.clear();
      window_ms *= 0.85;
      continue;
    }
    ASSERT_EQ(outcome.status, 128 + SIGKILL) << outcome.err;
    ++kills;
    window_ms *= 1.05;
    // Read-only, so that the next run has to recover the file by itself.
    drivers::sqlite::Database database(folder / "mcc.db", drivers::sqlite::Access::read_only);
    if (database.value<int>("SELECT count(*) FROM mcc_alerts") < beacons) {
      phases.insert("ingest");
    } else if (database.value<int>("SELECT 1 FROM outbox WHERE attempted AND delivered_ns IS NULL")) {
      phases.insert("delivery");
    }
  }
  EXPECT_THAT(phases, ElementsAre("delivery", "ingest"));
  ASSERT_EQ(run_sarlut(command({"ingest", folder / "in.txt"}, true)).status, 0);
  for (const char* centre : {"RCC-BS", "RCC-AZ"}) {
    const std::vector<std::string> texts = delivered_in(folder / "out" / centre);
    EXPECT_EQ(std::ssize(texts), beacons);
    EXPECT_EQ(std::ssize(alerts_by_beacon(texts)), beacons);
    EXPECT_EQ(sit::header_of(sit::read_message(texts.back())).number, beacons);
  }
}

/// A real server on the loopback, with a password and TLS.
class MccOnNats : public MccProgram {
 protected:
  void SetUp() override {
    ASSERT_EQ(
        std::system(
            fmt::format("cd '{}' && openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes "
                        "-subj /CN=localhost "
                        "-addext subjectAltName=DNS:localhost -keyout key.pem -out cert.pem 2>/dev/null",
                        folder.path().string())
                .c_str()),
        0);
    test::write_file(folder / "nats.conf",
                     fmt::format(R"(listen: "127.0.0.1:-1", ports_file_dir: "{0}", log_file: "{0}/nats.log"
      jetstream {{ store_dir: "{0}/store" }}
      tls {{ cert_file: "{0}/cert.pem", key_file: "{0}/key.pem" }}
      authorization {{ user: mcc, password: secret }})",
                                 folder.path().string()));
    const std::string config = folder / "nats.conf";
    const char* program =
        drivers::is_present("/usr/sbin/nats-server") ? "/usr/sbin/nats-server" : "nats-server";
    server_ = fork();
    if (server_ == 0) {
      prctl(PR_SET_PDEATHSIG, SIGKILL);
      execlp(program, "nats-server", "-c", config.c_str(), nullptr);
      _exit(127);
    }
    const auto ports = folder / fmt::format("nats-server_{}.ports", server_);
    ASSERT_TRUE(
        comes_true([&] { return drivers::is_present(ports) && test::read_file(ports).ends_with('}'); }));
    const std::string listed = test::read_file(ports);
    address = {
        .url = fmt::format("nats://localhost:{}/7100", std::stoi(listed.substr(listed.rfind(':') + 1))),
        .user = "mcc",
        .password = "secret",
        .ca_file = folder / "cert.pem"};
  }

  void TearDown() override {
    if (server_ > 0) {
      kill(server_, SIGKILL);
      waitpid(server_, nullptr, 0);
    }
  }

  [[nodiscard]] std::vector<std::string> console(const std::string& duty) const {
    return {"mcc",      "serve",       "--config", folder / "mcc.toml",     "--duty", duty,
            "--listen", "127.0.0.1:0", "--db",     folder / (duty + ".db"), "--out",  folder / "out"};
  }

  drivers::outbox::Address address;

 private:
  pid_t server_ = 0;
};

TEST_F(MccOnNats, AWrongPasswordOrCertificateIsRefused) {
  const auto appending = [](const drivers::outbox::Address& to) {
    return [to] { drivers::nats::Mailbox(to).append("sit", "X"); };
  };
  drivers::outbox::Address wrong = address;
  wrong.password = "guess";
  EXPECT_THAT(appending(wrong), testing::ThrowsMessage<std::runtime_error>(HasSubstr("Authorization")));
  wrong = address;
  wrong.ca_file.clear();
  EXPECT_THAT(appending(wrong), testing::ThrowsMessage<std::runtime_error>(HasSubstr("SSL")));
  wrong = address;
  wrong.url = replaced(address.url, "localhost", "127.0.0.1");
  EXPECT_THAT(appending(wrong), testing::ThrowsMessage<std::runtime_error>(HasSubstr("SSL")));
  appending(address)();
  appending(address)();
  EXPECT_EQ(drivers::nats::Mailbox(address).extent().last, 1U);
}

TEST_F(MccOnNats, L5_L10_TheBackupDeliversEveryAlertWhenThePrimaryIsKilledAndHandsBack) {
  config::write_mcc_example(folder.path());
  test::write_file(folder / "mcc.toml",
                   test::read_file(folder / "mcc.toml") +
                       fmt::format("[stream]\naddress = '{}'\nuser = 'mcc'\npassword = 'secret'\nca_file = "
                                   "'cert.pem'\ntakeover_after_s = 5\n",
                                   address.url));
  const auto station = drivers::outbox::make_transport(address);
  int beacons = 0;
  const auto send = [&](int count) {
    for (const int last = beacons + count; beacons < last;) {
      station->deliver({.text = numbered_alert(++beacons)}, std::atomic<bool>(false));
    }
  };
  const auto alerts_at = [&](const char* centre) {
    return alerts_by_beacon(delivered_in(folder / "out" / centre));
  };
  const auto all_arrive = [&] {
    return comes_true(
        [&] {
          return std::ssize(alerts_at("RCC-BS")) == beacons && std::ssize(alerts_at("RCC-AZ")) == beacons;
        },
        300ms);
  };
  const auto notices_come = [&](std::size_t count) {
    return comes_true([&] { return delivered_in(folder / "out/USMCC").size() >= count; });
  };

  std::optional<test::RunningProgram> primary(console("primary"));
  send(1);
  ASSERT_TRUE(all_arrive());
  test::RunningProgram backup(console("backup"));
  send(80);
  ASSERT_TRUE(
      comes_true([&] { return drivers::is_present(folder / "out/RCC-BS/BRMCC_RCC-BS_00010.TXT"); }, 1ms));
  primary.reset();
  send(40);
  ASSERT_TRUE(all_arrive());
  ASSERT_TRUE(notices_come(1));

  primary.emplace(console("primary"));
  send(20);
  ASSERT_TRUE(notices_come(2));
  backup.signal(SIGTERM);
  EXPECT_EQ(backup.wait().status, 0);
  send(10);
  ASSERT_TRUE(all_arrive());

  EXPECT_THAT(delivered_in(folder / "out/USMCC").front(),
              testing::AllOf(HasSubstr("/605/3660"), HasSubstr("BACKUP CONSOLE")));
  int marked = 0;
  for (const char* centre : {"RCC-BS", "RCC-AZ"}) {
    for (const auto& [beacon, texts] : alerts_at(centre)) {
      EXPECT_THAT(std::vector(texts.begin() + 1, texts.end()), testing::Each(HasSubstr("REPEAT OF MESSAGE")))
          << beacon;
      marked += sit::header_of(sit::read_message(texts.back())).original_number != 0 ? 1 : 0;
    }
  }
  EXPECT_GT(marked, 0);
  EXPECT_TRUE(comes_true([&] {
    return delivered_in(folder / "out/USMCC").back().find("RETURNED TO ITS PRIMARY") != std::string::npos;
  }));
}

TEST_F(MccOnNats, L2_TwoConsolesThatCannotReachEachOtherNeverUseOneNumber) {
  // The primary's password is refused, so neither hears the other and both go on duty.
  drivers::outbox::Address refused_address = address;
  refused_address.password = "outdated";
  const auto settings_for = [&](const std::string& out) {
    Settings settings = brazil();
    for (Destination& destination : settings.destinations) {
      destination.address.url = folder / out / destination.name;
    }
    return settings;
  };
  Service primary(folder / "primary.db", settings_for("first"));
  Service backup(folder / "backup.db", settings_for("second"));
  const Exchange first(primary, {.stream = refused_address, .duty = Duty::primary, .takeover_after_s = 1});
  const Exchange second(backup, {.stream = address, .duty = Duty::backup, .takeover_after_s = 1});
  for (int serial = 1; serial <= 3; ++serial) {
    primary.intake.ingest({numbered_alert(serial), "inbox"});
    backup.intake.ingest({numbered_alert(serial + 3), "inbox"});
  }
  ASSERT_TRUE(comes_true([&] {
    return delivered_in(folder / "first/RCC-BS").size() == 3 &&
           delivered_in(folder / "second/RCC-BS").size() == 4;
  }));
  std::set<int> numbers;
  for (const char* out : {"first/RCC-BS", "second/RCC-BS"}) {
    for (const std::string& text : delivered_in(folder / out)) {
      numbers.insert(sit::header_of(sit::read_message(text)).number);
    }
  }
  EXPECT_EQ(numbers.size(), 7U);
  EXPECT_TRUE(drivers::is_present(folder / "first/RCC-BS/BRMCC_RCC-BS_30001.TXT"));
}

}  // namespace
}  // namespace sarlut::mcc::sample
