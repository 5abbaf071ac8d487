#pragma once

#include <fmt/core.h>
#include <gmock/gmock.h>
#include <netinet/in.h>
#include <pwd.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <thread>

#include "tests/support/program.hpp"

/// Real servers on the loopback address, each with its files in a folder of its own.
namespace sarlut::test {

/// False only after a wait that no load explains.
inline bool eventually(const std::function<bool()>& holds) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(3);
  while (!holds()) {
    if (std::chrono::steady_clock::now() > deadline) {
      return false;
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  }
  return true;
}

inline int free_port() {
  const int socket = ::socket(AF_INET, SOCK_STREAM, 0);
  sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  socklen_t size = sizeof(address);
  EXPECT_EQ(::bind(socket, reinterpret_cast<sockaddr*>(&address), size), 0);
  ::getsockname(socket, reinterpret_cast<sockaddr*>(&address), &size);
  ::close(socket);
  return ntohs(address.sin_port);
}

/// A shell script, in which `$0` is the built `sarlut`.
class Script : public RunningProgram {
 public:
  explicit Script(const std::string& text) : RunningProgram({}, {"sh", "-c", text}) {}
};

inline bool is_listening(int port) {
  const int socket = ::socket(AF_INET, SOCK_STREAM, 0);
  const sockaddr_in address{AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}};
  const bool connected = ::connect(socket, reinterpret_cast<const sockaddr*>(&address), sizeof(address)) == 0;
  ::close(socket);
  return connected;
}

class LoopbackServer {
 public:
  LoopbackServer() { std::filesystem::create_directories(folder / "files/in"); }

  void stop() { script_.reset(); }

  const ScratchFolder folder;
  const int port = free_port();

 protected:
  /// Runs `command` in the folder, and waits until it listens.
  void start(const std::string& command) {
    script_.emplace(
        fmt::format("exec 2>&1; cd '{}'; PATH=$PATH:/usr/sbin; {}", folder.path().string(), command));
    EXPECT_TRUE(eventually([this] { return is_listening(port); })) << script_->output_so_far();
  }

 private:
  std::optional<Script> script_;
};

/// OpenSSH, for SFTP only, as the user who runs the test. Its home is `files`. It takes the keys
/// `id_ed25519`, `id_ecdsa` and `id_rsa`, and `known_hosts` has its own three.
class SshServer : public LoopbackServer {
 public:
  [[nodiscard]] static bool is_installed() { return std::filesystem::exists("/usr/sbin/sshd"); }

  SshServer() {
    write_file(folder / "sshd_config", fmt::format(R"(ListenAddress 127.0.0.1:{1}
      HostKey {0}/host_rsa
      HostKey {0}/host_ecdsa
      HostKey {0}/host_ed25519
      AuthorizedKeysFile {0}/authorized_keys
      AuthenticationMethods publickey
      StrictModes no
      PidFile none
      DisableForwarding yes
      Subsystem sftp internal-sftp
      ForceCommand internal-sftp -d {0}/files
      )",
                                                   folder.path().string(), port));
    start(fmt::format(R"(for type in rsa ecdsa ed25519; do
        bits=256; [ $type = rsa ] && bits=2048
        for owner in host id; do ssh-keygen -q -t $type -b $bits -N '' -f ${{owner}}_$type; done
        echo '[127.0.0.1]:{}' $(cat host_$type.pub) >>known_hosts
      done
      cat id_*.pub >authorized_keys
      [ $(id -u) = 0 ] && mkdir -p /run/sshd
      exec /usr/sbin/sshd -D -e -f sshd_config)",
                      port));
  }

  [[nodiscard]] std::string url(const std::string& path) const {
    return fmt::format("sftp://{}@127.0.0.1:{}{}", ::getpwuid(::geteuid())->pw_name, port, path);
  }
};

/// vsftpd, as the user who runs the test, which lets it take only anonymous guests. Their home is `files`,
/// `cert.pem` is its certificate, and `log` tells who came.
class FtpServer : public LoopbackServer {
 public:
  enum class Tls { none, demanded, implicit };

  [[nodiscard]] static bool is_installed() { return std::filesystem::exists("/usr/sbin/vsftpd"); }

  explicit FtpServer(Tls tls) {
    std::string config = fmt::format(
        "listen=YES listen_address=127.0.0.1 listen_port={1} run_as_launching_user=YES seccomp_sandbox=NO "
        "isolate=NO isolate_network=NO anon_root={0}/files write_enable=YES anon_upload_enable=YES "
        "anon_other_write_enable=YES xferlog_enable=YES vsftpd_log_file={0}/log ssl_enable={2} "
        "implicit_ssl={3} "
        "allow_anon_ssl=YES force_anon_logins_ssl={2} force_anon_data_ssl={2} anonymous_enable=YES "
        "rsa_cert_file={0}/cert.pem rsa_private_key_file={0}/key.pem ",
        folder.path().string(), port, tls != Tls::none ? "YES" : "NO", tls == Tls::implicit ? "YES" : "NO");
    std::ranges::replace(config, ' ', '\n');
    write_file(folder / "vsftpd.conf", config);
    start(
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=mcc "
        "-addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out cert.pem; exec vsftpd vsftpd.conf");
  }

  [[nodiscard]] std::string url(const std::string& scheme) const {
    return fmt::format("{}://anonymous:secret@127.0.0.1:{}/in", scheme, port);
  }
};

class NatsServer : public LoopbackServer {
 public:
  NatsServer() {
    start(fmt::format("exec nats-server -a 127.0.0.1 -p {} -js -sd store --user lut --pass secret", port));
  }
};

}  // namespace sarlut::test
