#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sarlut::drivers::http {

struct Request {
  std::string method;
  std::string path;
  std::vector<std::string> captures;  ///< The groups of the route's pattern.
  std::map<std::string, std::string> query;
  std::map<std::string, std::string> headers;  ///< Names in lower case.
  std::string body;
  std::string client;  ///< Its address.
};

/// Sends a piece of a stream. False once the client has gone.
using Send = std::function<bool(std::string_view)>;

struct Response {
  int status = 200;
  std::string content_type = "text/plain; charset=utf-8";
  std::string body;
  std::vector<std::pair<std::string, std::string>> headers;
  /// In place of `body`: called again and again, until it returns false or the server stops. It should wait
  /// for no more than a second at a time, and holds one of the server's threads.
  std::function<bool(const Send&)> stream;
};

using Handler = std::function<Response(const Request&)>;

struct ServerSettings {
  std::string address = "127.0.0.1";
  int port = 8406;                    ///< 0 for any that is free.
  std::filesystem::path certificate;  ///< With `private_key`, both PEM, it turns TLS on.
  std::filesystem::path private_key;
  std::size_t threads = 8;  ///< Each open connection holds one.
  std::size_t most_body_bytes = 1 << 20;

  [[nodiscard]] bool is_loopback() const;
};

/// Handlers run on the server's threads, several at once. An exception in one becomes a status of 500.
class Server {
 public:
  /// Takes the port, or throws std::runtime_error.
  explicit Server(const ServerSettings& settings);
  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;
  ~Server();

  // These two before `start`.
  /// `method` is GET, POST, PUT or DELETE, and `pattern` a regular expression for the whole path.
  void route(std::string_view method, const std::string& pattern, Handler handler);
  /// Sees each request before its body is read, and may answer it in place of the route.
  void guard(std::function<std::optional<Response>(const Request&)> check);

  void start();
  /// Returns once no handler runs. The destructor calls it.
  void stop();

  [[nodiscard]] int port() const;
  /// Such as `http://127.0.0.1:8406`.
  [[nodiscard]] std::string url() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace sarlut::drivers::http
