#include "pipeline/config/input_list.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <map>

#include "calibration/base/text.hpp"
#include "drivers/recording/open_recording.hpp"
#include "drivers/system/folder.hpp"
#include "pipeline/config/input_options.hpp"

namespace sarlut::config {
namespace {

void apply_own_option(std::string_view pair, process::InputSettings& settings) {
  std::vector<OptionSpec> options = input_options(settings);
  std::erase_if(options, [](const OptionSpec& option) { return option.repeatable; });
  const std::size_t equals = pair.find('=');
  const auto option =
      std::ranges::find(options, option_name(std::string(pair.substr(0, equals))), &OptionSpec::name);
  if (option == options.end()) {
    std::vector<std::string> keys;
    std::ranges::transform(options, std::back_inserter(keys), &OptionSpec::key);
    throw std::invalid_argument(fmt::format("an input's own options are {}", fmt::join(keys, ", ")));
  }
  option->read(std::string(pair.substr(equals + 1)));
}

/// Takes the options off the end, until what is left is a file's name: that may hold an `@` too.
std::optional<DescribedInput> with_own_options(std::string text, const drivers::RecordingOverrides& common) {
  process::InputSettings settings{common};
  const std::size_t whole = text.size();
  for (std::size_t at = text.rfind('@');
       at != std::string::npos && text.find('=', at) != std::string::npos && !drivers::is_present(text);
       at = text.rfind('@')) {
    try {
      apply_own_option(text.substr(at + 1), settings);
    } catch (const std::invalid_argument& error) {
      throw UsageError(fmt::format("{}: {}", excerpt(text.substr(at)), error.what()));
    }
    text.resize(at);
  }
  return text.size() < whole ? std::optional(DescribedInput{text, settings.overrides}) : std::nullopt;
}

}  // namespace

std::vector<DescribedInput> list_inputs(const std::vector<std::filesystem::path>& inputs,
                                        const drivers::RecordingOverrides& common) {
  std::vector<std::filesystem::path> paths;
  std::map<std::filesystem::path, drivers::RecordingOverrides> own;
  for (const std::filesystem::path& input : inputs) {
    const auto described = with_own_options(input, common);
    paths.push_back(described ? described->path : input);
    if (described) {
      for (const std::filesystem::path& path : drivers::list_recordings({described->path})) {
        own[path] = described->overrides;
      }
    }
  }
  std::vector<DescribedInput> list;
  for (const std::filesystem::path& path : drivers::list_recordings(paths)) {
    list.push_back({path, own.try_emplace(path, common).first->second});
  }
  return list;
}

}  // namespace sarlut::config
