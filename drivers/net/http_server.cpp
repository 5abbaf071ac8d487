#include "drivers/net/http_server.hpp"

#include <arpa/inet.h>
#include <fmt/core.h>
#include <httplib.h>

#include <future>

namespace sarlut::drivers::http {
namespace {

Request translate(const httplib::Request& from) {
  Request request{.method = from.method,
                  .path = from.path,
                  .query = {from.params.begin(), from.params.end()},
                  .body = from.body,
                  .client = from.remote_addr};
  for (std::size_t group = 1; group < from.matches.size(); ++group) {
    request.captures.push_back(from.matches[group]);
  }
  for (const auto& [name, value] : from.headers) {
    std::string lower = name;
    std::ranges::transform(name, lower.begin(), [](unsigned char letter) { return std::tolower(letter); });
    request.headers.emplace(lower, value);
  }
  return request;
}

void translate(const Response& from, httplib::Response& response) {
  response.status = from.status;
  for (const auto& [name, value] : from.headers) {
    response.set_header(name, value);
  }
  if (!from.stream) {
    response.set_content(from.body, from.content_type);
    return;
  }
  response.set_chunked_content_provider(
      from.content_type, [stream = from.stream](std::size_t /*offset*/, httplib::DataSink& sink) {
        try {
          if (!stream([&](std::string_view text) { return sink.write(text.data(), text.size()); })) {
            sink.done();
          }
          return true;
        } catch (const std::exception&) {
          return false;
        }
      });
}

std::unique_ptr<httplib::Server> make_server(const ServerSettings& settings) {
  if (settings.certificate.empty() && settings.private_key.empty()) {
    return std::make_unique<httplib::Server>();
  }
  auto server =
      std::make_unique<httplib::SSLServer>(settings.certificate.c_str(), settings.private_key.c_str());
  if (!server->is_valid()) {
    throw std::runtime_error(fmt::format("'{}' and '{}' are not a readable certificate and its key in PEM",
                                         settings.certificate.string(), settings.private_key.string()));
  }
  return server;
}

}  // namespace

bool ServerSettings::is_loopback() const {
  in_addr number{};
  return address == "localhost" || address == "::1" ||
         (inet_pton(AF_INET, address.c_str(), &number) == 1 && ntohl(number.s_addr) >> 24 == 127);
}

struct Server::State {
  ServerSettings settings;
  std::unique_ptr<httplib::Server> server;
  std::future<void> listening;
  socket_t socket = -1;
};

Server::Server(const ServerSettings& settings) : state_(new State{settings, make_server(settings)}) {
  httplib::Server& server = *state_->server;
  server.new_task_queue = [threads = settings.threads] { return new httplib::ThreadPool(threads); };
  server.set_payload_max_length(settings.most_body_bytes);
  server.set_keep_alive_timeout(5);  // Also the wait for a first request, which a busy client can miss.
  // One request a connection: the unread body of a refused one would otherwise be taken for the next.
  server.set_keep_alive_max_count(1);
  // The library's SO_REUSEPORT would let a second station share the port unnoticed.
  server.set_socket_options([state = state_.get()](socket_t socket) {
    state->socket = socket;
    const int on = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on));
  });
  server.set_exception_handler(
      [](const httplib::Request& /*request*/, httplib::Response& response, const auto& /*error*/) {
        translate({.status = 500, .body = "internal error\n"}, response);
      });
  if (settings.port == 0) {
    state_->settings.port = server.bind_to_any_port(settings.address);
  }
  if (state_->settings.port < 0 ||
      (settings.port != 0 && !server.bind_to_port(settings.address, settings.port))) {
    throw std::runtime_error(
        fmt::format("cannot listen on port {} of {}: it is taken, or no address of this host", settings.port,
                    settings.address));
  }
  listen(state_->socket, SOMAXCONN);  // With the library's backlog of 5, a sixth caller waits for a second.
}

Server::~Server() { stop(); }

void Server::route(std::string_view method, const std::string& pattern, Handler handler) {
  const httplib::Server::Handler answer = [handler = std::move(handler)](const httplib::Request& request,
                                                                         httplib::Response& response) {
    translate(handler(translate(request)), response);
  };
  if (method == "GET") {
    state_->server->Get(pattern, answer);
  } else if (method == "POST") {
    state_->server->Post(pattern, answer);
  } else if (method == "PUT") {
    state_->server->Put(pattern, answer);
  } else if (method == "DELETE") {
    state_->server->Delete(pattern, answer);
  } else {
    throw std::invalid_argument(fmt::format("no route can take the method {}", method));
  }
}

void Server::guard(std::function<std::optional<Response>(const Request&)> check) {
  state_->server->set_pre_routing_handler(
      [check = std::move(check)](const httplib::Request& request, httplib::Response& response) {
        const auto answer = check(translate(request));
        if (!answer) {
          return httplib::Server::HandlerResponse::Unhandled;
        }
        translate(*answer, response);
        return httplib::Server::HandlerResponse::Handled;
      });
}

void Server::start() {
  state_->listening = std::async(std::launch::async, [this] { state_->server->listen_after_bind(); });
  // The library ignores a stop that comes before it has begun.
  while (!state_->server->is_running() &&
         state_->listening.wait_for(std::chrono::milliseconds(1)) == std::future_status::timeout) {
  }
}

void Server::stop() {
  if (state_->listening.valid()) {
    state_->server->stop();
    state_->listening = {};
  }
}

int Server::port() const { return state_->settings.port; }

std::string Server::url() const {
  const ServerSettings& settings = state_->settings;
  const bool version_6 = settings.address.find(':') != std::string::npos;
  return fmt::format("{}://{}:{}", settings.certificate.empty() ? "http" : "https",
                     version_6 ? "[" + settings.address + "]" : settings.address, settings.port);
}

}  // namespace sarlut::drivers::http
