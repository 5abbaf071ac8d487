#include <fmt/core.h>

#include "tools/console/api/api.hpp"
#include "tools/console/http/guard.hpp"

namespace sarlut::console {
namespace {

Json user_json(const User& user) {
  return Json::object({{"name", user.name}, {"role", to_string(user.role)}});
}

Reply with_cookie(const Api& api, const Call& call, const std::string& token) {
  Reply reply;
  reply.response.headers.emplace_back(
      "Set-Cookie",
      fmt::format("{}={}; Path=/; HttpOnly; SameSite=Strict{}{}", session_cookie_name(call.request), token,
                  api.settings.server.certificate.empty() ? "" : "; Secure",
                  token.empty() ? "; Max-Age=0" : ""));
  return reply;
}

Reply sign_in(Api& api, const Call& call, const std::string& name, const std::string& password) {
  const auto token = api.accounts.sign_in(name, password, call.request.client);
  // An unknown name is not kept: it may be a password in the wrong box.
  api.store.audit(api.accounts.exists(name) ? name : "?", call.request.client,
                  token ? "session" : "session refused");
  if (token) {
    return with_cookie(api, call, *token);
  }
  Reply reply;
  reply.response = error_response(401, "wrong name or password");
  return reply;
}

}  // namespace

void add_account_routes(Api& api) {
  const Fields& credentials =
      api.form("sign_in", {{"name", Kind::text, true}, {"password", Kind::password, true}});
  api.routes.push_back({"POST", "session", Role::anyone, false, [&](Call& call) {
                          const Form form = call.form(credentials);
                          return sign_in(api, call, form.text("name"), form.text("password"));
                        }});
  api.post(
      "session/end",
      [&](Call& call) {
        api.accounts.sign_out(call.token);
        return with_cookie(api, call, "");
      },
      Role::viewer);
  const Fields& passwords =
      api.form("password", {{"old_password", Kind::password, true}, {"password", Kind::password, true}});
  api.post(
      "session/password",
      [&](Call& call) {
        const Form form = call.form(passwords);
        if (!api.accounts.sign_in(call.user.name, form.text("old_password"), call.request.client)) {
          throw FieldError("old_password", "wrong name or password");
        }
        api.accounts.save(
            {Accounts::fields(), {{"name", call.user.name}, {"password", form.text("password")}}});
        return sign_in(api, call, call.user.name, form.text("password"));
      },
      Role::viewer);

  api.form("account", Accounts::fields());
  api.get("accounts", Role::administrator,
          [&](Call& /*call*/) { return Json::list(api.accounts.list(), user_json); });
  api.post(
      "accounts",
      [&](Call& call) {
        const Form form = call.form(Accounts::fields());
        api.accounts.save(form);
        call.detail = form.text("name") + ' ' + form.text("role");
        return Reply();
      },
      Role::administrator);
  api.post(
      "accounts/*/remove",
      [&](Call& call) {
        api.accounts.remove(call.parts[0]);
        return Reply();
      },
      Role::administrator);
  api.get("audit", Role::administrator,
          [&](Call& call) { return api.store.audit_trail(call.offset(), call.limit()); });
  api.get("forms", Role::viewer, [&](Call& /*call*/) {
    Json forms = Json::object();
    for (const auto& [name, fields] : api.forms) {
      forms.add(name, describe(fields));
    }
    return forms;
  });
}

}  // namespace sarlut::console
