#include "pipeline/config/address_config.hpp"

#include <algorithm>
#include <array>

#include "calibration/base/text.hpp"
#include "drivers/net/download.hpp"
#include "drivers/system/file_error.hpp"
#include "drivers/system/text_file.hpp"

namespace sarlut::config {

std::string read_password_file(const std::filesystem::path& path) {
  try {
    return std::string(trim(drivers::read_text_file(path, 4096)));
  } catch (const drivers::FileError& error) {
    throw std::invalid_argument(error.what());
  }
}

drivers::outbox::Address read_address(const ConfigTable& table, bool required) {
  using Text = const std::string&;
  drivers::outbox::Address address{.user = table.text("user").value_or(""),
                                   .password = table.text("password").value_or(""),
                                   .require_tls = table.flag("require_tls").value_or(false)};
  table.read("password_file", [&](Text path) { address.password = read_password_file(table.resolve(path)); });
  table.read("private_key", [&](Text path) { address.private_key = table.resolve(path); });
  table.read("known_hosts", [&](Text path) { address.known_hosts = table.resolve(path); });
  table.read("ca_file", [&](Text path) { address.ca_file = table.resolve(path); });
  if (required || table.has("address")) {
    table.require("address", [&](Text text) {
      address.url = text.empty() || drivers::is_url(text) ? text : table.resolve(text).string();
      (void)drivers::outbox::make_transport(address);
    });
  }
  return address;
}

sit::LineEnding read_line_ending(const ConfigTable& table) {
  constexpr std::array<std::string_view, 3> names{"LF", "CRLF", "CRCRLF"};
  sit::LineEnding ending = sit::LineEnding::cr_lf;
  table.read("line_ending", [&](const std::string& text) {
    std::string name = to_upper(text);
    std::erase_if(name, [](char letter) { return letter == '-' || letter == '_' || letter == ' '; });
    const auto* found = std::ranges::find(names, name);
    if (found == names.end()) {
      throw std::invalid_argument("it is lf, crlf or crcrlf");
    }
    ending = static_cast<sit::LineEnding>(found - names.begin());
  });
  return ending;
}

}  // namespace sarlut::config
