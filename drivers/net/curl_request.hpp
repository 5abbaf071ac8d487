#pragma once

#include <curl/curl.h>

#include <array>
#include <atomic>
#include <memory>
#include <stdexcept>
#include <string>

namespace sarlut::drivers {

class CurlUrl {
 public:
  /// Throws std::invalid_argument.
  explicit CurlUrl(const std::string& text);

  /// Empty if it has none.
  [[nodiscard]] std::string part(CURLUPart which, unsigned flags = 0) const;
  void remove(CURLUPart which) { curl_url_set(url_.get(), which, nullptr, 0); }

 private:
  std::unique_ptr<CURLU, decltype(&curl_url_cleanup)> url_{curl_url(), curl_url_cleanup};
};

/// One of libcurl's handles, which keeps its connection from one transfer to the next.
class CurlRequest {
 public:
  /// `protocols` are the schemes that it may use, between commas.
  CurlRequest(const char* protocols, double timeout_s);
  CurlRequest(const CurlRequest&) = delete;
  CurlRequest& operator=(const CurlRequest&) = delete;
  ~CurlRequest() = default;

  template <typename Value>
  void set(CURLoption option, Value value) {
    if (const CURLcode status = curl_easy_setopt(handle_.get(), option, value)) {
      throw std::runtime_error(curl_easy_strerror(status));
    }
  }

  /// It ends within a second once `cancel` is true.
  [[nodiscard]] CURLcode perform(const std::atomic<bool>& cancel);
  /// Of the last transfer's failure.
  [[nodiscard]] std::string cause(CURLcode status) const;
  [[nodiscard]] long response_code() const;

 private:
  std::array<char, CURL_ERROR_SIZE> error_{};
  std::unique_ptr<CURL, decltype(&curl_easy_cleanup)> handle_{nullptr, curl_easy_cleanup};
};

}  // namespace sarlut::drivers
