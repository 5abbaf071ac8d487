#include "tools/console/http/guard.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "calibration/base/json.hpp"
#include "calibration/base/text.hpp"

namespace sarlut::console {
namespace {

/// In upper case, without brackets or a port: a tunnel may bring the console to any port.
std::string host_name(std::string_view host) {
  if (host.starts_with('[')) {
    return to_upper(host.substr(1, host.find(']') - 1));
  }
  return to_upper(std::ranges::count(host, ':') == 1 ? host.substr(0, host.find(':')) : host);
}

bool is_our_host(const std::string& host, const Settings& settings) {
  std::vector<std::string> ours = settings.hosts;
  ours.insert(ours.end(), {"localhost", "127.0.0.1", "::1", settings.server.address});
  return std::ranges::any_of(ours,
                             [&](const std::string& name) { return host_name(name) == host_name(host); });
}

bool is_cross_site(const http::Request& request, const Settings& settings) {
  const std::string origin = header_of(request, "origin");
  const std::string site = header_of(request, "sec-fetch-site");
  const std::string scheme = settings.server.certificate.empty() ? "http://" : "https://";
  return (!origin.empty() && origin != scheme + header_of(request, "host")) ||
         (!site.empty() && site != "same-origin");
}

}  // namespace

std::string header_of(const http::Request& request, const std::string& name) {
  const auto found = request.headers.find(name);
  return found == request.headers.end() ? "" : found->second;
}

http::Response error_response(int status, const std::string& cause, const std::string& field) {
  Json body{{"error", cause}};
  if (!field.empty()) {
    body["field"] = field;
  }
  return {.status = status, .content_type = "application/json; charset=utf-8", .body = compact_json(body)};
}

std::optional<http::Response> refusal(const http::Request& request, const Settings& settings,
                                      std::size_t most_body_bytes) {
  if (!is_our_host(header_of(request, "host"), settings)) {
    return error_response(421, "this host name is not among the console's `hosts`");
  }
  if (request.path.size() > 200) {
    return error_response(414, "the path is too long");
  }
  if (request.method == "GET" || request.method == "HEAD") {
    return std::nullopt;
  }
  if (request.method != "POST") {
    return error_response(405, "only GET and POST are served");
  }
  if (is_cross_site(request, settings)) {
    return error_response(403, "the request comes from another site");
  }
  // Before another site's page may send these two types, the browser asks with OPTIONS, which is refused
  // above.
  const std::string type = to_upper(split(header_of(request, "content-type"), ';').at(0));
  if ((type != "APPLICATION/JSON" && type != "TEXT/CSV") || request.headers.contains("content-encoding")) {
    return error_response(415,
                          "the body must be application/json, or text/csv for an import, and not compressed");
  }
  // The server's own limit does not hold for a body of unstated length.
  const auto length = parse_integer(header_of(request, "content-length"));
  if (!length || request.headers.contains("transfer-encoding")) {
    return error_response(411, "the request needs a Content-Length");
  }
  if (static_cast<std::size_t>(*length) > most_body_bytes) {
    return error_response(413, fmt::format("the body is over the limit of {} KiB", most_body_bytes >> 10));
  }
  return std::nullopt;
}

void add_protective_headers(http::Response& response) {
  response.headers.insert(
      response.headers.end(),
      {{"Content-Security-Policy",
        "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; object-src 'none'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"},
       {"X-Content-Type-Options", "nosniff"},
       {"Cross-Origin-Resource-Policy", "same-origin"},
       {"Referrer-Policy", "same-origin"},
       {"Cache-Control", "no-store"}});
}

}  // namespace sarlut::console
