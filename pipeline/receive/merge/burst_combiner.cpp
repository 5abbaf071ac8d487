#include "pipeline/receive/merge/burst_combiner.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>

#include "calibration/base/statistics.hpp"
#include "pipeline/receive/merge/same_message.hpp"

namespace sarlut::receive {
namespace {

using dsp::biphase::SoftFrame;

/// A member holds about 60 kB.
constexpr std::size_t most_members = 20;
constexpr std::size_t most_members_in_all = 800;
constexpr std::size_t most_series_tried = 12;
/// Five repetitions may go unheard.
constexpr double longest_silence_s = 320.0;
/// A beacon keeps its bit rate; this covers the error of measuring it.
constexpr double stretch_tolerance = 0.0022;

// What a burst must gain to join a series or stay in it, in nats. At 24 dB-Hz, a second burst of one beacon
// gains about 15, and one of another beacon loses as much.
constexpr float gain_on_time = 0.0F;
constexpr float gain_off_time = 4.0F;
constexpr float gain_to_stay = -3.0F;

}  // namespace

BurstCombiner::Member BurstCombiner::Member::of(const PendingBurst& pending) {
  Member member{pending, pending.first_evidence->trace, pending.first_evidence->blind_alignment};
  member.pending.first_evidence.reset();
  member.blind_score = member.alignment.score;
  return member;
}

BurstCombiner::Fit BurstCombiner::Member::fit_to(std::span<const Member> others, float enough) const {
  SoftFrame expected = sum_of(others);
  std::ranges::transform(expected.llrs, dsp::biphase::any_message().llrs, expected.llrs.begin(), std::plus{});
  const double stretch = median(
      others, [](const Member& other) { return other.alignment.clock.period / other.trace->nominal_period; });
  const auto found = align(*trace, expected, stretch, stretch_tolerance);
  return found.score - blind_score > enough ? Fit(found) : std::nullopt;
}

SoftFrame BurstCombiner::sum_of(std::span<const Member> members) {
  SoftFrame sum;
  for (const Member& member : members) {
    beacon::add_to_sum(sum, member.alignment.frame);
  }
  return sum;
}

// Each member is timed against the sum of the others alone, so that none can confirm its own noise.
void BurstCombiner::settle(Series& series) {
  std::vector<dsp::biphase::TimedTrace> traces;
  for (Member& member : series) {
    traces.push_back({member.trace.get(), &member.alignment});
  }
  if (traces.size() > 2) {
    shift_together(traces);
  }
  for (std::size_t turn = series.size(); turn > 0 && series.size() > 1; --turn) {
    Member member = std::move(series.front());
    series.erase(series.begin());
    if (const Fit fit = member.fit_to(series, gain_to_stay); fit || turn == 1) {
      member.alignment = fit.value_or(member.alignment);
      series.push_back(std::move(member));
    }
  }
}

void BurstCombiner::forget(UtcTime now) {
  std::size_t members = 0;
  for (const Series& series : series_) {
    members += series.size();
  }
  while (!series_.empty() &&
         (members > most_members_in_all ||
          seconds_between(series_.front().back().pending.burst.time, now) > longest_silence_s)) {
    members -= series_.front().size();
    series_.pop_front();
  }
}

void BurstCombiner::describe(UtcTime now, Fingerprint& fingerprint) const {
  for (const Series& series : series_) {
    if (seconds_between(series.back().pending.burst.time, now) <= longest_silence_s) {
      fingerprint.add(series.size());
      for (const Member& member : series) {
        fingerprint.add(member.pending.burst.time);
        fingerprint.add(std::llround(member.alignment.clock.start));
      }
    }
  }
}

std::pair<std::size_t, BurstCombiner::Fit> BurstCombiner::first_fit(
    std::size_t tries, const std::function<Fit(std::size_t)>& try_one) const {
  std::vector<Fit> fits(tries);
  std::atomic<std::size_t> one_that_fits = tries;
  workers_.run(tries, [&](std::size_t index) {
    // One that comes after a fit cannot be the first.
    fits[index] = index < one_that_fits ? try_one(index) : std::nullopt;
    if (fits[index]) {
      one_that_fits = index;
    }
  });
  const auto first = std::ranges::find_if(fits, &Fit::has_value);
  return {first - fits.begin(), first != fits.end() ? *first : std::nullopt};
}

BurstCombiner::Series BurstCombiner::gather(Member latest) {
  std::vector<std::list<Series>::iterator> related;
  for (auto place = series_.end(); place != series_.begin() && related.size() < most_series_tried;) {
    if (why_expected((--place)->back().pending, latest.pending)) {
      related.push_back(place);
    }
  }
  std::ranges::stable_sort(related, std::greater{}, [](auto place) { return place->size(); });
  const auto [joined, own_fit] = first_fit(related.size(), [&](std::size_t index) {
    const Series& other = *related[index];
    return latest.fit_to(
        other, repeats_on_time(other.back().pending, latest.pending) ? gain_on_time : gain_off_time);
  });
  if (!own_fit) {
    return {latest};
  }
  latest.alignment = *own_fit;
  Series series{latest};
  const auto take_in = [&](std::list<Series>::iterator place) {
    series.insert(series.begin(), place->begin(), place->end());
    series_.erase(place);
  };
  take_in(related[joined]);
  related.erase(related.begin() + static_cast<std::ptrdiff_t>(joined));

  // A burst that was timed wrongly by itself may have started a series of its own.
  for (std::span untried(related); !untried.empty();) {
    const auto [stray, fit] = first_fit(untried.size(), [&](std::size_t index) {
      return untried[index]->back().fit_to(series, gain_off_time);
    });
    if (!fit) {
      break;
    }
    untried[stray]->back().alignment = *fit;
    take_in(untried[stray]);
    untried = untried.subspan(stray + 1);
  }
  std::ranges::stable_sort(series.begin(), series.end() - 1, {},
                           [](const Member& one) { return one.pending.burst.time; });
  series.erase(series.begin(),
               series.end() - static_cast<std::ptrdiff_t>(std::min(series.size(), most_members)));
  settle(series);
  return series;
}

bool BurstCombiner::decode(const Series& series, const Series& copies, PendingBurst& pending) {
  Series all = series;
  all.insert(all.end(), copies.begin(), copies.end());
  SoftFrame sum = sum_of(all);
  bool improved = false;
  // The position may have changed, so the second field is also tried on ever more recent bursts.
  for (std::size_t count = all.size(); count > 1 && count > copies.size(); count = count * 2 / 3) {
    const SoftFrame recent = sum_of(std::span(all).last(count));
    const auto second_field = beacon::second_field_bits.first - 1;
    std::copy(recent.llrs.begin() + second_field, recent.llrs.end(), sum.llrs.begin() + second_field);
    const auto received = beacon::accept_sum(sum);
    if (!received) {
      break;
    }
    if (pending.confirm(*received, series.back().alignment, beacon::Expectation::same_series)) {
      pending.burst.combined = static_cast<int>(all.size());
      improved = true;
    }
    if (received->complete) {
      break;
    }
  }
  return improved;
}

bool BurstCombiner::improve(PendingBurst& pending, const Bursts& others) {
  if (!pending.has_trace()) {
    return false;
  }
  forget(pending.burst.time);
  Series series = gather(Member::of(pending));

  Series copies;
  for (const PendingBurst* other : others) {
    if (other->has_trace() && why_expected(*other, pending)) {
      if (Member copy = Member::of(*other); const Fit fit = copy.fit_to(series, gain_off_time)) {
        copy.alignment = *fit;
        copies.push_back(std::move(copy));
      }
    }
  }
  const bool improved = decode(series, copies, pending);
  // A whole message ends its series, so that a confirmation comes from other bursts.
  if (!pending.burst.complete) {
    series_.push_back(std::move(series));
  }
  return improved;
}

}  // namespace sarlut::receive
