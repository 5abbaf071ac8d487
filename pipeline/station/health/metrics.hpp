#pragma once

#include <string>

#include "drivers/net/http_server.hpp"
#include "pipeline/station/health/status.hpp"

namespace sarlut::station {

/// In Prometheus's text format.
[[nodiscard]] std::string metrics_text(const Status& status);
[[nodiscard]] std::string health_json(const Status& status);

/// `/metrics`, and `/health`, whose status is 503 while health is bad. `board` must outlive the server's
/// work.
void add_monitoring_routes(drivers::http::Server& server, const StatusBoard& board);

}  // namespace sarlut::station
