#include "pipeline/receive/search/first_generation_search.hpp"

#include <algorithm>
#include <cmath>

namespace sarlut::receive {
namespace {

using dsp::biphase::Candidate;
using dsp::biphase::PhaseModel;

constexpr int most_rounds = 6;
/// Bounds the time that a band full of other signals can cost.
constexpr std::ptrdiff_t attempts_per_frame = 10;
/// Two bursts overlap in time within this many frames.
constexpr std::ptrdiff_t overlap_frames = 7;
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
  CancellingSearch(dsp::Spectrogram& spectrogram, float least_peak_to_floor, Counters& counters)
      : spectrogram_(spectrogram),
        least_peak_to_floor_(least_peak_to_floor),
        counters_(counters),
        attempts_left_(attempts_per_frame * spectrogram.frames()) {}

  std::vector<DemodulatedBurst> run(dsp::biphase::BinRange bins) {
    for (int round = 0; round < most_rounds; ++round) {
      const std::size_t changes_before = changes_.size();
      for (const Candidate& candidate : find_candidates(spectrogram_, bins, least_peak_to_floor_)) {
        consider(candidate);
      }
      const bool improved = revisit_disturbed();
      if (!improved && changes_.size() == changes_before && !break_deadlock()) {
        break;
      }
    }
    for (Attempt& attempt : attempts_) {
      if (attempt.found && !keep_evidence(attempt)) {
        attempt.found.reset();
      }
    }
    std::vector<DemodulatedBurst> bursts;
    for (Attempt& attempt : attempts_) {
      if (attempt.found) {
        bursts.push_back(std::move(*attempt.found));
      }
    }
    return bursts;
  }

 private:
  struct Attempt {
    Candidate candidate;
    std::size_t changes_seen = 0;
    std::optional<DemodulatedBurst> found;
    std::optional<dsp::Snippet> subtracted;
    bool guessed = false;  ///< Its hard decisions have been subtracted, for want of a message.

    [[nodiscard]] bool timed() const { return found && is_timed(*found); }
    [[nodiscard]] bool received() const { return found && found->received; }
  };

  [[nodiscard]] bool is_disturbed(const Attempt& attempt) const {
    return std::any_of(changes_.begin() + attempt.changes_seen, changes_.end(),
                       [&](const Candidate& changed) {
                         return are_near(changed, attempt.candidate, overlap_frames, disturbance_bins);
                       });
  }

  /// Whether it may be one of the many lines in the sidebands of a burst 35 dB stronger.
  [[nodiscard]] bool is_shadowed(const Candidate& candidate) const {
    return std::ranges::any_of(attempts_, [&](const Attempt& other) {
      const std::ptrdiff_t frames_later = candidate.frame - other.candidate.frame;
      return other.received() && frames_later >= 0 && frames_later < overlap_frames &&
             other.candidate.power > 3000.0F * candidate.power;
    });
  }

  void consider(const Candidate& earlier) {
    const auto candidate = examine(spectrogram_, earlier, least_peak_to_floor_);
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
    const bool shadowed = is_shadowed(*candidate);
    if (shadowed && candidate->power < shadowed_peak_to_floor * candidate->floor) {
      return;
    }
    if (attempts_left_-- <= 0) {
      counters_.skipped_candidates += shadowed ? 0 : 1;
      return;
    }
    ++counters_.candidates;
    Attempt& attempt = known != attempts_.end() ? *known : attempts_.emplace_back();
    attempt = {*candidate, changes_.size(), read(*candidate), {}, attempt.guessed};
    if (attempt.timed() && is_echo(attempt)) {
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

  /// Traces the bits of a burst whose message is not whole. Returns whether it is a burst at all.
  bool keep_evidence(Attempt& attempt) {
    DemodulatedBurst& burst = *attempt.found;
    if (known_fields(burst.received) == 2) {
      return true;
    }
    // It may have been a sideband of a burst that has since been taken out.
    if (!attempt.subtracted && !examine(spectrogram_, attempt.candidate, least_peak_to_floor_)) {
      return false;
    }
    auto trace = trace_bits(burst.snippet, burst.demodulation.carrier);
    if (trace && !is_timed(burst)) {
      const dsp::biphase::Alignment alignment = align(*trace, dsp::biphase::any_message());
      burst.demodulation = {alignment.frame, alignment.clock, burst.demodulation.carrier, alignment.inverted};
      if (alignment.score < least_faint_score || is_echo(attempt)) {
        return false;
      }
    }
    if (trace) {
      burst.trace = std::make_shared<const dsp::biphase::BitTrace>(std::move(*trace));
    }
    return is_timed(burst);
  }

  /// Whether it is only a decoded burst's mirror image or remainder, which have that burst's timing.
  [[nodiscard]] bool is_echo(const Attempt& attempt) const {
    const DemodulatedBurst& burst = *attempt.found;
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
  float least_peak_to_floor_;
  Counters& counters_;
  std::ptrdiff_t attempts_left_;
  std::vector<Attempt> attempts_;
  std::vector<Candidate> changes_;  ///< Where the spectrogram has changed, in order.
};

}  // namespace

std::vector<DemodulatedBurst> search_first_generation(dsp::Spectrogram& spectrogram,
                                                      dsp::biphase::BinRange bins, float least_peak_to_floor,
                                                      Counters& counters) {
  return CancellingSearch(spectrogram, least_peak_to_floor, counters).run(bins);
}

}  // namespace sarlut::receive
