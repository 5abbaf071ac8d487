// Delivery by SFTP to OpenSSH, and by FTP over TLS.

#include "drivers/net/ssh_keys.hpp"
#include "drivers/net/transport.hpp"
#include "drivers/system/folder.hpp"
#include "tests/support/servers.hpp"

namespace sarlut::test {
namespace {

using drivers::outbox::Address;
using testing::HasSubstr;

/// Delivers two letters, one of them twice. Returns why that failed, or nothing.
std::string failure_to_deliver(const Address& address, const LoopbackServer& server) {
  const std::filesystem::path inbox = server.folder / "files/in";
  std::filesystem::remove_all(inbox);
  std::filesystem::create_directory(inbox);
  try {
    const auto transport = drivers::outbox::make_transport(address);
    for (const char* name : {"1.TXT", "2.TXT", "2.TXT"}) {
      transport->deliver({.name = name, .text = "ONE\r\nTWO\r\n"}, std::atomic<bool>(false));
    }
  } catch (const std::runtime_error& error) {
    EXPECT_THAT(drivers::folder_entries(inbox), testing::IsEmpty());
    EXPECT_THAT(error.what(), testing::Not(HasSubstr("secret")));
    return error.what();
  }
  EXPECT_THAT(drivers::folder_entries(inbox), testing::ElementsAre(inbox / "1.TXT", inbox / "2.TXT"));
  EXPECT_EQ(read_file(inbox / "2.TXT"), "ONE\r\nTWO\r\n");
  return "";
}

class Sftp : public testing::Test {
 protected:
  void SetUp() override {
    if (!SshServer::is_installed()) {
      GTEST_SKIP() << "it needs openssh-server";
    }
    server.emplace();
    address = {.url = server->url("/~/in"),
               .private_key = server->folder / "id_ed25519",
               .known_hosts = server->folder / "known_hosts"};
  }

  void shell(const std::string& command) {
    const Outcome outcome =
        Script(fmt::format("cd '{}' && {}", server->folder.path().string(), command)).finish();
    ASSERT_EQ(outcome.status, 0) << outcome.err;
  }

  [[nodiscard]] std::string failure() const { return failure_to_deliver(address, *server); }

  std::optional<SshServer> server;
  Address address;
};

TEST_F(Sftp, RenamesInTheHomeFolderAndInAnAbsoluteOne) {
  EXPECT_EQ(failure(), "");
  address.url = server->url((server->folder / "files/in").string());
  address.private_key = server->folder / "id_ecdsa";
  EXPECT_EQ(failure(), "");
}

TEST_F(Sftp, SaysWhyAKeyIsRefused) {
  address.private_key = server->folder / "id_rsa";
  for (const char* format : {"RFC4716", "PEM", "PKCS8"}) {
    shell(fmt::format("ssh-keygen -q -p -N '' -m {} -f id_rsa", format));
    EXPECT_THAT(failure(),
                testing::Conditional(drivers::outbox::signs_rsa_with_sha1_only(),
                                     testing::ContainsRegex("is an RSA key.*ssh-keygen -t ed25519"), ""))
        << format;
  }
  address.private_key = server->folder / "absent";
  EXPECT_THAT(failure(), testing::ContainsRegex("absent: .*[Nn]o such file"));
  address.private_key = server->folder / "id_ed25519";
  shell("ssh-keygen -q -p -N secret -f id_ed25519");
  EXPECT_THAT(failure(), HasSubstr("passphrase"));
  address.password = "secret";
  EXPECT_EQ(failure(), "");
}

TEST_F(Sftp, FindsItsHostAmongHashedOnesAndRefusesAnotherKey) {
  shell(
      "mv known_hosts all; echo other $(cat id_ed25519.pub) >known_hosts; grep ecdsa all >>known_hosts; "
      "ssh-keygen -H -f known_hosts");
  EXPECT_EQ(failure(), "");
  shell(fmt::format("echo '[127.0.0.1]:{}' $(cat id_ed25519.pub) >known_hosts", server->port));
  EXPECT_THAT(failure(), HasSubstr("the server showed no key that"));
  shell(": >known_hosts");
  EXPECT_THAT(failure(), HasSubstr("ssh-keyscan"));
}

class Ftp : public testing::Test {
 protected:
  void SetUp() override {
    if (!FtpServer::is_installed()) {
      GTEST_SKIP() << "it needs vsftpd";
    }
  }
};

TEST_F(Ftp, UpgradesToTlsAndTrustsOnlyTheAuthorityGiven) {
  const FtpServer server(FtpServer::Tls::demanded);
  const auto certificate = server.folder / "cert.pem";
  EXPECT_EQ(
      failure_to_deliver({.url = server.url("ftp"), .require_tls = true, .ca_file = certificate}, server),
      "");
  EXPECT_EQ(failure_to_deliver({.url = server.url("ftp"), .ca_file = certificate}, server), "");
  EXPECT_THAT(failure_to_deliver({.url = server.url("ftp"), .require_tls = true}, server),
              HasSubstr("`ca_file`"));
  EXPECT_THAT(failure_to_deliver({.url = server.url("ftps"), .ca_file = certificate}, server),
              HasSubstr("ftps:// means implicit TLS"));
}

TEST_F(Ftp, LosesNoUploadOverTlsToABusyServer) {
  const FtpServer server(FtpServer::Tls::demanded);
  std::vector<std::jthread> load;
  while (load.size() < 2UL * std::thread::hardware_concurrency()) {
    load.emplace_back([](const std::stop_token& stop) {
      while (!stop.stop_requested()) {
      }
    });
  }
  for (int round = 0; round < 2; ++round) {
    EXPECT_EQ(failure_to_deliver({.url = server.url("ftp"), .ca_file = server.folder / "cert.pem"}, server),
              "");
  }
}

TEST_F(Ftp, SpeaksImplicitTlsAndNeverFallsBackToNone) {
  const FtpServer server(FtpServer::Tls::implicit);
  const auto certificate = server.folder / "cert.pem";
  EXPECT_EQ(failure_to_deliver({.url = server.url("ftps"), .ca_file = certificate}, server), "");
  const FtpServer plain(FtpServer::Tls::none);
  EXPECT_THAT(failure_to_deliver({.url = plain.url("ftp"), .ca_file = certificate}, plain), HasSubstr("SSL"));
  EXPECT_THAT(read_file(server.folder / "log"), HasSubstr("LOGIN"));
  EXPECT_THAT(read_file(plain.folder / "log"), testing::Not(HasSubstr("LOGIN")));
}

}  // namespace
}  // namespace sarlut::test
