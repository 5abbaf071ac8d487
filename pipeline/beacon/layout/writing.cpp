#include "pipeline/beacon/layout/writing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <set>
#include <stdexcept>

namespace sarlut::beacon::layout {
namespace {

// A branch scores points for how well it fits the given values, and the best one is written. Each score is
// larger than any likely sum of those below it, so they act as rules in order of importance.
constexpr int other_protocol = -10'000'000;
constexpr int tag_contradicted = -100'000;
constexpr int tag_given = 10'000;
constexpr int not_requested = -5'000;
constexpr int value_held = 100;
constexpr int value_missing = -10;
constexpr int not_usual = -1;

void add_once(std::vector<std::string>& words, const std::string& word) {
  if (std::ranges::find(words, word) == words.end()) {
    words.push_back(word);
  }
}

/// The values that `branches` give to the tag `name`.
std::vector<std::string> tag_words(const std::vector<const Branch*>& branches, const std::string& name) {
  std::vector<std::string> words;
  for (const Branch* branch : branches) {
    for (const auto& tag : branch->tags) {
      if (tag.first == name) {
        add_once(words, to_text(tag.second));
      }
    }
  }
  return words;
}

class FrameWriter {
 public:
  FrameWriter(const Fields& given, const Reading& earlier, Bits& frame)
      : given_(given), earlier_(earlier), earlier_frame_(frame), frame_(frame) {}

  void write(const Layout& tree) {
    walk(tree);
    for (const auto& [name, value] : given_) {
      if (!used_.contains(name) && !is_none(value) && value != Value(false)) {
        throw std::invalid_argument(name + " has no place in this message, beside the other fields given");
      }
    }
    if (!missing_.empty()) {
      throw std::invalid_argument(missing_);
    }
    if (read_frame(tree, frame_, Bits(frame_.size(), 1)).branches != branches_) {
      throw std::invalid_argument("these values make a pattern that the standard keeps for another coding");
    }
  }

 private:
  [[nodiscard]] int fit(const Field& field) const {
    if (is_none(value_of(given_, field.source()))) {
      return field.fallback ? 0 : value_missing;
    }
    return field.name == "position_offset" ? 0 : value_held;  // Or a position would score twice.
  }

  [[nodiscard]] int fit_of_tag(const std::string& name, const Value& value) const {
    const Value& wanted = value_of(given_, name);
    if (is_none(wanted)) {
      return 0;
    }
    if (same_word(wanted, value)) {
      return tag_given;
    }
    return name == "protocol" ? other_protocol : tag_contradicted;
  }

  [[nodiscard]] int fit(const Branch& branch) const {
    int sum = branch.use == Use::unusual ? not_usual : 0;
    sum += branch.use == Use::on_request || branch.use == Use::spare ? not_requested : 0;
    for (const auto& tag : branch.tags) {
      sum += fit_of_tag(tag.first, tag.second);
    }
    if (sum < other_protocol / 2) {
      return sum;
    }
    for (const Node& node : branch.layout) {
      sum += node.field ? fit(*node.field) : best_branches(*node.branches).second;
    }
    return sum;
  }

  [[nodiscard]] std::pair<std::vector<const Branch*>, int> best_branches(
      const std::vector<Branch>& branches) const {
    std::vector<const Branch*> best;
    int best_fit = std::numeric_limits<int>::min();
    for (const Branch& branch : branches) {
      const int candidate = fit(branch);
      if (candidate > best_fit) {
        best.clear();
        best_fit = candidate;
      }
      if (candidate == best_fit) {
        best.push_back(&branch);
      }
    }
    return {best, best_fit};
  }

  void walk(const Layout& nodes) {
    for (const Node& node : nodes) {
      if (node.field) {
        write_field(*node.field);
      } else {
        choose(*node.branches);
      }
    }
  }

  /// Throws an error that lists the values of `tag` with which as many of the given values would fit.
  [[noreturn]] void ask_for(const std::string& tag, const std::vector<Branch>& branches, int best_fit) const {
    std::vector<const Branch*> possible;
    for (const Branch& branch : branches) {
      if (fit(branch) > best_fit - value_held / 2) {
        possible.push_back(&branch);
      }
    }
    const auto words = tag_words(possible, tag);
    throw std::invalid_argument(fmt::format("with these fields, {} must be {}{}", tag,
                                            words.size() > 1 ? "one of " : "", fmt::join(words, ", ")));
  }

  /// Writes the best branch. Where equally good ones differ in a tag, the user must give that tag.
  void choose(const std::vector<Branch>& branches) {
    const auto [best, best_fit] = best_branches(branches);
    const Branch& branch = *best.front();
    for (const auto& tag : branch.tags) {
      if (tag_words(best, tag.first).size() > 1 || fit_of_tag(tag.first, tag.second) < 0) {
        ask_for(tag.first, branches, best_fit);
      }
      used_.insert(tag.first);
    }
    for (const Pattern& pattern : branch.patterns) {
      write_bits(frame_, pattern.bits, pattern.code);
    }
    branches_.push_back(&branch);
    walk(branch.layout);
  }

  [[nodiscard]] bool unchanged(const Field& field) const {
    return value_of(given_, field.source()) == value_of(earlier_.fields, field.source()) &&
           std::any_of(earlier_.rows.begin(), earlier_.rows.end(),
                       [&](const Row& row) { return row.field == &field; });
  }

  void write_field(const Field& field) {
    used_.emplace(field.source());
    if (unchanged(field)) {
      write_bits(frame_, field.bits, read_bits(earlier_frame_, field.bits));
      return;
    }
    const Value& given = value_of(given_, field.source());
    const std::optional<Value> value = is_none(given) ? field.fallback : given;
    if (!value) {
      missing_ +=
          fmt::format("{}{} is missing ({})", missing_.empty() ? "" : "; ", field.name, field.expected);
    } else if (const auto code = field.write(*value, frame_)) {
      write_bits(frame_, field.bits, *code);
    } else {
      throw std::invalid_argument(
          fmt::format("{} must be {}, not \"{:.40}\"", field.source(), field.expected, to_text(*value)));
    }
  }

  const Fields& given_;
  const Reading& earlier_;
  const Bits earlier_frame_;
  Bits& frame_;
  std::set<std::string> used_;
  std::vector<const Branch*> branches_;
  std::string missing_;
};

using Inputs = std::map<std::string, InputField, std::less<>>;

void note_input(const std::string& name, const Value& example, Inputs& found) {
  found[name].name = name;
  found[name].kind = std::holds_alternative<bool>(example) ? FieldKind::flag : FieldKind::text;
}

void collect_inputs(const Layout& nodes, Inputs& found,
                    std::map<std::string, std::set<std::string>>& expected) {
  for (const Node& node : nodes) {
    if (node.field) {
      const std::string name(node.field->source());
      note_input(name, node.field->fallback.value_or(Value{}), found);
      expected[name].insert(node.field->expected);
      found[name].help = expected[name].size() == 1 ? node.field->expected : "";
      continue;
    }
    for (const Branch& branch : *node.branches) {
      for (const auto& [name, value] : branch.tags) {
        note_input(name, value, found);
        if (std::holds_alternative<std::string>(value)) {
          add_once(found[name].choices, to_text(value));
        }
      }
      collect_inputs(branch.layout, found, expected);
    }
  }
}

}  // namespace

void write_frame(const Layout& tree, const Fields& given, const Reading& earlier, Bits& frame) {
  FrameWriter(given, earlier, frame).write(tree);
}

const Inputs& inputs() {
  static const Inputs all = [] {
    Inputs found;
    std::map<std::string, std::set<std::string>> expected;
    collect_inputs(first_generation() + second_generation(), found, expected);
    found.erase("");
    return found;
  }();
  return all;
}

}  // namespace sarlut::beacon::layout
