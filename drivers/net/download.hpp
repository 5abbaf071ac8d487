#pragma once

#include <atomic>
#include <string>

namespace sarlut::drivers {

[[nodiscard]] inline bool is_url(const std::string& address) {
  return address.find("://") != std::string::npos;
}

/// Throws std::invalid_argument unless it is `http://` or `https://`, without a user or a password.
void check_download_url(const std::string& url);

struct Download {
  std::string body;
  std::string error;      ///< Empty if the body is whole.
  bool answered = false;  ///< Whether a server did, if only with a refusal.
};

/// Goes through the proxy that the environment names, if any. It takes two minutes at most.
[[nodiscard]] Download download(const std::string& url, std::size_t most_bytes,
                                const std::atomic<bool>& cancel);

}  // namespace sarlut::drivers
