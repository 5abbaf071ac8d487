#include "tools/console/api/api.hpp"
#include "tools/console/api/shared_edits.hpp"
#include "tools/console/http/guard.hpp"

namespace sarlut::console {
namespace {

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

Record account_record(const User& user) { return {{"role", std::string(name_of(user.role))}}; }

Json account_json(const User& user) {
  Json json = user_json(user);
  json["version"] = version_of(account_record(user));
  return json;
}

Json edit_account(Api& api, Call& call) {
  const FieldValues given = call.values(Accounts::fields());
  const auto read = [&] {
    const std::vector<User> users = api.accounts.list();
    const auto found = std::ranges::find(users, to_upper(given.text("name")),
                                         [](const User& user) { return to_upper(user.name); });
    return found == users.end() ? Record() : account_record(*found);
  };
  call.detail = given.text("name") + ' ' + given.text("role");
  return make_edit(call, read, given.has("role") ? Record{{"role", given.text("role")}} : Record(),
                   [&] { api.accounts.save(given); });
}

}  // namespace

Json user_json(const User& user) { return {{"name", user.name}, {"role", name_of(user.role)}}; }

void add_account_routes(Api& api) {
  const InputFields& credentials =
      api.form("sign_in", {required({"name"}), required({"password", FieldKind::password})});
  api.routes.push_back({"POST", "session", Role::anyone, false, [&](Call& call) {
                          const FieldValues given = call.values(credentials);
                          return sign_in(api, call, given.text("name"), given.text("password"));
                        }});
  api.post("session/end", Role::viewer, [&](Call& call) {
    api.accounts.sign_out(call.token);
    return with_cookie(api, call, "");
  });
  const InputFields& passwords = api.form("password", {required({"old_password", FieldKind::password}),
                                                       required({"password", FieldKind::password})});
  api.post("session/password", Role::viewer, [&](Call& call) {
    const FieldValues given = call.values(passwords);
    if (!api.accounts.sign_in(call.user.name, given.text("old_password"), call.request.client)) {
      throw FieldError("old_password", "wrong name or password");
    }
    api.accounts.save({Accounts::fields(), {{"name", call.user.name}, {"password", given.text("password")}}});
    return sign_in(api, call, call.user.name, given.text("password"));
  });

  api.form("account", Accounts::fields());
  api.get("accounts", Role::administrator,
          [&](Call& /*call*/) { return json_list(api.accounts.list(), account_json); });
  api.post("accounts", Role::administrator, [&](Call& call) { return edit_account(api, call); });
  InputFields all_required = Accounts::fields();
  std::ranges::transform(all_required, all_required.begin(), required);
  const InputFields& new_account = api.form("new_account", std::move(all_required));
  api.post("accounts/new", Role::administrator, [&](Call& call) {
    const FieldValues given = call.values(new_account);
    api.accounts.save(given, Accounts::Saving::new_only);
    call.detail = given.text("name") + ' ' + given.text("role");
  });
  // A name such as `..` cannot stand in a path.
  api.post("accounts/remove", Role::administrator, [&](Call& call) {
    call.detail = call.values({required({"name"})}).text("name");
    api.accounts.remove(call.detail);
  });
  api.post("accounts/*/remove", Role::administrator, [&](Call& call) { api.accounts.remove(call.parts[0]); });
  api.get("audit", Role::administrator,
          [&](Call& call) { return api.store.audit_trail(call.offset(), call.limit()); });
  api.get("forms", Role::viewer, [&](Call& /*call*/) {
    Json forms = Json::object();
    for (const auto& [name, fields] : api.forms) {
      forms[name] = json_list(fields, field_json);
    }
    return forms;
  });
}

}  // namespace sarlut::console
