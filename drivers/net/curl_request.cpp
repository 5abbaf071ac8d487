#include "drivers/net/curl_request.hpp"

#include <fmt/core.h>

#include <csignal>

namespace sarlut::drivers {
namespace {

int is_cancelled(void* flag, curl_off_t /*unused*/, curl_off_t /*unused*/, curl_off_t /*unused*/,
                 curl_off_t /*unused*/) {
  return static_cast<const std::atomic<bool>*>(flag)->load() ? 1 : 0;
}

}  // namespace

CurlUrl::CurlUrl(const std::string& text) {
  if (const CURLUcode status = curl_url_set(url_.get(), CURLUPART_URL, text.c_str(), CURLU_ALLOW_SPACE)) {
    throw std::invalid_argument(fmt::format("the address is no URL: {}", curl_url_strerror(status)));
  }
}

std::string CurlUrl::part(CURLUPart which, unsigned flags) const {
  char* text = nullptr;
  std::string result = curl_url_get(url_.get(), which, &text, flags) == CURLUE_OK ? text : "";
  curl_free(text);
  return result;
}

CurlRequest::CurlRequest(const char* protocols, double timeout_s) {
  static const CURLcode started = curl_global_init(CURL_GLOBAL_DEFAULT);
  if (started != CURLE_OK) {
    throw std::runtime_error(curl_easy_strerror(started));
  }
  // With CURLOPT_NOSIGNAL, a peer that hangs up would otherwise end the program.
  std::signal(SIGPIPE, SIG_IGN);
  handle_.reset(curl_easy_init());
  set(CURLOPT_PROTOCOLS_STR, protocols);
  set(CURLOPT_NOSIGNAL, 1L);
  set(CURLOPT_QUICK_EXIT, 1L);  // Or a cancelled transfer would wait for a silent name server.
  set(CURLOPT_ERRORBUFFER, error_.data());
  set(CURLOPT_TIMEOUT_MS, static_cast<long>(timeout_s * 1e3));
  set(CURLOPT_XFERINFOFUNCTION, is_cancelled);
}

CURLcode CurlRequest::perform(const std::atomic<bool>& cancel) {
  set(CURLOPT_XFERINFODATA, &cancel);
  set(CURLOPT_NOPROGRESS, 0L);
  error_.front() = '\0';
  const CURLcode status = curl_easy_perform(handle_.get());
  set(CURLOPT_NOPROGRESS, 1L);  // `cancel` may be gone before the connection is closed.
  return status;
}

std::string CurlRequest::cause(CURLcode status) const {
  return error_.front() != '\0' ? error_.data() : curl_easy_strerror(status);
}

long CurlRequest::response_code() const {
  long code = 0;
  curl_easy_getinfo(handle_.get(), CURLINFO_RESPONSE_CODE, &code);
  return code;
}

}  // namespace sarlut::drivers
