#pragma once

#include <filesystem>
#include <string>
#include <vector>

/// What it takes to get libcurl and libssh2 along with a present-day OpenSSH.
namespace sarlut::drivers::outbox {

/// A file of known hosts, split by the type of key.
///
/// libcurl asks a server only for the type of the first key that may be its own, and takes any hashed line
/// for such a one. So it fails if that is an RSA key, or another host's. Given one type at a time, it finds
/// the key.
class KnownHostsByType {
 public:
  explicit KnownHostsByType(const std::filesystem::path& path);
  KnownHostsByType(const KnownHostsByType&) = delete;
  KnownHostsByType& operator=(const KnownHostsByType&) = delete;
  ~KnownHostsByType();

  /// One for each type that the file has, valid while this object lives. They take no room on a disk.
  [[nodiscard]] std::vector<std::string> paths() const;

 private:
  std::vector<int> descriptors_;
};

/// Before its version 1.11, libssh2 signs for RSA keys only with SHA-1, which OpenSSH refuses since 8.8.
[[nodiscard]] bool signs_rsa_with_sha1_only();

/// Why a server may have refused this private key, and the remedy.
[[nodiscard]] std::string explain_refused_key(const std::filesystem::path& private_key);

}  // namespace sarlut::drivers::outbox
