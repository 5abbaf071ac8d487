#include <curl/curl.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstdlib>
#include <stdexcept>
#include <vector>

#include "drivers/net/file_transports.hpp"

namespace sarlut::drivers::outbox {
namespace {

using CurlUrl = std::unique_ptr<CURLU, decltype(&curl_url_cleanup)>;
using CurlList = std::unique_ptr<curl_slist, decltype(&curl_slist_free_all)>;

std::string url_part(const CurlUrl& url, CURLUPart part, unsigned flags = 0) {
  char* text = nullptr;
  std::string result = curl_url_get(url.get(), part, &text, flags) == CURLUE_OK ? text : "";
  curl_free(text);
  return result;
}

std::size_t read_upload(char* buffer, std::size_t size, std::size_t count, void* context) {
  auto& rest = *static_cast<std::string_view*>(context);
  const std::size_t copied = rest.copy(buffer, size * count);
  rest.remove_prefix(copied);
  return copied;
}

int is_cancelled(void* flag, curl_off_t /*unused*/, curl_off_t /*unused*/, curl_off_t /*unused*/,
                 curl_off_t /*unused*/) {
  return static_cast<const std::atomic<bool>*>(flag)->load() ? 1 : 0;
}

/// For libcurl's own parser of SFTP commands.
std::string quoted_path(const std::string& path) {
  std::string result = "\"";
  for (const char character : path) {
    result += character == '"' || character == '\\' ? std::string{'\\', character} : std::string{character};
  }
  return result + '"';
}

class FtpTransport : public Transport {
 public:
  explicit FtpTransport(Address address) : address_(std::move(address)) {
    const CurlUrl url(curl_url(), curl_url_cleanup);
    if (const CURLUcode status =
            curl_url_set(url.get(), CURLUPART_URL, address_.url.c_str(), CURLU_ALLOW_SPACE)) {
      throw std::invalid_argument(fmt::format("the address is no URL: {}", curl_url_strerror(status)));
    }
    const std::string scheme = url_part(url, CURLUPART_SCHEME);
    if (scheme != "ftp" && scheme != "ftps" && scheme != "sftp") {
      throw std::invalid_argument("the address must be a folder, or begin with ftp://, ftps:// or sftp://");
    }
    sftp_ = scheme == "sftp";
    // Credentials leave the URL, which appears in the log.
    if (address_.user.empty()) {
      address_.user = url_part(url, CURLUPART_USER, CURLU_URLDECODE);
    }
    if (address_.password.empty()) {
      address_.password = url_part(url, CURLUPART_PASSWORD, CURLU_URLDECODE);
    }
    for (const CURLUPart part : {CURLUPART_USER, CURLUPART_PASSWORD, CURLUPART_QUERY, CURLUPART_FRAGMENT}) {
      curl_url_set(url.get(), part, nullptr, 0);
    }
    address_.url = with_slash(url_part(url, CURLUPART_URL, CURLU_URLENCODE));
    folder_ = with_slash(url_part(url, CURLUPART_PATH, CURLU_URLDECODE));
  }

  void deliver(const Letter& letter, const std::atomic<bool>& cancel) override {
    if (!handle_) {
      connect();
    }
    std::string_view rest = letter.text;
    const CurlList rename = rename_commands(letter.name);
    set(CURLOPT_URL, (address_.url + partial_name(letter.name)).c_str());
    set(CURLOPT_READDATA, &rest);
    set(CURLOPT_INFILESIZE_LARGE, static_cast<curl_off_t>(rest.size()));
    set(CURLOPT_POSTQUOTE, rename.get());
    set(CURLOPT_XFERINFODATA, &cancel);
    set(CURLOPT_NOPROGRESS, 0L);
    error_.front() = '\0';
    const CURLcode status = curl_easy_perform(handle_.get());
    set(CURLOPT_NOPROGRESS, 1L);  // `cancel` may be gone before the connection is closed.
    if (status != CURLE_OK) {
      const std::string cause = error_.front() != '\0' ? error_.data() : curl_easy_strerror(status);
      handle_.reset();
      throw std::runtime_error(fmt::format("{}: {}", address_.url, cause));
    }
  }

 private:
  static std::string with_slash(const std::string& path) { return path.ends_with('/') ? path : path + '/'; }

  template <typename Value>
  void set(CURLoption option, Value value) {
    if (const CURLcode status = curl_easy_setopt(handle_.get(), option, value)) {
      handle_.reset();
      throw std::runtime_error(fmt::format("{}: {}", address_.url, curl_easy_strerror(status)));
    }
  }

  void connect() {
    handle_.reset(curl_easy_init());
    set(CURLOPT_PROTOCOLS_STR, sftp_ ? "sftp" : "ftp,ftps");
    set(CURLOPT_PROXY, "");
    set(CURLOPT_NOSIGNAL, 1L);
    set(CURLOPT_ERRORBUFFER, error_.data());
    set(CURLOPT_TIMEOUT_MS, static_cast<long>(address_.timeout_s * 1e3));
    set(CURLOPT_UPLOAD, 1L);
    set(CURLOPT_READFUNCTION, read_upload);
    set(CURLOPT_XFERINFOFUNCTION, is_cancelled);
    if (!address_.user.empty()) {
      set(CURLOPT_USERNAME, address_.user.c_str());
      set(CURLOPT_PASSWORD, address_.password.c_str());
    }
    if (sftp_) {
      use_ssh_keys();
    } else if (address_.require_tls) {
      set(CURLOPT_USE_SSL, static_cast<long>(CURLUSESSL_ALL));
    }
  }

  void use_ssh_keys() {
    // Given no such file, libcurl would trust any host.
    const char* home = std::getenv("HOME");
    const std::filesystem::path known_hosts =
        address_.known_hosts.empty() ? std::filesystem::path(home ? home : "/") / ".ssh/known_hosts"
                                     : address_.known_hosts;
    set(CURLOPT_SSH_KNOWNHOSTS, known_hosts.c_str());
    if (address_.private_key.empty()) {
      set(CURLOPT_SSH_AUTH_TYPES, static_cast<long>(CURLSSH_AUTH_PASSWORD | CURLSSH_AUTH_KEYBOARD));
    } else {
      set(CURLOPT_SSH_AUTH_TYPES, static_cast<long>(CURLSSH_AUTH_PUBLICKEY));
      set(CURLOPT_SSH_PRIVATE_KEYFILE, address_.private_key.c_str());
      set(CURLOPT_KEYPASSWD, address_.password.c_str());
    }
  }

  /// Many servers will not rename onto a file, which an interrupted attempt may have left. A `*` lets the
  /// removal fail.
  [[nodiscard]] CurlList rename_commands(const std::string& name) const {
    const std::string partial = partial_name(name);
    std::vector<std::string> commands{"*DELE " + name, "RNFR " + partial, "RNTO " + name};
    if (sftp_) {
      const std::string whole = quoted_path(folder_ + name);
      commands = {"*rm " + whole, fmt::format("rename {} {}", quoted_path(folder_ + partial), whole)};
    }
    curl_slist* list = nullptr;
    for (const std::string& command : commands) {
      list = curl_slist_append(list, command.c_str());
    }
    return {list, curl_slist_free_all};
  }

  Address address_;
  std::string folder_;
  bool sftp_ = false;
  std::array<char, CURL_ERROR_SIZE> error_{};
  std::unique_ptr<CURL, decltype(&curl_easy_cleanup)> handle_{nullptr, curl_easy_cleanup};
};

}  // namespace

std::unique_ptr<Transport> make_ftp_transport(const Address& address) {
  static const CURLcode started = curl_global_init(CURL_GLOBAL_DEFAULT);
  if (started != CURLE_OK) {
    throw std::runtime_error(curl_easy_strerror(started));
  }
  // With CURLOPT_NOSIGNAL, a peer that hangs up would otherwise end the program.
  std::signal(SIGPIPE, SIG_IGN);
  return std::make_unique<FtpTransport>(address);
}

}  // namespace sarlut::drivers::outbox
