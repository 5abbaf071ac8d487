// Each route, from a station's alert to its arrival at a real server.

#include "drivers/net/nats.hpp"
#include "drivers/system/folder.hpp"
#include "tests/pipeline/mcc/support/alerts.hpp"
#include "tests/support/servers.hpp"

namespace sarlut::mcc::sample {
namespace {

class MccRoute : public testing::Test {
 protected:
  /// Runs the example MCC on an alert in the region of RCC-BS, whose table gets `keys`.
  test::Outcome raise_alert(const std::string& keys, const std::string& top_keys = "") {
    EXPECT_EQ(test::run_sarlut({"mcc", "example", folder / "setup"}).status, 0);
    const std::string regions = "regions = [\"BS\"]\n";
    test::write_file(config, top_keys + replaced(test::read_file(config), regions, regions + keys + "\n"));
    return ingest(sit::write_message(pass(beacon, brasilia, manaus)));
  }

  [[nodiscard]] test::Outcome ingest(const std::string& text) const {
    return test::run_sarlut(
        {"mcc", "ingest", "-", "--config", config, "--db", folder / "mcc.db", "--out", folder / "out"}, text);
  }

  [[nodiscard]] std::string status() const {
    return test::run_sarlut({"mcc", "status", "--config", config, "--db", folder / "mcc.db"}).out;
  }

  void expect_alert(const std::string& text) const {
    EXPECT_THAT(
        text, testing::AllOf(HasSubstr("/00001 00000/7100/"), HasSubstr("/185/7112"),
                             HasSubstr("REF: " + id_of(beacon)), HasSubstr("15 48"), HasSubstr("/ENDMSG\r")));
  }

  /// The folder has the alert under its final name, and nothing else.
  std::string expect_arrival(const test::Outcome& outcome, const std::filesystem::path& inbox) const {
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    const std::filesystem::path file = inbox / "BRMCC_RCC-BS_00001.TXT";
    EXPECT_THAT(drivers::folder_entries(inbox), ElementsAre(file));
    std::string text = test::read_file(file);
    expect_alert(text);
    return text;
  }

  static std::string address_keys(const test::FtpServer& server) {
    return fmt::format("address = '{}'\nca_file = '{}'\n", server.url("ftp"),
                       (server.folder / "cert.pem").string());
  }

  test::ScratchFolder folder;
  const std::filesystem::path config = folder / "setup/mcc.toml";
  const std::string beacon = coded("ELT");
};

class MccFtpRoute : public MccRoute {
 protected:
  void SetUp() override {
    if (!test::FtpServer::is_installed()) {
      GTEST_SKIP() << "it needs vsftpd";
    }
  }
};

TEST_F(MccRoute, Folder) { expect_arrival(raise_alert("address = 'centre'"), folder / "setup/centre"); }

TEST_F(MccFtpRoute, InTheClear) {
  const test::FtpServer server(test::FtpServer::Tls::none);
  expect_arrival(raise_alert(fmt::format("address = '{}'", server.url("ftp"))), server.folder / "files/in");
}

TEST_F(MccFtpRoute, OverTls) {
  const test::FtpServer server(test::FtpServer::Tls::demanded);
  expect_arrival(raise_alert(address_keys(server)), server.folder / "files/in");
}

TEST_F(MccRoute, Sftp) {
  if (!test::SshServer::is_installed()) {
    GTEST_SKIP() << "it needs openssh-server";
  }
  const test::SshServer server;
  expect_arrival(raise_alert(fmt::format(
                     "address = '{0}'\nprivate_key = '{1}/id_ed25519'\nknown_hosts = '{1}/known_hosts'",
                     server.url("/~/in"), server.folder.path().string())),
                 server.folder / "files/in");
}

TEST_F(MccRoute, Nats) {
  const test::NatsServer server;
  const std::string url = fmt::format("nats://127.0.0.1:{}/7112", server.port);
  const test::Outcome outcome =
      raise_alert(fmt::format("address = '{}'\nuser = 'lut'\npassword = 'secret'", url));
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  drivers::nats::Mailbox mailbox({.url = url, .user = "lut", .password = "secret"});
  EXPECT_EQ(mailbox.extent().last, 1U);
  expect_alert(mailbox.read(1).value().data);
}

TEST_F(MccFtpRoute, AftnGoesToItsGatewayInAnEnvelopeAndTheReceiptComesBack) {
  const test::FtpServer gateway(test::FtpServer::Tls::demanded);
  const std::string text =
      expect_arrival(raise_alert(address_keys(gateway) + "aftn = 'SBBSYCYX'", "aftn = 'SBBRZSZX'\n"),
                     gateway.folder / "files/in");
  EXPECT_THAT(
      collapsed(text),
      testing::MatchesRegex("ZCZC SBB001 [0-9]{6} SS SBBSYCYX [0-9]{6} SBBRZSZX /00001 .*/ENDMSG NNNN ?"));
  const std::string filed = collapsed(text).substr(12, 6);
  const test::Outcome receipt = ingest(fmt::format(
      "ZCZC ABC001\r\r\nSS SBBRZSZX\r\r\n{0} SBBSYCYX\r\r\nR {0} SBBRZSZX\r\r\nNNNN\r\r\n", filed));
  EXPECT_EQ(receipt.status, 0) << receipt.err;
}

TEST_F(MccFtpRoute, TheFallbackTakesTheAlertWhenTheFirstServerIsDown) {
  test::FtpServer first(test::FtpServer::Tls::demanded);
  const test::FtpServer second(test::FtpServer::Tls::demanded);
  first.stop();
  expect_arrival(raise_alert(address_keys(first) + "fallback_after_s = 0\n[destination.fallback]\n" +
                             address_keys(second)),
                 second.folder / "files/in");
  EXPECT_THAT(status(), HasSubstr("fallback"));
}

}  // namespace
}  // namespace sarlut::mcc::sample
