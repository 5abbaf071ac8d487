#include "tools/cli/mcc/account_command.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <array>
#include <cstdio>

#include "calibration/base/text.hpp"
#include "drivers/system/file_error.hpp"
#include "tools/console/accounts/accounts.hpp"

namespace sarlut::cli {
namespace {

/// From the terminal or standard input. It is never an argument, which other users of the computer could see.
std::string ask_password() {
  if (::isatty(STDIN_FILENO) == 0) {
    std::array<char, 1024> bytes{};
    const std::string text = clean_text({bytes.data(), std::fread(bytes.data(), 1, bytes.size(), stdin)});
    return text.substr(0, text.find('\n'));
  }
  const auto prompt = [](const char* words) {
    const char* typed = ::getpass(words);
    return std::string(typed != nullptr ? typed : "");
  };
  std::string password = prompt("Password: ");
  if (password != prompt("Again: ")) {
    throw std::runtime_error("the two passwords differ");
  }
  return password;
}

struct AccountJob {
  std::filesystem::path database;
  std::string name;
  std::string role;
  bool new_password = false;
  bool remove = false;

  void change(console::Accounts& accounts) const {
    if (remove) {
      accounts.remove(name);
      return;
    }
    TypedValues values{{"name", name}, {"role", role}};
    try {
      // Refuses a wrong role before the user has typed a password twice.
      const FieldValues checked_first(console::Accounts::fields(), values);
      if (new_password || !accounts.exists(name)) {
        values.emplace_back("password", ask_password());
      }
      if (new_password && values.back().second.empty()) {
        throw std::runtime_error("the password is empty");
      }
      accounts.save({console::Accounts::fields(), values});
    } catch (const FieldError& error) {
      if (error.field() == "role") {
        throw UsageError("--role: " + error.cause());
      }
      throw;
    }
  }

  [[nodiscard]] int run() const {
    if (database.empty()) {
      throw UsageError("--db is required");
    }
    const bool saves = !role.empty() || new_password;
    if (name.empty() == (saves || remove) || (saves && remove)) {
      throw UsageError(
          "give a NAME with --role, --password or --remove, or none of them to list the accounts");
    }
    if (role.empty() && !std::filesystem::exists(database)) {
      throw drivers::FileError(database, "no such database");
    }
    console::Store store(database, console::system_time);
    console::Accounts accounts(store);
    if (!name.empty()) {
      change(accounts);
      store.audit("local", "command line", fmt::format("accounts {} {}", name, remove ? "removed" : role));
    }
    for (const console::User& user : accounts.list()) {
      fmt::print("{:32} {}\n", user.name, name_of(user.role));
    }
    return exit_success;
  }
};

}  // namespace

void add_account_command(CommandLine& command_line) {
  const auto job = std::make_shared<AccountJob>();
  Command command = command_line.add("account", "List, add, change or remove the console's accounts");
  command.arguments(
      "NAME", "The account",
      [job](const std::string& name) {
        if (!job->name.empty()) {
          throw std::invalid_argument("give one name");
        }
        job->name = name;
      },
      false);
  command.option("--db", "FILE", "The console's database, which is the MCC's where there is one",
                 [job](const std::string& path) { job->database = path; });
  command.option("--role", "ROLE", "viewer, operator or administrator",
                 [job](const std::string& role) { job->role = role; });
  command.flag("--password", "Set a new password; a new account is always asked for one",
               [job] { job->new_password = true; });
  command.flag("--remove", "Remove the account", [job] { job->remove = true; });
  command.footer(
      "The password is asked for on a terminal, and is otherwise the first line of standard input.");
  command.action([job] { return job->run(); });
}

}  // namespace sarlut::cli
