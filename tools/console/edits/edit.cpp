#include "tools/console/edits/edit.hpp"

#include <fmt/format.h>
#include <sodium.h>

#include "calibration/base/text.hpp"

namespace sarlut::console {
namespace {

/// Starts every version, so that even an empty record has one.
constexpr std::string_view version_mark = "v1";

std::string value_in(const Record& record, const std::string& name) {
  const auto found = record.find(name);
  return found == record.end() ? "" : found->second;
}

Record fingerprints_of(const Record& record) {
  constexpr std::array<unsigned char, crypto_shorthash_KEYBYTES> no_key{};
  Record prints;
  for (const auto& [name, value] : record) {
    const std::vector<unsigned char> bytes(value.begin(), value.end());
    std::array<unsigned char, crypto_shorthash_BYTES> hash{};
    if (!bytes.empty()) {
      crypto_shorthash(hash.data(), bytes.data(), bytes.size(), no_key.data());
      prints[name] = fmt::format("{:02x}", fmt::join(hash, ""));
    }
  }
  return prints;
}

Record fingerprints_in(std::string_view version) {
  const std::vector<std::string_view> parts = split(version, '.');
  if (parts.size() % 2 == 0 || parts.front() != version_mark) {
    throw FieldError("version", "must be sent as it was read");
  }
  Record prints;
  for (std::size_t index = 1; index < parts.size(); index += 2) {
    prints.emplace(parts[index], parts[index + 1]);
  }
  return prints;
}

Record changed_since(const Record& held, const std::string& version) {
  return version.empty() ? Record() : replaced_values(fingerprints_in(version), fingerprints_of(held));
}

}  // namespace

Record record_of(const TypedValues& values) {
  Record record;
  for (const auto& [name, value] : values) {
    record[name].append(record[name].empty() ? "" : "\n").append(value);
  }
  return record;
}

std::string version_of(const Record& record) {
  std::string version(version_mark);
  for (const auto& [name, print] : fingerprints_of(record)) {
    version += fmt::format(".{}.{}", name, print);
  }
  return version;
}

Edit::Edit(TypedValues typed) : values(std::move(typed)) {
  const auto found = std::ranges::find(values, "version", &TypedValues::value_type::first);
  if (found != values.end()) {
    version = found->second;
    values.erase(found);
  }
}

Record Edit::wanted(const FieldValues& checked) const {
  Record record;
  for (const auto& [name, typed] : values) {
    record[name] = fmt::format("{}", fmt::join(checked.texts(name), "\n"));
  }
  return record;
}

Json Clash::to_json() const {
  Json json{{"error", what()}};
  json.update(details_);
  return json;
}

std::vector<std::string> merge(const Record& held, const Record& wanted, const std::string& version) {
  std::vector<std::string> merged;
  Json clashes = Json::array();
  for (const auto& [name, earlier_print] : changed_since(held, version)) {
    if (!wanted.contains(name)) {
      merged.push_back(name);
    } else if (wanted.at(name) != value_in(held, name)) {
      clashes.push_back({{"field", name}, {"theirs", value_in(held, name)}, {"yours", wanted.at(name)}});
    }
  }
  if (!clashes.empty()) {
    throw Clash({{"clashes", clashes}, {"merged", merged}, {"version", version_of(held)}});
  }
  return merged;
}

void require_unchanged(const Record& held, const std::string& version) {
  Record blanks;
  for (const auto& [name, value] : held) {
    blanks[name] = "";
  }
  merge(held, blanks, version);
}

Record replaced_values(const Record& before, const Record& after) {
  Record replaced;
  for (const Record* record : {&before, &after}) {
    for (const auto& [name, value] : *record) {
      if (value_in(before, name) != value_in(after, name)) {
        replaced[name] = value_in(before, name);
      }
    }
  }
  return replaced;
}

std::string changes_text(const Record& before, const Record& after) {
  std::vector<std::string> parts;
  for (const auto& [name, old_value] : replaced_values(before, after)) {
    parts.push_back(
        fmt::format("{}: {} -> {}", name, compact_json(old_value), compact_json(value_in(after, name))));
  }
  return fmt::format("{}", fmt::join(parts, "; "));
}

}  // namespace sarlut::console
