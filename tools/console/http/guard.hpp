#pragma once

#include "tools/console/http/settings.hpp"

namespace sarlut::console {

inline constexpr std::size_t most_json_bytes = 64 << 10;
inline constexpr std::size_t most_import_bytes = 16 << 20;

/// Empty where absent.
[[nodiscard]] std::string header_of(const http::Request& request, const std::string& name);
[[nodiscard]] http::Response error_response(int status, const std::string& cause,
                                            const std::string& field = {});

/// The error for a request that must not be served: one whose Host is not ours, as in DNS rebinding; a change
/// that another site's page asks for; a body over `most_body_bytes`. It is called before the body is read.
[[nodiscard]] std::optional<http::Response> refusal(const http::Request& request, const Settings& settings,
                                                    std::size_t most_body_bytes);

void add_protective_headers(http::Response& response);

}  // namespace sarlut::console
