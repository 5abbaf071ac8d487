#include "tools/console/accounts/accounts.hpp"

#include <fmt/format.h>
#include <sodium.h>

#include <algorithm>
#include <array>
#include "calibration/base/text.hpp"

namespace sarlut::console {
namespace {

/// From a row of a name and a role. A role that this release does not know gives no rights.
User user_in(const drivers::sqlite::Statement& row) {
  return {row.get<std::string>(0), find_choice<Role>(row.get<std::string>(1)).value_or(Role::anyone)};
}

void require_administrator(const LockedDatabase& database) {
  if (!database->value<int>("SELECT 1 FROM console_accounts WHERE role = 'administrator'")) {
    throw Conflict("there must be an administrator");
  }
}

std::string password_hash(const std::string& password) {
  std::array<char, crypto_pwhash_STRBYTES> hash{};
  if (crypto_pwhash_str(hash.data(), password.data(), password.size(), crypto_pwhash_OPSLIMIT_INTERACTIVE,
                        crypto_pwhash_MEMLIMIT_INTERACTIVE) != 0) {
    throw std::runtime_error("out of memory for hashing a password");
  }
  return hash.data();
}

std::string token_hash(const std::string& token) {
  std::array<unsigned char, crypto_generichash_BYTES> hash{};
  crypto_generichash(hash.data(), hash.size(), reinterpret_cast<const unsigned char*>(token.data()),
                     token.size(), nullptr, 0);
  return fmt::format("{:02x}", fmt::join(hash, ""));
}

}  // namespace

Accounts::Accounts(Store& store) : store_(store) {
  if (sodium_init() < 0) {
    throw std::runtime_error("libsodium could not start");
  }
}

const InputFields& Accounts::fields() {
  static const InputFields all{required({"name"}),
                               choice_field("role", {"viewer", "operator", "administrator"}),
                               {"password", FieldKind::password}};
  return all;
}

bool Accounts::any() {
  return store_.lock()->value<int>("SELECT 1 FROM console_accounts LIMIT 1").has_value();
}

bool Accounts::exists(const std::string& name) {
  return store_.lock()->value<int>("SELECT 1 FROM console_accounts WHERE name = ?", name).has_value();
}

std::vector<User> Accounts::list() {
  const LockedDatabase database = store_.lock();
  std::vector<User> users;
  for (auto row = database->query("SELECT name, role FROM console_accounts ORDER BY name"); row.step();) {
    users.push_back(user_in(row));
  }
  return users;
}

void Accounts::save(const FieldValues& given, Saving saving) {
  const std::string name = given.text("name");
  const auto allowed = [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '.' || c == '-' || c == '_';
  };
  if (name.size() > 32 || !std::ranges::all_of(name, allowed) || to_upper(name) == "LOCAL") {
    throw FieldError("name",
                     "must be up to 32 letters, digits, dots, dashes or underscores, and not \"local\"");
  }
  std::optional<std::string> hash;
  if (const std::string password = given.text("password"); !password.empty()) {
    const auto characters = std::ranges::count_if(password, [](char c) { return (c & 0xC0) != 0x80; });
    if (static_cast<std::size_t>(characters) < least_password_characters) {
      throw FieldError("password", fmt::format("must have {} characters or more", least_password_characters));
    }
    const std::scoped_lock turn(hashing_);
    hash = password_hash(password);
  }
  const auto role = given.has("role") ? std::optional(given.text("role")) : std::nullopt;

  const LockedDatabase database = store_.lock();

  drivers::sqlite::Transaction transaction(*database);
  const auto taken = database->value<std::string>("SELECT name FROM console_accounts WHERE name = ?", name);
  if (taken && (saving == Saving::new_only || *taken != name)) {
    throw Conflict(fmt::format("that name is taken, by {}", *taken));
  }
  if (!taken && name.find_first_not_of(".-_") == std::string::npos) {
    throw FieldError("name", "must have a letter or a digit");
  }
  if (database->run("UPDATE console_accounts SET role = coalesce(?, role), "
                    "password_hash = coalesce(?, password_hash) WHERE name = ?",
                    role, hash, name) == 0) {
    if (!role || !hash) {
      throw FieldError(role ? "password" : "role", "required");
    }
    database->run("INSERT INTO console_accounts VALUES (?, ?, ?)", name, role, hash);
  }
  if (hash) {
    database->run("DELETE FROM console_sessions WHERE name = ? COLLATE NOCASE", name);
  }
  require_administrator(database);
  transaction.commit();
}

void Accounts::remove(const std::string& name) {
  const LockedDatabase database = store_.lock();
  drivers::sqlite::Transaction transaction(*database);
  if (database->run("DELETE FROM console_accounts WHERE name = ?", name) == 0) {
    throw NotFound("no such account");
  }
  require_administrator(database);
  transaction.commit();
}

void Accounts::count_attempt(const std::string& client, int change) {
  const std::scoped_lock lock(attempts_mutex_);
  const UtcTime now = store_.now();
  std::erase_if(attempts_, [&](const auto& entry) {
    return std::chrono::abs(now - entry.second.first) > std::chrono::minutes(1);
  });
  int& count = attempts_.try_emplace(client, now, 0).first->second.second;
  if (count + change > most_failures_per_minute) {
    throw TooManyAttempts();
  }
  count += change;
}

std::optional<std::string> Accounts::sign_in(const std::string& name, const std::string& password,
                                             const std::string& client) {
  // The attempt counts as failed until it succeeds, so that many made at once cannot all slip under the
  // limit.
  count_attempt(client, 1);
  const auto hash =
      store_.lock()->value<std::string>("SELECT password_hash FROM console_accounts WHERE name = ?", name);

  {
    const std::scoped_lock turn(hashing_);
    if (!hash) {
      password_hash(password);  // So that the time taken does not tell which names exist.
      return std::nullopt;
    }
    if (crypto_pwhash_str_verify(hash->c_str(), password.data(), password.size()) != 0) {
      return std::nullopt;
    }
  }
  count_attempt(client, -1);

  std::array<unsigned char, 32> secret{};
  randombytes_buf(secret.data(), secret.size());
  std::string token = fmt::format("{:02x}", fmt::join(secret, ""));
  const UtcTime now = store_.now();
  const LockedDatabase database = store_.lock();
  database->run("DELETE FROM console_sessions WHERE seen < ?", now - idle_limit);
  // The password may have been changed while it was being checked.
  const auto added = database->run(
      "INSERT INTO console_sessions SELECT ?, name, ?, ? FROM console_accounts WHERE name = ? AND "
      "password_hash = ?",
      token_hash(token), now, now, name, hash);
  return added == 1 ? std::optional(std::move(token)) : std::nullopt;
}

void Accounts::sign_out(const std::string& token) {
  store_.lock()->run("DELETE FROM console_sessions WHERE token_hash = ?", token_hash(token));
}

std::optional<User> Accounts::user_of(const std::string& token) {
  const std::string hash = token_hash(token);
  const UtcTime now = store_.now();
  const LockedDatabase database = store_.lock();
  User user;
  UtcTime seen;
  {
    auto row = database->query(
        "SELECT a.name, role, seen FROM console_sessions JOIN console_accounts a USING (name) "
        "WHERE token_hash = ? AND seen > ? AND started > ?",
        hash, now - idle_limit, now - session_limit);
    if (!row.step()) {
      return std::nullopt;
    }
    user = user_in(row);
    seen = row.get<UtcTime>(2);
  }
  // An open page asks every second, so its session's last use is written only once an hour.
  if (now - seen > std::chrono::hours(1)) {
    database->run("UPDATE console_sessions SET seen = ? WHERE token_hash = ?", now, hash);
  }
  return user;
}

}  // namespace sarlut::console
