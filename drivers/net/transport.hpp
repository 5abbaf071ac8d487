#pragma once

#include <atomic>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>

#include "calibration/base/utc.hpp"

namespace sarlut::drivers::outbox {

/// A message as it is kept and delivered.
struct Letter {
  std::string destination;
  std::int64_t sequence = 0;  ///< From 1 for each destination. It never wraps, and is never used twice.
  std::string name;           ///< A file name without a folder.
  std::string text;
  UtcTime posted;
  bool maybe_repeat = false;  ///< An earlier attempt began, and may have got through.
};

/// One way to a destination. One thread at a time uses it.
class Transport {
 public:
  virtual ~Transport() = default;

  /// Returns once the whole letter is safe at the other end; otherwise throws an exception of one line. A
  /// second delivery of a letter must be harmless. A long wait should end when `cancel` turns true.
  virtual void deliver(const Letter& letter, const std::atomic<bool>& cancel) = 0;
};

struct Address {
  std::string url;  ///< A folder, `ftp://HOST[:PORT]/FOLDER`, `ftps://...`, `sftp://...` or `nats://...`.
  std::string user;
  std::string password;               ///< Or the passphrase of the private key.
  std::filesystem::path private_key;  ///< SFTP.
  std::filesystem::path known_hosts;  ///< SFTP; by default `~/.ssh/known_hosts`. An unknown host is refused.
  bool require_tls = false;           ///< Upgrades `ftp://` by AUTH TLS, or fails.
  double timeout_s = 30.0;
  /// The authority of the server's certificate, if not a public one. For `ftp://` it implies `require_tls`.
  std::filesystem::path ca_file;
};

/// Each letter becomes a file, written as `.TMP` and renamed when whole. Nothing is opened before the first
/// delivery. Throws std::invalid_argument for an address that can never work.
[[nodiscard]] std::unique_ptr<Transport> make_transport(const Address& address);

}  // namespace sarlut::drivers::outbox
