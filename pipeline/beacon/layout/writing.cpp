#include "pipeline/beacon/layout/writing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <set>
#include <stdexcept>

namespace sarlut::beacon::layout {
namespace {

// The fit of a case to the given values. Each weight outweighs any likely sum of those below it.
constexpr int other_protocol = -10'000'000;
constexpr int tag_contradicted = -100'000;
constexpr int tag_given = 10'000;
constexpr int not_requested = -5'000;
constexpr int value_held = 100;
constexpr int value_missing = -10;
constexpr int not_usual = -1;

void add_once(std::vector<std::string>& words, const std::string& word) {
  if (std::find(words.begin(), words.end(), word) == words.end()) {
    words.push_back(word);
  }
}

/// The values that `cases` give to the tag `name`.
std::vector<std::string> tag_words(const std::vector<const Case*>& cases, const std::string& name) {
  std::vector<std::string> words;
  for (const Case* option : cases) {
    for (const auto& tag : option->tags) {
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
    if (read_frame(tree, frame_, Bits(frame_.size(), 1)).cases != cases_) {
      throw std::invalid_argument("these values make a pattern that the standard keeps for another coding");
    }
  }

 private:
  [[nodiscard]] int fit(const Field& field) const {
    if (is_none(value_of(given_, field.source()))) {
      return field.fallback ? 0 : value_missing;
    }
    return field.name == "position_offset" ? 0 : value_held;  // The coarse position has counted it.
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

  [[nodiscard]] int fit(const Case& option) const {
    int sum = option.use == Use::unusual ? not_usual : 0;
    sum += option.use == Use::on_request || option.use == Use::spare ? not_requested : 0;
    for (const auto& tag : option.tags) {
      sum += fit_of_tag(tag.first, tag.second);
    }
    if (sum < other_protocol / 2) {
      return sum;
    }
    for (const Node& node : option.layout) {
      sum += node.field ? fit(*node.field) : best_cases(*node.cases).second;
    }
    return sum;
  }

  [[nodiscard]] std::pair<std::vector<const Case*>, int> best_cases(const std::vector<Case>& cases) const {
    std::vector<const Case*> best;
    int best_fit = std::numeric_limits<int>::min();
    for (const Case& option : cases) {
      const int candidate = fit(option);
      if (candidate > best_fit) {
        best.clear();
        best_fit = candidate;
      }
      if (candidate == best_fit) {
        best.push_back(&option);
      }
    }
    return {best, best_fit};
  }

  void walk(const Layout& nodes) {
    for (const Node& node : nodes) {
      if (node.field) {
        write_field(*node.field);
      } else {
        choose(*node.cases);
      }
    }
  }

  /// Names the values of `tag` in the cases that hold as much of what was given as the best does.
  [[noreturn]] void ask_for(const std::string& tag, const std::vector<Case>& cases, int best_fit) const {
    std::vector<const Case*> possible;
    for (const Case& option : cases) {
      if (fit(option) > best_fit - value_held / 2) {
        possible.push_back(&option);
      }
    }
    const auto words = tag_words(possible, tag);
    throw std::invalid_argument(fmt::format("with these fields, {} must be {}{}", tag,
                                            words.size() > 1 ? "one of " : "", fmt::join(words, ", ")));
  }

  /// A tag that is left open between equally good cases is asked for, not guessed.
  void choose(const std::vector<Case>& cases) {
    const auto [best, best_fit] = best_cases(cases);
    const Case& option = *best.front();
    for (const auto& tag : option.tags) {
      if (tag_words(best, tag.first).size() > 1 || fit_of_tag(tag.first, tag.second) < 0) {
        ask_for(tag.first, cases, best_fit);
      }
      used_.insert(tag.first);
    }
    for (const Pattern& pattern : option.patterns) {
      write_bits(frame_, pattern.bits, pattern.code);
    }
    cases_.push_back(&option);
    walk(option.layout);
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
  std::vector<const Case*> cases_;
  std::string missing_;
};

using Inputs = std::map<std::string, Input, std::less<>>;

void collect_inputs(const Layout& nodes, Inputs& found) {
  for (const Node& node : nodes) {
    if (node.field) {
      Input& input = found[std::string(node.field->source())];
      add_once(input.expected, node.field->expected);
      input.is_flag = std::holds_alternative<bool>(node.field->fallback.value_or(Value{}));
      continue;
    }
    for (const Case& option : *node.cases) {
      for (const auto& tag : option.tags) {
        Input& input = found[tag.first];
        input.is_flag = std::holds_alternative<bool>(tag.second);
        if (std::holds_alternative<std::string>(tag.second)) {
          add_once(input.words, to_text(tag.second));
        }
      }
      collect_inputs(option.layout, found);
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
    collect_inputs(first_generation() + second_generation(), found);
    found.erase("");
    return found;
  }();
  return all;
}

}  // namespace sarlut::beacon::layout
