#include <fmt/core.h>

#include <cstdlib>
#include <optional>
#include <stdexcept>
#include <vector>

#include "drivers/net/curl_request.hpp"
#include "drivers/net/file_transports.hpp"
#include "drivers/net/ssh_keys.hpp"

namespace sarlut::drivers::outbox {
namespace {

using CurlList = std::unique_ptr<curl_slist, decltype(&curl_slist_free_all)>;

std::size_t read_upload(char* buffer, std::size_t size, std::size_t count, void* context) {
  auto& rest = *static_cast<std::string_view*>(context);
  const std::size_t copied = rest.copy(buffer, size * count);
  rest.remove_prefix(copied);
  return copied;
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
    CurlUrl url(address_.url);
    const std::string scheme = url.part(CURLUPART_SCHEME);
    if (scheme != "ftp" && scheme != "ftps" && scheme != "sftp") {
      throw std::invalid_argument("the address must be a folder, or begin with ftp://, ftps:// or sftp://");
    }
    protocol_ =
        scheme == "sftp" ? Protocol::sftp : (scheme == "ftps" ? Protocol::implicit_tls : Protocol::ftp);
    // Credentials leave the URL, which appears in the log.
    if (address_.user.empty()) {
      address_.user = url.part(CURLUPART_USER, CURLU_URLDECODE);
    }
    if (address_.password.empty()) {
      address_.password = url.part(CURLUPART_PASSWORD, CURLU_URLDECODE);
    }
    for (const CURLUPart part : {CURLUPART_USER, CURLUPART_PASSWORD, CURLUPART_QUERY, CURLUPART_FRAGMENT}) {
      url.remove(part);
    }
    address_.url = with_slash(url.part(CURLUPART_URL, CURLU_URLENCODE));
    folder_ = with_slash(url.part(CURLUPART_PATH, CURLU_URLDECODE));
    // libcurl takes this for the home folder in a URL, but not in a command, where a relative path starts
    // there.
    if (constexpr std::string_view home = "/~/"; folder_.starts_with(home)) {
      folder_.erase(0, home.size());
    }
    if (address_.known_hosts.empty()) {
      const char* home = std::getenv("HOME");
      address_.known_hosts = std::filesystem::path(home != nullptr ? home : "/") / ".ssh/known_hosts";
    }
  }

  void deliver(const Letter& letter, const std::atomic<bool>& cancel) override {
    try {
      const bool was_open = request_.has_value();
      CURLcode status = was_open ? upload(letter, cancel) : connect_and_upload(letter, cancel);
      // vsftpd wants each upload to resume the TLS session. A ticket of TLS 1.3 serves once, and a short
      // upload may be over before a busy server has sent the next. A new connection brings a new one.
      if (was_open && (status == CURLE_PARTIAL_FILE || status == CURLE_SEND_ERROR)) {
        status = connect_and_upload(letter, cancel);
      }
      if (status != CURLE_OK) {
        const std::string hint = hint_for(status);
        throw std::runtime_error(request_->cause(status) + (hint.empty() ? "" : "; " + hint));
      }
    } catch (const std::runtime_error& error) {
      request_.reset();
      throw std::runtime_error(fmt::format("{}: {}", address_.url, error.what()));
    }
  }

 private:
  enum class Protocol { ftp, implicit_tls, sftp };

  static std::string with_slash(const std::string& path) { return path.ends_with('/') ? path : path + '/'; }

  /// Nothing has been sent then, not even the user's name.
  static bool is_host_key_failure(CURLcode status) {
    return status == CURLE_FAILED_INIT || status == CURLE_PEER_FAILED_VERIFICATION;
  }

  CURLcode connect_and_upload(const Letter& letter, const std::atomic<bool>& cancel) {
    if (protocol_ != Protocol::sftp) {
      prepare_ftp();
      return upload(letter, cancel);
    }
    const std::vector<std::string> parts = known_hosts_.emplace(address_.known_hosts).paths();
    if (parts.empty()) {
      throw std::runtime_error(
          fmt::format("{} has no host's key; {}", address_.known_hosts.string(), how_to_trust));
    }
    CURLcode status = CURLE_FAILED_INIT;
    for (auto part = parts.begin(); part != parts.end() && is_host_key_failure(status); ++part) {
      prepare_sftp(*part);
      status = upload(letter, cancel);
    }
    return status;
  }

  CURLcode upload(const Letter& letter, const std::atomic<bool>& cancel) {
    std::string_view rest = letter.text;
    const CurlList rename = rename_commands(letter.name);
    request_->set(CURLOPT_URL, (address_.url + partial_name(letter.name)).c_str());
    request_->set(CURLOPT_READDATA, &rest);
    request_->set(CURLOPT_INFILESIZE_LARGE, static_cast<curl_off_t>(rest.size()));
    request_->set(CURLOPT_POSTQUOTE, rename.get());
    return request_->perform(cancel);
  }

  CurlRequest& prepare(const char* protocols) {
    CurlRequest& request = request_.emplace(protocols, address_.timeout_s);
    request.set(CURLOPT_PROXY, "");
    request.set(CURLOPT_UPLOAD, 1L);
    request.set(CURLOPT_READFUNCTION, read_upload);
    if (!address_.user.empty()) {
      request.set(CURLOPT_USERNAME, address_.user.c_str());
      request.set(CURLOPT_PASSWORD, address_.password.c_str());
    }
    return request;
  }

  void prepare_ftp() {
    CurlRequest& request = prepare("ftp,ftps");
    if (!address_.ca_file.empty()) {
      request.set(CURLOPT_CAINFO, address_.ca_file.c_str());
      request.set(CURLOPT_CAPATH, static_cast<const char*>(nullptr));  // That authority alone.
    }
    if (address_.require_tls || !address_.ca_file.empty()) {
      request.set(CURLOPT_USE_SSL, static_cast<long>(CURLUSESSL_ALL));
    }
  }

  void prepare_sftp(const std::string& known_hosts) {
    CurlRequest& request = prepare("sftp");
    request.set(CURLOPT_SSH_KNOWNHOSTS, known_hosts.c_str());
    if (address_.private_key.empty()) {
      request.set(CURLOPT_SSH_AUTH_TYPES, static_cast<long>(CURLSSH_AUTH_PASSWORD | CURLSSH_AUTH_KEYBOARD));
    } else {
      request.set(CURLOPT_SSH_AUTH_TYPES, static_cast<long>(CURLSSH_AUTH_PUBLICKEY));
      request.set(CURLOPT_SSH_PRIVATE_KEYFILE, address_.private_key.c_str());
      request.set(CURLOPT_KEYPASSWD, address_.password.c_str());
    }
  }

  /// What libcurl's own words leave out.
  [[nodiscard]] std::string hint_for(CURLcode status) const {
    if (protocol_ == Protocol::sftp && is_host_key_failure(status)) {
      return fmt::format(
          "the server showed no key that {} has for it{}; {}", address_.known_hosts.string(),
          signs_rsa_with_sha1_only() ? ", and an RSA key does not serve with this system's libssh2" : "",
          how_to_trust);
    }
    if (protocol_ == Protocol::sftp) {
      return status == CURLE_LOGIN_DENIED && !address_.private_key.empty()
                 ? explain_refused_key(address_.private_key)
                 : "";
    }
    if (status == CURLE_PEER_FAILED_VERIFICATION) {
      return "the address must name the host as its certificate does, and `ca_file` the authority that "
             "signed it";
    }
    const bool is_silent = status == CURLE_SSL_CONNECT_ERROR || status == CURLE_COULDNT_CONNECT;
    if (protocol_ == Protocol::implicit_tls && is_silent) {
      return "ftps:// means implicit TLS, by default on port 990; for AUTH TLS write ftp:// and require_tls "
             "= true";
    }
    return "";
  }

  /// Many servers will not rename onto a file, which an interrupted attempt may have left. A `*` lets the
  /// removal fail.
  [[nodiscard]] CurlList rename_commands(const std::string& name) const {
    const std::string partial = partial_name(name);
    std::vector<std::string> commands{"*DELE " + name, "RNFR " + partial, "RNTO " + name};
    if (protocol_ == Protocol::sftp) {
      const std::string whole = quoted_path(folder_ + name);
      commands = {"*rm " + whole, fmt::format("rename {} {}", quoted_path(folder_ + partial), whole)};
    }
    curl_slist* list = nullptr;
    for (const std::string& command : commands) {
      list = curl_slist_append(list, command.c_str());
    }
    return {list, curl_slist_free_all};
  }

  static constexpr std::string_view how_to_trust =
      "add what `ssh-keyscan` prints for the server, once its operator has confirmed the key";

  Address address_;
  std::string folder_;
  Protocol protocol_ = Protocol::ftp;
  std::optional<KnownHostsByType> known_hosts_;
  std::optional<CurlRequest> request_;
};

}  // namespace

std::unique_ptr<Transport> make_ftp_transport(const Address& address) {
  return std::make_unique<FtpTransport>(address);
}

}  // namespace sarlut::drivers::outbox
