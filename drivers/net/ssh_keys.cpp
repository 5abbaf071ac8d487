#include "drivers/net/ssh_keys.hpp"

#include <curl/curl.h>
#include <fmt/core.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <array>

#include "calibration/base/text.hpp"
#include "drivers/system/file_error.hpp"
#include "drivers/system/text_file.hpp"

namespace sarlut::drivers::outbox {
namespace {

bool is_rsa_key(std::string text) {
  std::erase(text, '\n');
  // PEM's heading; `ssh-rsa` in Base64 at its three alignments, in OpenSSH's format; RSA's identifier in
  // PKCS 8.
  constexpr std::array signs{"BEGIN RSA", "c3NoLXJz", "NzaC1yc2", "zc2gtcnNh", "BgkqhkiG9w0BAQEF"};
  return std::ranges::any_of(signs, [&](const char* sign) { return text.find(sign) != std::string::npos; });
}

}  // namespace

KnownHostsByType::KnownHostsByType(const std::filesystem::path& path) {
  const std::string text = read_text_file(path);
  for (const char* type :
       {"ssh-ed25519", "ecdsa-sha2-nistp256", "ecdsa-sha2-nistp384", "ecdsa-sha2-nistp521", "ssh-rsa"}) {
    std::string part;
    for (const std::string_view line : data_lines(text)) {
      if (trim(line.substr(std::min(line.find_first_of(" \t"), line.size()))).starts_with(type)) {
        part += std::string(line) + '\n';
      }
    }
    const int descriptor = part.empty() ? -1 : ::memfd_create("known_hosts", MFD_CLOEXEC);
    if (descriptor >= 0 && ::write(descriptor, part.data(), part.size()) == std::ssize(part)) {
      descriptors_.push_back(descriptor);
    } else if (descriptor >= 0) {
      ::close(descriptor);
    }
  }
}

KnownHostsByType::~KnownHostsByType() { std::ranges::for_each(descriptors_, ::close); }

std::vector<std::string> KnownHostsByType::paths() const {
  std::vector<std::string> paths;
  std::ranges::transform(descriptors_, std::back_inserter(paths),
                         [](int descriptor) { return fmt::format("/proc/self/fd/{}", descriptor); });
  return paths;
}

bool signs_rsa_with_sha1_only() {
  const char* library = curl_version_info(CURLVERSION_NOW)->libssh_version;
  const auto parts = split(library != nullptr ? library : "", '.');
  return parts.size() > 1 && parts[0] == "libssh2/1" && parse_integer(parts[1]).value_or(0) < 11;
}

std::string explain_refused_key(const std::filesystem::path& private_key) {
  try {
    if (is_rsa_key(read_text_file(private_key, 1 << 20)) && signs_rsa_with_sha1_only()) {
      return fmt::format(
          "{} is an RSA key, for which this system's libssh2 signs only with SHA-1, and OpenSSH refuses "
          "that; "
          "make one by `ssh-keygen -t ed25519`",
          private_key.string());
    }
  } catch (const FileError& error) {
    return error.what();
  }
  return fmt::format(
      "check the user, that the server has the public half of {}, and its passphrase in `password`",
      private_key.string());
}

}  // namespace sarlut::drivers::outbox
