#include "dsp/codes/soft_decoder.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <queue>
#include <stdexcept>

namespace sarlut::dsp {
namespace {

struct OrderedBit {
  std::size_t position;
  float cost;           ///< Of disagreeing with the hard decision, in nats.
  std::uint64_t flips;  ///< The pivots that must flip with it.
};

/// The code, solved for its least reliable independent bits (the pivots).
struct OrderedCode {
  std::vector<OrderedBit> pivots;
  std::vector<OrderedBit> free;   ///< Least reliable first.
  std::uint64_t first_flips = 0;  ///< The pivots that make a codeword of the hard decisions.
};

/// Column k is the remainder of x^(length - 1 - k), so each follows from the next by one step of division.
std::vector<std::uint64_t> parity_check_columns(const BchCode& code) {
  std::vector<std::uint8_t> last_bit(code.data_bits());
  last_bit.back() = 1;
  const std::uint64_t overflow = std::uint64_t{1} << code.parity_bits();
  const std::uint64_t generator = overflow | code.parity(last_bit);
  std::vector<std::uint64_t> columns(code.length());
  std::uint64_t remainder = 1;
  for (std::size_t bit = columns.size(); bit-- > 0;) {
    columns[bit] = remainder;
    remainder = (remainder << 1) ^ (((remainder << 1) & overflow) != 0 ? generator : 0);
  }
  return columns;
}

OrderedCode order_by_reliability(const BchCode& code, std::span<const float> llrs) {
  std::vector<std::size_t> order(llrs.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t position) { return std::abs(llrs[position]); });

  struct Row {
    std::uint64_t syndrome;
    std::uint64_t pivots;
  };
  std::vector<Row> basis;
  const auto reduce = [&basis](std::uint64_t syndrome) {
    Row row{syndrome, 0};
    for (const Row& other : basis) {
      if ((row.syndrome & std::bit_floor(other.syndrome)) != 0) {
        row = {row.syndrome ^ other.syndrome, row.pivots ^ other.pivots};
      }
    }
    return row;
  };

  const auto columns = parity_check_columns(code);
  OrderedCode ordered;
  std::uint64_t syndrome = 0;
  for (const std::size_t position : order) {
    syndrome ^= llrs[position] > 0.0F ? columns[position] : 0;
    const Row row = reduce(columns[position]);
    const OrderedBit bit{position, std::abs(llrs[position]), row.pivots};
    if (row.syndrome == 0) {
      ordered.free.push_back(bit);
    } else {
      basis.push_back({row.syndrome, row.pivots | std::uint64_t{1} << basis.size()});
      ordered.pivots.push_back(bit);
    }
  }
  ordered.first_flips = reduce(syndrome).pivots;
  return ordered;
}

/// A set of flipped free bits: those of `parent`, and `last`.
struct TestPattern {
  float cost;
  int last;
  int parent;
  std::uint64_t flips;
};

/// Yields every test pattern once, cheapest first.
class PatternQueue {
 public:
  explicit PatternQueue(const OrderedCode& code) : code_(code) {
    waiting_.push({0.0F, -1, -1, code.first_flips});
  }

  [[nodiscard]] bool empty() const { return waiting_.empty(); }
  [[nodiscard]] std::size_t taken() const { return taken_.size(); }

  TestPattern take() {
    const TestPattern pattern = waiting_.top();
    waiting_.pop();
    taken_.push_back(pattern);
    extend(static_cast<int>(taken_.size()) - 1, pattern.last + 1);
    if (pattern.parent >= 0) {
      extend(pattern.parent, pattern.last + 1);
    }
    return pattern;
  }

  [[nodiscard]] std::vector<std::uint8_t> codeword(TestPattern pattern, std::span<const float> llrs) const {
    std::vector<std::uint8_t> word = hard_decisions(llrs);
    for (std::uint64_t flips = pattern.flips; flips != 0; flips &= flips - 1) {
      word[code_.pivots[std::countr_zero(flips)].position] ^= 1;
    }
    for (; pattern.parent >= 0; pattern = taken_[pattern.parent]) {
      word[code_.free[pattern.last].position] ^= 1;
    }
    return word;
  }

 private:
  struct Dearer {
    bool operator()(const TestPattern& left, const TestPattern& right) const {
      return left.cost > right.cost;
    }
  };

  void extend(int parent, int bit) {
    if (static_cast<std::size_t>(bit) < code_.free.size()) {
      const TestPattern& base = taken_[parent];
      waiting_.push({base.cost + code_.free[bit].cost, bit, parent, base.flips ^ code_.free[bit].flips});
    }
  }

  const OrderedCode& code_;
  std::vector<TestPattern> taken_;
  std::priority_queue<TestPattern, std::vector<TestPattern>, Dearer> waiting_;
};

double probability_all_right(const std::vector<OrderedBit>& bits) {
  double probability = 1.0;
  for (const OrderedBit& bit : bits) {
    probability /= 1.0 + std::exp(-static_cast<double>(bit.cost));
  }
  return probability;
}

double cost_of_pivots(const OrderedCode& code, std::uint64_t flips) {
  double cost = 0.0;
  for (; flips != 0; flips &= flips - 1) {
    cost += code.pivots[std::countr_zero(flips)].cost;
  }
  return cost;
}

}  // namespace

double word_probability(std::span<const float> llrs, std::span<const std::uint8_t> word) {
  double probability = 1.0;
  for (std::size_t bit = 0; bit < word.size(); ++bit) {
    probability /= 1.0 + std::exp(static_cast<double>(word[bit] != 0 ? -llrs[bit] : llrs[bit]));
  }
  return probability;
}

std::vector<std::uint8_t> hard_decisions(std::span<const float> llrs) {
  std::vector<std::uint8_t> word(llrs.size());
  std::ranges::transform(llrs, word.begin(), [](float llr) { return llr > 0.0F; });
  return word;
}

SoftDecision decode_soft(const BchCode& code, std::span<const float> llrs, const SoftDecoding& settings) {
  if (llrs.size() != code.length()) {
    throw std::invalid_argument("soft decoder: wrong number of bits");
  }
  const OrderedCode ordered = order_by_reliability(code, llrs);
  const double free_right = probability_all_right(ordered.free);
  const double pivots_right = probability_all_right(ordered.pivots);
  const double chance_of_parity = std::ldexp(1.0, -static_cast<int>(code.parity_bits()));

  const double foreign = settings.foreign_prior * chance_of_parity;

  // The prior is slow, and the many words that hardly count average out to a prior of 1.
  constexpr std::size_t most_weighed = 6;
  std::vector<std::pair<double, TestPattern>> likeliest;
  PatternQueue queue(ordered);
  double unexplored = 1.0;
  double total = 0.0;
  while (!queue.empty() && queue.taken() < settings.max_patterns) {
    const TestPattern pattern = queue.take();
    const double pattern_probability = free_right * std::exp(-static_cast<double>(pattern.cost));
    unexplored = std::max(unexplored - pattern_probability, 0.0);
    const double weight =
        pattern_probability * pivots_right * std::exp(-cost_of_pivots(ordered, pattern.flips));
    total += weight;
    if (likeliest.size() < most_weighed || weight > likeliest.back().first) {
      likeliest.emplace(
          std::ranges::find_if(likeliest, [weight](const auto& one) { return one.first < weight; }), weight,
          pattern);
      likeliest.resize(std::min(likeliest.size(), most_weighed));
    }
    const double best = likeliest.front().first;
    const double never_reached =
        unexplored - pattern_probability * static_cast<double>(settings.max_patterns - queue.taken());
    const double least_rivals = foreign + std::max(never_reached, 0.0) * chance_of_parity;
    if (unexplored * chance_of_parity <= settings.precision * best ||
        std::max(best, pattern_probability * pivots_right) < settings.least_odds * least_rivals) {
      break;
    }
  }

  const double unseen = foreign + unexplored * chance_of_parity;
  const bool hopeful = likeliest.front().first >= settings.least_odds * unseen;
  const double negligible = settings.precision * likeliest.front().first;
  SoftDecision decision;
  double best = -1.0;
  for (auto [weight, pattern] : likeliest) {
    auto word = queue.codeword(pattern, llrs);
    if (settings.prior && hopeful && weight > negligible) {
      const double prior = settings.prior(word);
      total += (prior - 1.0) * weight;
      weight *= prior;
    }
    if (weight > best) {
      best = weight;
      decision.word = std::move(word);
    }
  }
  decision.evidence = std::max(total, best) + unseen;
  decision.error_probability = best > 0.0 ? (std::max(total - best, 0.0) + unseen) / decision.evidence : 1.0;
  for (std::size_t position = 0; position < llrs.size(); ++position) {
    decision.corrected_bits += static_cast<int>((llrs[position] > 0.0F) != (decision.word[position] != 0));
  }
  return decision;
}

}  // namespace sarlut::dsp
