#pragma once

#include <fmt/format.h>

#include "tools/console/accounts/accounts.hpp"
#include "tools/console/cases/cases.hpp"
#include "tools/console/forms/form_json.hpp"
#include "tools/console/http/settings.hpp"

namespace sarlut::mcc {
struct Service;
}
namespace sarlut::station {
class StatusBoard;
}

namespace sarlut::console {

/// One request to the API, from a user who may make it.
struct Call {
  const http::Request& request;
  User user;
  std::string token;               ///< Of the session, if there is one.
  std::vector<std::string> parts;  ///< What stood for each `*` of the route.
  std::string detail;              ///< A handler may add to the audit trail what the path does not say.

  /// Throws NotFound unless the part is a number.
  [[nodiscard]] std::int64_t id(std::size_t part = 0) const;
  [[nodiscard]] std::string query(const std::string& name) const;
  [[nodiscard]] std::int64_t query_number(const std::string& name, std::int64_t otherwise,
                                          std::int64_t highest) const;
  /// The enumeration's first value where the parameter is absent.
  template <typename Enum>
  [[nodiscard]] Enum query_choice(const std::string& name) const {
    if (const auto choice = query(name).empty() ? Enum{} : find_choice<Enum>(query(name))) {
      return *choice;
    }
    throw FieldError(name, fmt::format("must be one of {}", fmt::join(names_of(Enum{}), ", ")));
  }
  [[nodiscard]] std::int64_t offset() const { return query_number("offset", 0, 1'000'000'000); }
  [[nodiscard]] std::int64_t limit() const { return query_number("limit", 100, 1000); }
  [[nodiscard]] TypedValues typed() const { return flat_members(request.body); }
  /// Without the `version` that an edit may name.
  [[nodiscard]] FieldValues values(const InputFields& fields) const { return {fields, Edit(typed()).values}; }
  [[nodiscard]] bool sees_personal_data() const { return user.role >= Role::operating; }
};

struct Reply {
  Reply(const Json& json = Json::object());
  /// With a `file_name` the browser saves the content, and without one it shows it.
  Reply(std::string content, std::string content_type, const std::string& file_name = {});

  http::Response response;
};

struct ApiRoute {
  std::string method;
  std::string path;  ///< Below `/api/v1/`. A `*` stands for one segment.
  Role role;         ///< The lowest role that may call it.
  bool audited;
  std::function<Reply(Call&)> answer;
};

/// The table of routes, and what they work on.
class Api {
 public:
  Api(const Settings& console_settings, mcc::Service* service, const station::StatusBoard* status_board);

  void get(std::string path, Role role, std::function<Reply(Call&)> answer);
  /// A change, which goes into the audit trail. Where `change` returns nothing, the reply is `{}`.
  template <typename Change>
  void post(std::string path, Role role, Change change) {
    const auto answer = [change](Call& call) -> Reply {
      if constexpr (std::is_void_v<decltype(change(call))>) {
        change(call);
        return {};
      } else {
        return change(call);
      }
    };
    routes.push_back({"POST", std::move(path), role, true, answer});
  }
  /// Lists a form, which the page can then draw. The reference lasts as long as the API.
  const InputFields& form(const std::string& name, InputFields fields);

  const Settings settings;
  mcc::Service* const mcc;
  const station::StatusBoard* const board;
  Store store;
  Accounts accounts{store};
  Cases cases{store};
  std::vector<ApiRoute> routes;
  std::map<std::string, InputFields> forms;
};

/// Browsers keep cookies by host and not by port, so each console on a host has a name of its own.
[[nodiscard]] std::string session_cookie_name(const http::Request& request);

void add_account_routes(Api& api);
void add_alert_routes(Api& api);
void add_case_routes(Api& api);
void add_message_routes(Api& api);
void add_quality_routes(Api& api);
void add_registry_routes(Api& api);
void add_report_routes(Api& api);
void add_station_routes(Api& api);

[[nodiscard]] Json site_json(const Site& site);
[[nodiscard]] Json user_json(const User& user);
/// What the station remembers of one beacon: its bursts, and its latest Doppler curve.
[[nodiscard]] Json reception_json(const station::StatusBoard& board, const std::string& hex_id);
[[nodiscard]] Json station_summary_json(const station::StatusBoard& board);

}  // namespace sarlut::console
