#include "drivers/net/download.hpp"

#include <fmt/core.h>

#include "drivers/net/curl_request.hpp"

namespace sarlut::drivers {
namespace {

struct DownloadedBody {
  std::size_t most_bytes = 0;
  std::string bytes;
};

std::size_t take_download(char* data, std::size_t size, std::size_t count, void* context) {
  auto& body = *static_cast<DownloadedBody*>(context);
  body.bytes.append(data, size * count);
  return body.bytes.size() <= body.most_bytes ? size * count : 0;
}

}  // namespace

void check_download_url(const std::string& url) {
  const CurlUrl parsed(url);
  if (const std::string scheme = parsed.part(CURLUPART_SCHEME); scheme != "http" && scheme != "https") {
    throw std::invalid_argument("a URL to download must begin with http:// or https://");
  }
  if (!parsed.part(CURLUPART_USER).empty() || !parsed.part(CURLUPART_PASSWORD).empty()) {
    throw std::invalid_argument(
        "a URL to download can have no user or password, as it goes into logs and records");
  }
}

Download download(const std::string& url, std::size_t most_bytes, const std::atomic<bool>& cancel) {
  const CurlUrl parsed(url);
  // A redirection must not lead away from TLS.
  CurlRequest request(parsed.part(CURLUPART_SCHEME) == "https" ? "https" : "http,https", 120.0);
  DownloadedBody body{most_bytes};
  request.set(CURLOPT_URL, parsed.part(CURLUPART_URL, CURLU_URLENCODE).c_str());
  request.set(CURLOPT_USERAGENT, "sarlut");
  request.set(CURLOPT_FOLLOWLOCATION, 1L);
  request.set(CURLOPT_MAXREDIRS, 3L);
  request.set(CURLOPT_ACCEPT_ENCODING, "");
  request.set(CURLOPT_WRITEFUNCTION, take_download);
  request.set(CURLOPT_WRITEDATA, &body);
  const CURLcode status = request.perform(cancel);
  const long code = request.response_code();
  if (body.bytes.size() > most_bytes) {
    return {.error = fmt::format("the answer is larger than {} MiB", most_bytes >> 20U), .answered = true};
  }
  if (status != CURLE_OK) {
    return {.error = request.cause(status), .answered = code != 0};
  }
  if (code != 200) {
    return {.error = fmt::format("the server answers with the status {}", code), .answered = true};
  }
  return {.body = std::move(body.bytes), .answered = true};
}

}  // namespace sarlut::drivers
