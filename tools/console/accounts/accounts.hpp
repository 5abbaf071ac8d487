#pragma once

#include <map>

#include "calibration/base/input_field.hpp"
#include "tools/console/store/store.hpp"

namespace sarlut::console {

/// In order of rights: each role may do all that the one before it may. `operator` is a keyword of C++.
enum class Role { anyone, viewer, operating, administrator };
constexpr auto names_of(Role /*kind*/) { return std::array{"anyone", "viewer", "operator", "administrator"}; }

struct User {
  std::string name;
  Role role = Role::anyone;
};

class TooManyAttempts : public std::runtime_error {
 public:
  TooManyAttempts() : std::runtime_error("too many attempts: wait a minute") {}
};

/// Accounts and their sessions. Passwords are kept as Argon2id hashes and session tokens as BLAKE2b hashes,
/// both by libsodium. Any thread may call it.
class Accounts {
 public:
  static constexpr std::size_t least_password_characters = 10;
  static constexpr int most_failures_per_minute = 5;
  static constexpr std::chrono::hours idle_limit{24};
  static constexpr std::chrono::days session_limit{30};

  enum class Saving { new_or_existing, new_only };

  explicit Accounts(Store& store);

  /// `name`, `role` and `password`.
  [[nodiscard]] static const InputFields& fields();

  [[nodiscard]] bool any();
  [[nodiscard]] std::vector<User> list();
  [[nodiscard]] bool exists(const std::string& name);
  /// Adds an account, or changes its role or password. A new password ends its sessions. Like `remove`, it
  /// throws Conflict rather than leave accounts with no administrator, and for a name that differs from
  /// another only in its capitals.
  void save(const FieldValues& given, Saving saving = Saving::new_or_existing);
  void remove(const std::string& name);

  /// The token of a new session, or nothing for a wrong name or password. Failures count against `client`
  /// and not the name, so that a stranger cannot lock an operator out.
  [[nodiscard]] std::optional<std::string> sign_in(const std::string& name, const std::string& password,
                                                   const std::string& client);
  void sign_out(const std::string& token);
  [[nodiscard]] std::optional<User> user_of(const std::string& token);

 private:
  void count_attempt(const std::string& client, int change);

  Store& store_;
  std::mutex hashing_;  ///< Hashing a password takes 64 MiB, so only one is hashed at a time.
  std::mutex attempts_mutex_;
  /// For each client, when its minute began, and how many of its attempts have failed since.
  std::map<std::string, std::pair<UtcTime, int>> attempts_;
};

}  // namespace sarlut::console
