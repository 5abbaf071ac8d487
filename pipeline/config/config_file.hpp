#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "pipeline/config/option.hpp"

namespace sarlut::config {

// These two throw std::invalid_argument with the cause.
[[nodiscard]] bool parse_flag(const std::string& text);
[[nodiscard]] double parse_number_within(const std::string& text, double lowest, double highest);

/// One table of a TOML configuration file. Values reach their readers as text, so that a setting reads the
/// same here as on the command line. Every failure is a drivers::FileError that names the line and the key.
class ConfigTable {
 public:
  static constexpr int version = 1;
  static constexpr std::size_t most_bytes = 1 << 20;

  /// The top of the file. Its `version` may be left out, and is then 1.
  [[nodiscard]] static ConfigTable open(const std::filesystem::path& path);
  /// The same for text that is not in a file. `path` names it, and anchors its relative paths.
  [[nodiscard]] static ConfigTable parse(const std::string& text, const std::filesystem::path& path);

  /// Calls `reader` if the key is there, and returns whether it is. A list comes joined by commas.
  bool read(const std::string& key, const ValueReader& reader) const;  // NOLINT(modernize-use-nodiscard)
  /// Calls `reader` for each element of a list, or for a single value.
  void read_each(const std::string& key, const ValueReader& reader) const;
  /// Like `read`, but the key must be there.
  void require(const std::string& key, const ValueReader& reader) const;
  [[nodiscard]] std::optional<std::string> text(const std::string& key) const;
  [[nodiscard]] std::optional<bool> flag(const std::string& key) const;
  [[nodiscard]] std::optional<double> number(const std::string& key, double lowest, double highest) const;
  /// A relative path starts at the file's folder.
  [[nodiscard]] std::filesystem::path resolve(const std::string& path) const;

  /// An absent table is an empty one.
  [[nodiscard]] ConfigTable table(const std::string& key) const;
  /// `[[key]]`, any number of times, or `[key]` once.
  [[nodiscard]] std::vector<ConfigTable> tables(const std::string& key) const;
  [[nodiscard]] bool has(const std::string& key) const;
  /// For a table whose keys are the user's own names.
  [[nodiscard]] std::vector<std::string> keys() const;

  /// Names the key's line, or the table's if the key is absent.
  [[noreturn]] void fail(const std::string& key, const std::string& cause) const;
  /// Call it last: refuses a key, here or below, that nothing asked for, and suggests the one that was meant.
  void refuse_unknown_keys() const;

 private:
  struct Node;
  explicit ConfigTable(std::shared_ptr<Node> node) : node_(std::move(node)) {}

  std::shared_ptr<Node> node_;
};

}  // namespace sarlut::config
