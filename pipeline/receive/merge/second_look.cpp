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
/// Each holds about 150 kB.
constexpr std::size_t most_undecoded = 300;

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

/// What the subtraction of a reported burst left behind must not be reported again.
bool is_reported(const std::string& hex_id, const PendingBurst& weak, const Bursts& known) {
  return std::ranges::any_of(known, [&](const PendingBurst* other) {
    return other->map.plan == weak.map.plan && other->burst.hex_id == hex_id &&
           std::abs(seconds_between(other->burst.time, weak.burst.time)) < 1.0;
  });
}

}  // namespace

Bursts SecondLook::known_at(UtcTime time, const Bursts& others) const {
  Bursts known = others;
  for (auto other = heard_.rbegin();
       other != heard_.rend() && seconds_between(other->burst.time, time) <= memory_s; ++other) {
    known.push_back(&*other);
  }
  return known;
}

void SecondLook::doubt(PendingBurst& pending, const Bursts& others) const {
  const Bursts known = known_at(pending.burst.time, others);
  const auto has_same_identity = [&](const PendingBurst* other) {
    return other->burst.hex_id == pending.burst.hex_id;
  };
  if (std::ranges::any_of(known, has_same_identity)) {
    return;
  }
  for (const PendingBurst* other : known) {
    const auto why = other->frame ? why_alike(*other, pending) : std::nullopt;
    if (why && !is_reported(other->burst.hex_id, pending, known) && pending.yield_to(*other->frame, *why)) {
      return;
    }
  }
}

std::vector<PendingBurst> SecondLook::look_back(const PendingBurst& decoded) {
  std::vector<PendingBurst> found;
  // After an earlier message, the bursts since have been tried, and those before were tried then.
  if (undecoded_.empty() ||
      std::ranges::any_of(known_at(decoded.burst.time, {}), [&](const PendingBurst* other) {
        return other->map.plan == decoded.map.plan && other->burst.hex_id == decoded.burst.hex_id;
      })) {
    return found;
  }
  // From the latest backwards, since each leads the way along the Doppler curve to the one before.
  for (auto weak = undecoded_.end(); weak != undecoded_.begin();) {
    const PendingBurst& nearest = found.empty() ? decoded : found.back();
    const bool repeats = why_expected(nearest, *--weak) == Expectation::same_beacon;
    if (repeats && try_frame(*weak, decoded, Expectation::same_beacon)) {
      found.push_back(std::move(*weak));
      weak = undecoded_.erase(weak);
    }
  }
  return found;
}

bool SecondLook::improve(PendingBurst& pending, const Bursts& others) const {
  const Bursts known = known_at(pending.burst.time, others);
  bool improved = false;
  std::vector<std::string> tried;
  for (const PendingBurst* other : known) {
    const bool can_help = pending.decoded() ? other->burst.complete : other->decoded();
    const auto why = can_help ? why_expected(*other, pending) : std::nullopt;
    if (!why || std::ranges::count(tried, other->burst.message) > 0 ||
        is_reported(other->burst.hex_id, pending, known)) {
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
  for (const PendingBurst& weak : undecoded_) {
    fingerprint.add(weak.burst.time);
  }
  for (const PendingBurst& other : heard_) {
    if (seconds_between(other.burst.time, now) <= memory_s) {
      fingerprint.add(other.burst.time);
      fingerprint.add(other.burst.message);
    }
  }
}

void SecondLook::remember(const PendingBurst& pending) {
  if (!pending.decoded()) {
    if (pending.has_trace() && pending.map.plan->look_back != LookBack::never) {
      undecoded_.push_back(pending);
    }
    return;
  }
  heard_.push_back(pending);
  heard_.back().first_evidence.reset();
  while (heard_.size() > most_remembered ||
         seconds_between(heard_.front().burst.time, pending.burst.time) > memory_s) {
    heard_.pop_front();
  }
}

void SecondLook::forget(UtcTime now) {
  while (undecoded_.size() > most_undecoded ||
         (!undecoded_.empty() && add_seconds(undecoded_.front().burst.time, memory_s) < now)) {
    undecoded_.pop_front();
  }
}

std::optional<UtcTime> SecondLook::earliest_undecoded() const {
  return undecoded_.empty() ? std::nullopt : std::optional(undecoded_.front().burst.time);
}

}  // namespace sarlut::receive
