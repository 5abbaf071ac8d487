#include "pipeline/beacon/layout/reading.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "pipeline/beacon/layout/fields.hpp"

namespace sarlut::beacon::layout {
namespace {

class FrameReader {
 public:
  FrameReader(const Bits& frame, const Bits& known) : frame_(frame), known_(known) {}

  Reading read(const Layout& tree) && {
    walk(tree);
    join_position();
    return std::move(reading_);
  }

 private:
  [[nodiscard]] bool knows(BitRange bits) const { return read_bits(known_, bits) == bits.mask(); }

  [[nodiscard]] bool matches(const Branch& branch) const {
    const auto agrees = [this](const Pattern& pattern) {
      return !knows(pattern.bits) || read_bits(frame_, pattern.bits) == pattern.code;
    };
    return std::all_of(branch.patterns.begin(), branch.patterns.end(), agrees) &&
           (!branch.accepts || branch.accepts(read_bits(frame_, branch.bits)));
  }

  void walk(const Layout& nodes) {
    for (const Node& node : nodes) {
      if (!node.field) {
        choose(*node.branches);
      } else if (knows(node.field->bits)) {
        read_field(*node.field);
      }
    }
  }

  void choose(const std::vector<Branch>& branches) {
    for (const Branch& branch : branches) {
      if (!knows(branch.bits)) {
        return;
      }
      if (matches(branch)) {
        enter(branch);
        return;
      }
    }
  }

  void enter(const Branch& branch) {
    reading_.branches.push_back(&branch);
    for (const auto& tag : branch.tags) {
      add({tag.first, branch.bits, tag.second});
    }
    if (branch.use == Use::spare) {
      report(ProblemKind::protocol, branch.bits,
             fmt::format("the code {:0{}b} is not in use here", read_bits(frame_, branch.bits),
                         branch.bits.width()));
    }
    walk(branch.layout);
  }

  void read_field(const Field& field) {
    Meaning meaning = field.read(read_bits(frame_, field.bits), frame_);
    if (meaning.problem) {
      report(*meaning.problem, field.bits,
             fmt::format("{} should be {}", field.name.empty() ? "fixed bits" : field.name, field.expected));
    }
    add({field.name, field.bits, std::move(meaning.value), &field});
  }

  void join_position() {
    const auto* coarse = std::get_if<EncodedPosition>(&value_of(reading_.fields, "coarse_position"));
    const auto* offset = std::get_if<EncodedPosition>(&value_of(reading_.fields, "position_offset"));
    if (coarse == nullptr) {
      return;
    }
    if (const auto sum = offset == nullptr ? *coarse : refined(*coarse, *offset)) {
      reading_.fields["position"] = *sum;
      return;
    }
    const auto row = std::find_if(reading_.rows.begin(), reading_.rows.end(),
                                  [](const Row& other) { return other.name == "position_offset"; });
    report(ProblemKind::position, row->bits, "position_offset leads beyond 90 or 180 degrees");
  }

  void add(Row row) {
    if (!row.name.empty()) {
      reading_.fields[row.name] = row.value;
    }
    reading_.rows.push_back(std::move(row));
  }

  void report(ProblemKind kind, BitRange bits, const std::string& text) {
    reading_.problems.push_back(
        {kind, bits.first, fmt::format("bit{} {}: {}", bits.width() == 1 ? "" : "s", to_string(bits), text)});
  }

  const Bits& frame_;
  const Bits& known_;
  Reading reading_;
};

}  // namespace

Reading read_frame(const Layout& tree, const Bits& frame, const Bits& known) {
  return FrameReader(frame, known).read(tree);
}

}  // namespace sarlut::beacon::layout
