#pragma once

#include <algorithm>
#include <functional>
#include <stdexcept>
#include <string>

namespace sarlut::config {

/// What was asked for makes no sense, whatever the files hold.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Takes one value as typed. It throws std::invalid_argument with the cause, and the setting's name is added.
using ValueReader = std::function<void(const std::string&)>;

/// One setting, which the command line or a configuration file may give.
struct OptionSpec {
  std::string name;        ///< With its dashes: `--band-center`.
  std::string value_name;  ///< Empty for a flag, whose reader takes `true` or `false`.
  std::string help;
  ValueReader read;
  bool repeatable = false;

  /// Its name in a configuration file: `band_center`.
  [[nodiscard]] std::string key() const {
    std::string key = name.substr(2);
    std::ranges::replace(key, '-', '_');
    return key;
  }
};

}  // namespace sarlut::config
