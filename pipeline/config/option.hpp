#pragma once

#include <algorithm>
#include <functional>
#include <stdexcept>
#include <string>

#include "calibration/base/input_field.hpp"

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
  std::string
      word_for_no_path;  ///< For a file or a folder: a value that names none, and is taken as it stands.

  /// Its name in a configuration file: `band_center`.
  [[nodiscard]] std::string key() const {
    std::string key = name.substr(2);
    std::ranges::replace(key, '-', '_');
    return key;
  }
};

/// `--band-center` for `band_center`.
[[nodiscard]] inline std::string option_name(std::string key) {
  std::ranges::replace(key, '_', '-');
  return "--" + key;
}

/// The option that gives a field its value. Its help ends with the field's choices.
[[nodiscard]] inline OptionSpec option_for(const InputField& field, const std::string& value_name,
                                           ValueReader read) {
  std::string help = field.help;
  for (const std::string& choice : field.choices) {
    help += (&choice == field.choices.data() ? ": " : ", ") + choice;
  }
  return {option_name(field.name), field.kind == FieldKind::flag ? "" : value_name, help, std::move(read),
          field.repeated};
}

}  // namespace sarlut::config
