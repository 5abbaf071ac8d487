#include "pipeline/receive/merge/second_look.hpp"

#include <algorithm>
#include <cmath>

#include "pipeline/receive/merge/same_message.hpp"

namespace sarlut::receive {
namespace {

using beacon::Expectation;

/// Three repetitions.
constexpr double memory_s = 160.0;
constexpr std::size_t most_remembered = 20'000;

bool try_frame(PendingBurst& weak, const PendingBurst& known, Expectation why) {
  // Far below what `confirm` asks, and only to save its time.
  constexpr float least_score = 10.0F;
  constexpr double same_bit_rate_share = 0.0015;
  dsp::biphase::SoftFrame expected{.tail_llr =
                                       known.frame->sent.size() > dsp::biphase::short_bits ? 10.0F : -10.0F};
  const std::size_t sure_bits =
      known.frame->complete ? known.frame->sent.size() : beacon::first_field_bits.last;
  for (std::size_t bit = 0; bit < sure_bits; ++bit) {
    // The position may have changed.
    const float llr = bit < beacon::first_field_bits.last ? 10.0F : 2.0F;
    expected.llrs[bit] = known.frame->sent[bit] != 0 ? llr : -llr;
  }
  const auto alignment = align(*weak.first_evidence->trace, expected,
                               known.bit_s / dsp::biphase::nominal_bit_s, same_bit_rate_share);
  return alignment.score > least_score && weak.confirm(*known.frame, alignment, why);
}

bool try_message(PendingBurst& weak, const PendingBurst& known, Expectation why) {
  if (weak.second_evidence) {
    const beacon::Bits bits = beacon::bits_from_hex(known.burst.message);
    auto found = dsp::spread::with_message(*weak.second_evidence,
                                           std::span(bits).last(beacon::second_generation_data.width()));
    if (found) {
      weak = PendingBurst::of(weak.map, *found);
    }
    return found.has_value();
  }
  return weak.has_trace() && known.frame && try_frame(weak, known, why);
}

}  // namespace

bool SecondLook::improve(PendingBurst& pending, const std::deque<PendingBurst>& later) const {
  std::vector<const PendingBurst*> known;
  for (const PendingBurst& other : later) {
    if (seconds_between(pending.burst.time, other.burst.time) > path_difference_s) {
      break;
    }
    known.push_back(&other);
  }
  for (auto other = heard_.rbegin();
       other != heard_.rend() && seconds_between(other->burst.time, pending.burst.time) <= memory_s;
       ++other) {
    known.push_back(&*other);
  }

  // What the subtraction of a reported burst left behind must not be reported again.
  const auto is_reported = [&](const std::string& hex_id) {
    return std::ranges::any_of(known, [&](const PendingBurst* other) {
      return other->map.plan == pending.map.plan && other->burst.hex_id == hex_id &&
             std::abs(seconds_between(other->burst.time, pending.burst.time)) < 1.0;
    });
  };
  bool improved = false;
  std::vector<std::string> tried;
  for (const PendingBurst* other : known) {
    const bool can_help = pending.decoded() ? other->burst.complete : other->decoded();
    const auto why = can_help ? why_expected(*other, pending) : std::nullopt;
    if (!why || std::ranges::count(tried, other->burst.message) > 0 || is_reported(other->burst.hex_id)) {
      continue;
    }
    tried.push_back(other->burst.message);
    improved = try_message(pending, *other, *why) || improved;
    if (pending.burst.complete) {
      break;
    }
  }
  return improved;
}

void SecondLook::describe(UtcTime now, Fingerprint& fingerprint) const {
  for (const PendingBurst& other : heard_) {
    if (seconds_between(other.burst.time, now) <= memory_s) {
      fingerprint.add(other.burst.time);
      fingerprint.add(other.burst.message);
    }
  }
}

void SecondLook::remember(const PendingBurst& decoded) {
  heard_.push_back(decoded);
  heard_.back().first_evidence.reset();
  while (heard_.size() > most_remembered ||
         seconds_between(heard_.front().burst.time, decoded.burst.time) > memory_s) {
    heard_.pop_front();
  }
}

}  // namespace sarlut::receive
