#include "tools/console/console.hpp"

#include <algorithm>

#include "embedded/web_files.hpp"
#include "pipeline/mcc/service/service.hpp"
#include "tools/console/api/api.hpp"
#include "tools/console/http/guard.hpp"
#include "tools/console/pairing/pairing.hpp"

namespace sarlut::console {
namespace {

constexpr std::string_view api_prefix = "/api/v1/";

/// What stands for each `*`, if the path fits the pattern.
std::optional<std::vector<std::string>> match_path(std::string_view pattern, std::string_view path) {
  const auto wanted = split(pattern, '/');
  const auto given = split(path, '/');
  if (wanted.size() != given.size()) {
    return std::nullopt;
  }
  std::vector<std::string> parts;
  for (std::size_t index = 0; index < wanted.size(); ++index) {
    if (wanted[index] == "*") {
      parts.emplace_back(given[index]);
    } else if (wanted[index] != given[index]) {
      return std::nullopt;
    }
  }
  return parts;
}

std::string session_token(const http::Request& request) {
  const std::string start = session_cookie_name(request) + '=';
  const std::string cookies = header_of(request, "cookie");
  for (const std::string_view cookie : split(cookies, ';')) {
    if (cookie.starts_with(start)) {
      return std::string(cookie.substr(start.size()));
    }
  }
  return {};
}

http::Response web_file(const std::string& path) {
  static const std::map<std::string, std::string> types{{".html", "text/html"},
                                                        {".css", "text/css"},
                                                        {".js", "application/javascript"},
                                                        {".svg", "image/svg+xml"}};
  const std::string name = path == "/" ? "index.html" : path.substr(1);
  for (const auto& [file_name, content] : embedded::web_files()) {
    if (file_name == name) {
      return Reply(std::string(content), types.at(name.substr(name.rfind('.')))).response;
    }
  }
  return error_response(404, "no such page");
}

}  // namespace

struct Console::State {
  Api api;
  std::jthread pairing;

  Call call_of(const http::Request& request) {
    Call call{request, {}, session_token(request)};
    if (api.settings.server.is_loopback() && !api.accounts.any()) {
      call.user = {"local", Role::administrator};
    } else {
      call.user = api.accounts.user_of(call.token).value_or(User{});
    }
    return call;
  }

  std::optional<http::Response> guard(const http::Request& request) {
    // Only an operator may make the server hold a large body.
    const std::string registry = std::string(api_prefix) + "registry/";
    const bool import = (request.path == registry + "import" || request.path == registry + "preview") &&
                        call_of(request).user.role >= Role::operating;
    return refusal(request, api.settings, import ? most_import_bytes : most_json_bytes);
  }

  http::Response dispatch(const http::Request& request) {
    const std::string path = request.path.substr(api_prefix.size());
    for (const ApiRoute& route : api.routes) {
      auto parts = route.method == request.method ? match_path(route.path, path) : std::nullopt;
      if (!parts) {
        continue;
      }
      Call call = call_of(request);
      call.parts = std::move(*parts);
      if (call.user.role < route.role) {
        return call.user.role == Role::anyone ? error_response(401, "sign in first")
                                              : error_response(403, "your role does not allow this");
      }
      http::Response response = route.answer(call).response;
      if (route.audited) {
        api.store.audit(call.user.name, request.client,
                        path + (call.detail.empty() ? "" : " ") + call.detail);
      }
      return response;
    }
    throw NotFound("no such route");
  }

  http::Response answer(const http::Request& request) {
    try {
      return request.path.starts_with(api_prefix) ? dispatch(request) : web_file(request.path);
    } catch (const FieldError& error) {
      return error_response(400, error.cause(), error.field());
    } catch (const std::invalid_argument& error) {
      return error_response(400, error.what());
    } catch (const NotFound& error) {
      return error_response(404, error.what());
    } catch (const Clash& clash) {
      Reply reply = clash.to_json();
      reply.response.status = 409;
      return reply.response;
    } catch (const Conflict& error) {
      return error_response(409, error.what());
    } catch (const TooManyAttempts& error) {
      http::Response response = error_response(429, error.what());
      response.headers.emplace_back("Retry-After", "60");
      return response;
    } catch (const std::exception& error) {
      return error_response(500, error.what());
    }
  }
};

Console::Console(const Settings& settings, mcc::Service* mcc, const station::StatusBoard* board)
    : state_(new State{Api(settings, mcc, board)}) {
  Api& api = state_->api;
  if (!settings.server.is_loopback()) {
    const std::string needs =
        fmt::format("other hosts can reach the console on {}, so it needs", settings.server.address);
    if (settings.server.certificate.empty()) {
      throw std::runtime_error(needs +
                               " `certificate` and `private_key` in [console], or else `enabled = false`");
    }
    if (!api.accounts.any()) {
      throw std::runtime_error(fmt::format("{} accounts: sarlut account NAME --role administrator --db {}",
                                           needs, settings.database.string()));
    }
  }
  add_account_routes(api);
  add_case_routes(api);
  add_station_routes(api);
  add_quality_routes(api);
  add_alert_routes(api);
  if (mcc != nullptr) {
    add_message_routes(api);
    add_registry_routes(api);
    add_report_routes(api);
    state_->pairing = keep_pair_alike(mcc->store);
  }
}

Console::~Console() = default;

http::ServerSettings Console::sized(http::ServerSettings server) {
  server.threads = std::max<std::size_t>(server.threads, 32);
  server.most_body_bytes = most_import_bytes;
  return server;
}

void Console::serve_on(http::Server& server) {
  server.guard([this](const http::Request& request) { return state_->guard(request); });
  for (const char* method : {"GET", "POST"}) {
    server.route(method, "/.*", [this](const http::Request& request) {
      http::Response response = state_->answer(request);
      add_protective_headers(response);
      return response;
    });
  }
}

}  // namespace sarlut::console
