#include "tools/cli/terminal/configurable_options.hpp"

#include <memory>
#include <set>

#include "pipeline/config/process_options.hpp"

namespace sarlut::cli {

std::function<void()> add_configurable_options(Command& command, std::vector<OptionSpec> options) {
  struct Given {
    std::set<std::string> names;
    std::optional<std::filesystem::path> config;
  };
  const auto given = std::make_shared<Given>();
  std::vector<OptionSpec> noted = options;
  for (OptionSpec& option : noted) {
    option.read = [given, name = option.name, read = option.read](const std::string& text) {
      given->names.insert(name);
      read(text);
    };
  }
  add_options(command, noted);
  command.option("--config", "FILE", "A TOML file of these options, as in: band_center = \"406.05MHz\"",
                 [given](const std::string& path) { given->config = path; });
  return [given, options = std::move(options)] {
    if (given->config) {
      const config::ConfigTable file = config::ConfigTable::open(*given->config);
      for (const OptionSpec& option : options) {
        config::read_from_config(file, option, given->names.contains(option.name));
      }
      file.refuse_unknown_keys();
    }
  };
}

}  // namespace sarlut::cli
