#include "tools/console/api/api.hpp"

#include "tools/console/http/guard.hpp"

namespace sarlut::console {

std::int64_t Call::id(std::size_t part) const {
  if (const auto number = parse_integer(parts.at(part))) {
    return *number;
  }
  throw NotFound("no such route");
}

std::string Call::query(const std::string& name) const {
  const auto found = request.query.find(name);
  return found == request.query.end() ? "" : std::string(trim(found->second));
}

std::int64_t Call::query_number(const std::string& name, std::int64_t otherwise, std::int64_t highest) const {
  const auto number = query(name).empty() ? otherwise : parse_integer(query(name));
  if (!number || *number < 0 || *number > highest) {
    throw FieldError(name, fmt::format("must be from 0 to {}", highest));
  }
  return *number;
}

Reply::Reply(const Json& json) : Reply(compact_json(json), "application/json") {}

// cpp-httplib compresses plain "application/json" with Brotli at a setting that would keep a core busy. It
// does not recognise the type once the charset is added.
Reply::Reply(std::string content, std::string content_type, const std::string& file_name)
    : response{.content_type = std::move(content_type) + "; charset=utf-8", .body = std::move(content)} {
  if (!file_name.empty()) {
    response.headers.emplace_back("Content-Disposition", "attachment; filename=\"" + file_name + '"');
  }
}

Api::Api(const Settings& console_settings, mcc::Service* service, const station::StatusBoard* status_board)
    : settings(console_settings), mcc(service), board(status_board), store(settings.database, system_time) {}

void Api::get(std::string path, Role role, std::function<Reply(Call&)> answer) {
  routes.push_back({"GET", std::move(path), role, false, std::move(answer)});
}

const InputFields& Api::form(const std::string& name, InputFields fields) {
  return forms[name] = std::move(fields);
}

std::string session_cookie_name(const http::Request& request) {
  const std::string host = header_of(request, "host");
  return fmt::format("sarlut_session_{}", parse_integer(host.substr(host.rfind(':') + 1)).value_or(0));
}

}  // namespace sarlut::console
