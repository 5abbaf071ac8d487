#include "pipeline/receive/search/first_generation_search.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "dsp/clean/carrier_excision.hpp"

namespace sarlut::receive {
namespace {

using dsp::biphase::Candidate;
using dsp::biphase::PhaseModel;

constexpr int most_rounds = 6;
/// Bounds the time that a band full of other signals can cost.
constexpr std::ptrdiff_t attempts_per_frame = 10;
/// Two bursts overlap in time within this many frames.
constexpr std::ptrdiff_t overlap_frames = 7;
/// A burst's time lies between so long after the middle of its candidate's frame, with a margin.
constexpr double least_time_after_frame_s = 0.01;
constexpr double most_time_after_frame_s = 0.27;
/// A burst lasts for this many frames after its candidate's.
constexpr std::ptrdiff_t burst_frames = 7;
/// This close, one burst can keep another from decoding.
constexpr std::ptrdiff_t collision_bins = 400;
/// This close, it disturbs the other's measurement.
constexpr std::ptrdiff_t disturbance_bins = dsp::Spectrogram::snippet_bins / 2;
/// About 35 dB-Hz: noise alone does not keep such a burst from decoding.
constexpr float strong_peak_to_floor = 250.0F;

/// About 28 dB-Hz, below which a burst would not decode alone.
constexpr float shadowed_peak_to_floor = 40.0F;
/// The carrier's energy over the noise density: noise reaches it a few times an hour in 100 kHz, and a burst
/// does from 20 dB-Hz.
constexpr double least_carrier_to_density = 22.0;
/// The least evidence, in nats, that bits follow a carrier whose sync pattern did not show.
constexpr float least_faint_score = 3.0F;

bool are_near(const Candidate& one, const Candidate& other, std::ptrdiff_t frames, std::ptrdiff_t bins) {
  return std::abs(one.frame - other.frame) <= frames && std::abs(one.bin - other.bin) <= bins;
}

/// How many of the two protected fields are settled.
int known_fields(const std::optional<beacon::ReceivedFrame>& received) {
  return received ? 1 + static_cast<int>(received->complete) : 0;
}

bool is_timed(const DemodulatedBurst& burst) { return burst.demodulation.clock.period > 0.0; }

class CancellingSearch {
 public:
  CancellingSearch(dsp::Spectrogram& spectrogram, const FirstGenerationQuest& quest, Counters& counters)
      : spectrogram_(spectrogram),
        quest_(quest),
        wanted_{frame_after(quest.first_s - most_time_after_frame_s),
                frame_after(quest.last_s - least_time_after_frame_s)},
        first_frame_(wanted_.first - overlap_frames),
        counters_(counters),
        attempts_left_(attempts_per_frame * (spectrogram.frames().end - spectrogram.frames().first)) {}

  void take_over(Attempts earlier) {
    attempts_ = std::move(earlier.made);
    first_frame_ = std::max(first_frame_, earlier.until_frame.value_or(first_frame_));
    for (Attempt& attempt : attempts_) {
      attempt.changes_seen = 0;
      if (attempt.subtracted) {
        spectrogram_.add(*attempt.subtracted, -1.0F);
      }
    }
  }

  void run() {
    dsp::FrameRange frames{first_frame_, wanted_.end + overlap_frames};
    for (int round = 0; round < most_rounds; ++round) {
      const std::size_t changes_before = changes_.size();
      const std::vector<Candidate> candidates =
          find_candidates(spectrogram_, frames, quest_.bins, quest_.least_peak_to_floor);
      for (const Candidate& candidate : candidates) {
        if (candidate.frame < wanted_.end || stands_in_the_way(candidate, candidates)) {
          consider(candidate);
        }
      }
      const bool improved = revisit_disturbed();
      if (!improved && changes_.size() == changes_before && !break_deadlock()) {
        break;
      }
      // What has changed may also bring back a candidate of the search before.
      frames.first = wanted_.first - overlap_frames;
    }
  }

  /// The attempts that had all their samples, and that the next search's frames will still show.
  [[nodiscard]] Attempts hand_on() && {
    const std::ptrdiff_t first_cut = spectrogram_.frames().end - burst_frames;
    const dsp::FrameRange kept{frame_after(quest_.last_s - most_time_after_frame_s) - overlap_frames - 1,
                               first_cut};
    std::erase_if(attempts_, [kept](const Attempt& attempt) { return !kept.holds(attempt.candidate.frame); });
    return {std::move(attempts_), std::min(wanted_.end, first_cut)};
  }

  [[nodiscard]] std::vector<DemodulatedBurst> wanted_bursts() const {
    std::vector<DemodulatedBurst> bursts;
    for (const Attempt& attempt : attempts_) {
      if (attempt.found && is_wanted(attempt)) {
        if (auto burst = with_evidence(attempt)) {
          bursts.push_back(std::move(*burst));
        }
      }
    }
    return bursts;
  }

 private:
  /// The first frame whose middle is not before this time.
  [[nodiscard]] std::ptrdiff_t frame_after(double time_s) const {
    return std::llround(std::ceil(time_s / spectrogram_.hop_s())) - 1;
  }

  [[nodiscard]] bool is_wanted(const Attempt& attempt) const {
    // Its final time may differ from the demodulator's by a part of a bit.
    constexpr double margin_s = 0.005;
    return attempt.timed() ? attempt.found->rough_time_s() > quest_.first_s - margin_s &&
                                 attempt.found->rough_time_s() < quest_.last_s + margin_s
                           : wanted_.holds(attempt.candidate.frame);
  }

  /// Whether a later burst may spoil a wanted one. It cannot hide that one's carrier, which came before it.
  [[nodiscard]] bool stands_in_the_way(const Candidate& later,
                                       const std::vector<Candidate>& candidates) const {
    const auto spoils = [&](const Candidate& other) {
      return wanted_.holds(other.frame) && are_near(later, other, overlap_frames, disturbance_bins);
    };
    return std::ranges::any_of(candidates, spoils) ||
           std::ranges::any_of(attempts_, spoils, &Attempt::candidate);
  }

  [[nodiscard]] bool is_disturbed(const Attempt& attempt) const {
    return std::any_of(changes_.begin() + attempt.changes_seen, changes_.end(),
                       [&](const Candidate& changed) {
                         return are_near(changed, attempt.candidate, overlap_frames, disturbance_bins);
                       });
  }

  /// The decoded burst, 35 dB stronger, of whose many sideband lines it may be one. Null if there is none.
  [[nodiscard]] const Candidate* shadow_over(const Candidate& candidate) const {
    const auto found = std::ranges::find_if(attempts_, [&](const Attempt& other) {
      const std::ptrdiff_t frames_later = candidate.frame - other.candidate.frame;
      return other.received() && frames_later >= 0 && frames_later < overlap_frames &&
             other.candidate.power > 3000.0F * candidate.power;
    });
    return found != attempts_.end() ? &found->candidate : nullptr;
  }

  /// A sideband line has a twin on the other side of its carrier, and a beacon has none.
  [[nodiscard]] bool has_twin(const Candidate& candidate, const Candidate& carrier) const {
    const std::ptrdiff_t mirror = 2 * carrier.bin - candidate.bin;
    const float power = spectrogram_.power(
        candidate.frame, spectrogram_.strongest_bin(candidate.frame, mirror - 1, mirror + 1));
    return std::abs(mirror - candidate.bin) > 8 && power > candidate.power / 2 && power < 2 * candidate.power;
  }

  void consider(const Candidate& earlier) {
    const auto candidate = examine(spectrogram_, earlier, quest_.least_peak_to_floor);
    if (!candidate) {
      return;
    }
    // What is left after a subtraction may be another beacon on the very same frequency.
    const auto known = std::ranges::find_if(attempts_, [&](const Attempt& attempt) {
      return !attempt.subtracted && are_near(attempt.candidate, *candidate, 1, 2);
    });
    if (known != attempts_.end() && !is_disturbed(*known)) {
      return;
    }
    const Candidate* const shadow = shadow_over(*candidate);
    if (shadow != nullptr &&
        (candidate->power < shadowed_peak_to_floor * candidate->floor || has_twin(*candidate, *shadow))) {
      return;
    }
    if (attempts_left_-- <= 0) {
      counters_.skipped_candidates += shadow != nullptr ? 0 : 1;
      return;
    }
    ++counters_.candidates;
    Attempt& attempt = known != attempts_.end() ? *known : attempts_.emplace_back();
    attempt = {*candidate, changes_.size(), read(*candidate), {}, attempt.guessed};
    if (attempt.timed() && is_echo(attempt, *attempt.found)) {
      attempt.found.reset();
    } else if (attempt.received()) {
      subtract(attempt);
      note_change(attempt);
    }
  }

  /// Where only the carrier shows, the result's clock has no period.
  std::optional<DemodulatedBurst> read(const Candidate& candidate) {
    DemodulatedBurst best{candidate, extract_candidate(spectrogram_, candidate)};
    const dsp::biphase::Acquisition carrier = dsp::biphase::acquire_candidate(best.snippet);
    const bool strong = candidate.power > strong_peak_to_floor * candidate.floor;
    if (!strong && carrier.energy < least_carrier_to_density * spectrogram_.density(candidate.floor)) {
      return std::nullopt;
    }
    best.demodulation.carrier = carrier.track;
    for (const PhaseModel phase_model : {PhaseModel::rigid, PhaseModel::wandering}) {
      if (const auto demodulation = demodulate(best.snippet, carrier.track, phase_model)) {
        auto received = beacon::accept_frame(demodulation->frame);
        if (!is_timed(best) || known_fields(received) > known_fields(best.received)) {
          best.demodulation = *demodulation;
          best.received = std::move(received);
        }
      }
      if (known_fields(best.received) == 2 || !strong) {
        break;
      }
    }
    return best;
  }

  /// The attempt's burst, with the trace of its bits if its message is not whole. Empty if it is no burst at
  /// all.
  [[nodiscard]] std::optional<DemodulatedBurst> with_evidence(const Attempt& attempt) const {
    if (known_fields(attempt.found->received) == 2) {
      return attempt.found;
    }
    // It may have been a sideband of a burst that has since been taken out.
    if (!attempt.subtracted && !examine(spectrogram_, attempt.candidate, quest_.least_peak_to_floor)) {
      return std::nullopt;
    }
    DemodulatedBurst burst = *attempt.found;
    if (auto trace = trace_bits(burst.snippet, burst.demodulation.carrier)) {
      burst.blind_alignment = align(*trace, dsp::biphase::any_message());
      burst.trace = std::make_shared<const dsp::biphase::BitTrace>(std::move(*trace));
    }
    if (burst.trace && !is_timed(burst)) {
      const dsp::biphase::Alignment& alignment = burst.blind_alignment;
      burst.demodulation = {alignment.frame, alignment.clock, burst.demodulation.carrier, alignment.inverted};
      if (alignment.score < least_faint_score || is_echo(attempt, burst)) {
        return std::nullopt;
      }
    }
    return is_timed(burst) ? std::optional(std::move(burst)) : std::nullopt;
  }

  /// Whether it is only a decoded burst's mirror image or remainder, which have that burst's timing.
  [[nodiscard]] bool is_echo(const Attempt& attempt, const DemodulatedBurst& burst) const {
    return std::ranges::any_of(attempts_, [&](const Attempt& other) {
      if (&other == &attempt || !other.received()) {
        return false;
      }
      const double apart_s = std::abs(other.found->rough_time_s() - burst.rough_time_s());
      if (!burst.received) {
        return apart_s < 0.01 && other.candidate.power > 100.0F * attempt.candidate.power;
      }
      return apart_s < 0.01 &&
             std::ranges::equal(slice(other.found->received->frame.bits, beacon::first_field_bits),
                                slice(burst.received->frame.bits, beacon::first_field_bits));
    });
  }

  void subtract(Attempt& attempt) {
    DemodulatedBurst& burst = *attempt.found;
    auto fit = fit_burst(burst.snippet, burst.demodulation,
                         burst.received ? burst.received->sent : beacon::hard_bits(burst.demodulation.frame));
    burst.measurement = fit.measurement;
    spectrogram_.add(fit.rebuilt, -1.0F);
    attempt.subtracted = std::move(fit.rebuilt);
  }

  void note_change(Attempt& attempt) {
    changes_.push_back(attempt.candidate);
    attempt.changes_seen = changes_.size();
  }

  /// Reads and measures again each burst whose neighbours have since been subtracted. Returns whether one
  /// gained.
  bool revisit_disturbed() {
    bool improved = false;
    for (Attempt& attempt : attempts_) {
      if (!attempt.subtracted || !is_disturbed(attempt)) {
        continue;
      }
      spectrogram_.add(*attempt.subtracted, 1.0F);
      DemodulatedBurst& burst = *attempt.found;
      const int fields_before = known_fields(burst.received);
      auto again = fields_before < 2 ? read(attempt.candidate) : std::nullopt;
      if (again && is_timed(*again) && known_fields(again->received) >= fields_before) {
        burst = std::move(*again);
      } else {
        burst.snippet = extract_candidate(spectrogram_, attempt.candidate);
      }
      subtract(attempt);
      attempt.changes_seen = changes_.size();
      if (known_fields(burst.received) > fields_before || !burst.received) {
        note_change(attempt);
        improved = true;
      }
    }
    return improved;
  }

  /// Two bursts of like strength may each keep the other from decoding. Most of the hard decisions of the
  /// stronger are right all the same, and taking those out frees the other.
  bool break_deadlock() {
    bool changed = false;
    for (Attempt& attempt : attempts_) {
      const auto collides = [&](const Attempt& other) {
        return &other != &attempt &&
               are_near(other.candidate, attempt.candidate, overlap_frames, collision_bins) &&
               other.timed() && !other.received();
      };
      if (attempt.timed() && !attempt.subtracted && !attempt.guessed && !is_disturbed(attempt) &&
          std::ranges::any_of(attempts_, collides) &&
          attempt.candidate.power >
              strong_peak_to_floor * dsp::biphase::quiet_floor(spectrogram_, attempt.candidate.bin)) {
        attempt.guessed = true;
        subtract(attempt);
        note_change(attempt);
        changed = true;
      }
    }
    return changed;
  }

  dsp::Spectrogram& spectrogram_;
  const FirstGenerationQuest& quest_;
  dsp::FrameRange wanted_;      ///< Whose candidates may be wanted bursts.
  std::ptrdiff_t first_frame_;  ///< Of the first round.
  Counters& counters_;
  std::ptrdiff_t attempts_left_;
  std::vector<Attempt> attempts_;
  std::vector<Candidate> changes_;  ///< Where the spectrogram has changed, in order.
};

}  // namespace

std::vector<DemodulatedBurst> search_first_generation(dsp::Spectrogram& spectrogram,
                                                      const FirstGenerationQuest& quest, Attempts* handed_on,
                                                      Counters& counters) {
  const dsp::CarrierExcision excision(spectrogram, quest.bins.first, quest.bins.end);
  CancellingSearch search(spectrogram, quest, counters);
  if (handed_on != nullptr) {
    search.take_over(std::exchange(*handed_on, {}));
  }
  search.run();
  std::vector<DemodulatedBurst> bursts = search.wanted_bursts();
  if (handed_on != nullptr) {
    *handed_on = std::move(search).hand_on();
  }
  return bursts;
}

}  // namespace sarlut::receive
