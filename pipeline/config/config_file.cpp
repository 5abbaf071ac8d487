#include "pipeline/config/config_file.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <set>
#include <sstream>

#include "calibration/base/text.hpp"
#include "drivers/system/file_error.hpp"
#include "drivers/system/text_file.hpp"

namespace sarlut::config {
namespace {

/// Levenshtein's, with case and the kind of dash ignored.
std::size_t edit_distance(std::string_view one, std::string_view other) {
  const auto plain = [](char letter) { return letter == '-' ? '_' : std::tolower(letter); };
  std::vector<std::size_t> row(other.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : one) {
    std::size_t diagonal = row[0]++;
    for (std::size_t column = 1; column < row.size(); ++column) {
      const std::size_t replaced = diagonal + (plain(letter) == plain(other[column - 1]) ? 0 : 1);
      diagonal = std::exchange(row[column], std::min({replaced, row[column] + 1, row[column - 1] + 1}));
    }
  }
  return row.back();
}

/// The name that is most like `typed`, if it is alike at all.
template <typename Names>
std::optional<std::string> likely_meant(std::string_view typed, const Names& names) {
  constexpr std::size_t longest_name = 64;
  std::optional<std::string> best;
  std::size_t least = 2 + typed.size() / 4;
  for (const std::string& name : names) {
    const bool extends =
        std::min(name.size(), typed.size()) > 3 && (name.starts_with(typed) || typed.starts_with(name));
    // A forgotten unit is likelier than any slip: `gain` is `gain_db`, not `gains`.
    const bool lacks_unit = extends && name.starts_with(std::string(typed) + "_");
    const std::size_t distance = lacks_unit ? 0 : edit_distance(typed.substr(0, longest_name), name);
    if (const std::size_t score = extends ? std::min<std::size_t>(distance, 2) : distance; score < least) {
      least = score;
      best = name;
    }
  }
  return best;
}

std::string scalar_text(const toml::node& value) {
  if (const auto* text = value.as_string()) {
    return text->get();
  }
  if (const auto* real = value.as_floating_point()) {
    return fmt::format("{}", real->get());
  }
  if (const auto* whole = value.as_integer()) {
    return std::to_string(whole->get());
  }
  if (!value.is_value()) {
    throw std::invalid_argument("this must be a plain value, not a table or a list of lists");
  }
  std::ostringstream text;
  value.visit([&text](const auto& typed) { text << typed; });
  return text.str();
}

std::vector<std::string> value_texts(const toml::node& value) {
  std::vector<std::string> texts;
  if (const auto* list = value.as_array()) {
    std::transform(list->begin(), list->end(), std::back_inserter(texts), scalar_text);
  } else {
    texts.push_back(scalar_text(value));
  }
  return texts;
}

/// toml++ limits the nesting of values, but recurses without limit through the parts of a dotted key.
void refuse_deep_keys(const std::string& text, const std::filesystem::path& path) {
  constexpr std::ptrdiff_t most_dots = 200;
  std::size_t number = 0;
  for (const std::string_view line : split(text, '\n')) {
    ++number;
    for (const std::string_view part : split(line, ',')) {
      if (std::ranges::count(part, '.') > most_dots) {
        throw drivers::FileError(
            path, fmt::format("line {}: more than {} dots in a row of keys", number, most_dots));
      }
    }
  }
}

}  // namespace

bool parse_flag(const std::string& text) {
  if (text != "true" && text != "false") {
    throw std::invalid_argument(fmt::format("'{}' is neither true nor false", excerpt(text)));
  }
  return text == "true";
}

double parse_number_within(const std::string& text, double lowest, double highest) {
  const auto value = parse_number(text);
  if (!value || *value < lowest || *value > highest) {
    throw std::invalid_argument(
        fmt::format("'{}' is not a number from {} to {}", excerpt(text), lowest, highest));
  }
  return *value;
}

struct ConfigTable::Node {
  std::shared_ptr<const toml::table> document;
  std::filesystem::path path;
  const toml::table* table = nullptr;
  std::string prefix;
  std::set<std::string> asked;
  std::map<std::string, std::vector<ConfigTable>> children;

  const toml::node* find(const std::string& key) {
    asked.insert(key);
    return table != nullptr ? table->get(key) : nullptr;
  }

  [[nodiscard]] ConfigTable child(const std::string& key, const toml::table* inner) const {
    return ConfigTable(std::make_shared<Node>(Node{document, path, inner, prefix + key + "."}));
  }
};

ConfigTable ConfigTable::open(const std::filesystem::path& path) {
  return parse(drivers::read_text_file(path, most_bytes), path);
}

ConfigTable ConfigTable::parse(const std::string& text, const std::filesystem::path& path) {
  refuse_deep_keys(text, path);
  std::shared_ptr<const toml::table> document;
  try {
    document = std::make_shared<const toml::table>(toml::parse(text));
  } catch (const toml::parse_error& error) {
    throw drivers::FileError(path,
                             fmt::format("line {}: {}", error.source().begin.line, error.description()));
  }
  ConfigTable top(std::make_shared<Node>(Node{document, path, document.get()}));
  top.read("version", [](const std::string& given) {
    if (given != std::to_string(version)) {
      throw std::invalid_argument(
          fmt::format("this sarlut reads version {}, not '{}'", version, excerpt(given)));
    }
  });
  return top;
}

bool ConfigTable::read(const std::string& key, const ValueReader& reader) const {
  const toml::node* value = node_->find(key);
  try {
    if (value != nullptr) {
      reader(fmt::format("{}", fmt::join(value_texts(*value), ",")));
    }
  } catch (const std::invalid_argument& error) {
    fail(key, error.what());
  }
  return value != nullptr;
}

void ConfigTable::read_each(const std::string& key, const ValueReader& reader) const {
  try {
    if (const toml::node* value = node_->find(key)) {
      std::ranges::for_each(value_texts(*value), reader);
    }
  } catch (const std::invalid_argument& error) {
    fail(key, error.what());
  }
}

void ConfigTable::require(const std::string& key, const ValueReader& reader) const {
  if (read(key, reader)) {
    return;
  }
  std::vector<std::string> unread = keys();
  std::erase_if(unread, [this](const std::string& name) { return node_->asked.contains(name); });
  if (const auto typed = likely_meant(key, unread)) {
    fail(*typed, fmt::format("no such setting; did you mean '{}'?", key));
  }
  fail(key, "this setting is missing");
}

std::optional<std::string> ConfigTable::text(const std::string& key) const {
  std::optional<std::string> value;
  read(key, [&value](const std::string& given) { value = given; });
  return value;
}

std::optional<bool> ConfigTable::flag(const std::string& key) const {
  std::optional<bool> value;
  read(key, [&value](const std::string& given) { value = parse_flag(given); });
  return value;
}

std::optional<double> ConfigTable::number(const std::string& key, double lowest, double highest) const {
  std::optional<double> value;
  read(key, [&](const std::string& given) { value = parse_number_within(given, lowest, highest); });
  return value;
}

std::filesystem::path ConfigTable::resolve(const std::string& path) const {
  return node_->path.parent_path() / path;
}

ConfigTable ConfigTable::table(const std::string& key) const {
  const std::vector<ConfigTable> found = tables(key);
  if (found.size() > 1) {
    fail(key, "this table may be given only once");
  }
  return found.empty() ? node_->child(key, nullptr) : found.front();
}

std::vector<ConfigTable> ConfigTable::tables(const std::string& key) const {
  const toml::node* value = node_->find(key);
  const auto [place, is_new] = node_->children.try_emplace(key);
  if (!is_new || value == nullptr) {
    return place->second;
  }
  const auto add = [&](std::vector<ConfigTable>& found, const toml::node& element) {
    if (!element.is_table()) {
      fail(key, fmt::format("this must be a table, written [{}{}]", node_->prefix, key));
    }
    found.push_back(node_->child(key, element.as_table()));
  };
  if (const auto* list = value->as_array()) {
    for (const toml::node& element : *list) {
      add(place->second, element);
    }
  } else {
    add(place->second, *value);
  }
  return place->second;
}

bool ConfigTable::has(const std::string& key) const { return node_->find(key) != nullptr; }

std::vector<std::string> ConfigTable::keys() const {
  std::vector<std::string> names;
  if (node_->table != nullptr) {
    for (const auto& [name, value] : *node_->table) {
      names.emplace_back(name.str());
    }
  }
  return names;
}

void ConfigTable::fail(const std::string& key, const std::string& cause) const {
  const toml::node* value = node_->table != nullptr ? node_->table->get(key) : nullptr;
  const toml::node* place = value != nullptr || node_->prefix.empty() ? value : node_->table;
  const std::string line = place != nullptr ? fmt::format("line {}: ", place->source().begin.line) : "";
  throw drivers::FileError(node_->path, fmt::format("{}{}{}: {}", line, node_->prefix, excerpt(key), cause));
}

void ConfigTable::refuse_unknown_keys() const {
  for (const std::string& key : keys()) {
    if (!node_->asked.contains(key)) {
      const auto meant = likely_meant(key, node_->asked);
      fail(key,
           meant ? fmt::format("no such setting; did you mean '{}'?", *meant)
                 : fmt::format("no such setting; the settings here are {}", fmt::join(node_->asked, ", ")));
    }
  }
  for (const auto& [key, children] : node_->children) {
    std::ranges::for_each(children, &ConfigTable::refuse_unknown_keys);
  }
}

}  // namespace sarlut::config
