#include "pipeline/graph/first_generation_search.hpp"

#include <algorithm>
#include <cmath>

namespace sarlut::graph {
namespace {

using dsp::biphase::Candidate;
using dsp::biphase::PhaseModel;

constexpr int most_rounds = 6;
/// Bounds the time that a band full of other signals can cost.
constexpr std::ptrdiff_t attempts_per_frame = 10;
/// Two bursts overlap in time within this many frames.
constexpr std::ptrdiff_t overlap_frames = 7;
/// Within this many bins one burst can keep another from decoding, and within the second it disturbs its
/// edges.
constexpr std::ptrdiff_t collision_bins = 400;
constexpr std::ptrdiff_t disturbance_bins = dsp::Spectrogram::snippet_bins / 2;
/// About 35 dB-Hz: noise alone does not keep such a burst from decoding.
constexpr float strong_peak_to_floor = 250.0F;

bool are_near(const Candidate& one, const Candidate& other, std::ptrdiff_t frames, std::ptrdiff_t bins) {
  return std::abs(one.frame - other.frame) <= frames && std::abs(one.bin - other.bin) <= bins;
}

int grade(const std::optional<beacon::ReceivedFrame>& received) {
  return received ? 1 + static_cast<int>(received->complete) : 0;
}

class CancellingSearch {
 public:
  CancellingSearch(dsp::Spectrogram& spectrogram, Counters& counters)
      : spectrogram_(spectrogram),
        counters_(counters),
        attempts_left_(attempts_per_frame * spectrogram.frames()) {}

  std::vector<FoundBurst> run(dsp::biphase::BinRange bins) {
    for (int round = 0; round < most_rounds; ++round) {
      const std::size_t changes_before = changes_.size();
      for (const Candidate& candidate : find_candidates(spectrogram_, bins)) {
        consider(candidate);
      }
      const bool improved = revisit_disturbed();
      if (!improved && changes_.size() == changes_before && !break_deadlock()) {
        break;
      }
    }
    std::vector<FoundBurst> bursts;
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
    std::optional<FoundBurst> found;
    std::optional<dsp::Snippet> subtracted;
    bool guessed = false;  ///< Its hard decisions have been subtracted, for want of a message.

    [[nodiscard]] bool received() const { return found && found->received; }
  };

  [[nodiscard]] bool is_disturbed(const Attempt& attempt) const {
    return std::any_of(changes_.begin() + attempt.changes_seen, changes_.end(),
                       [&](const Candidate& changed) {
                         return are_near(changed, attempt.candidate, overlap_frames, disturbance_bins);
                       });
  }

  void consider(const Candidate& earlier) {
    const auto candidate = dsp::biphase::examine(spectrogram_, earlier.frame, earlier.bin);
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
    if (attempts_left_-- <= 0) {
      ++counters_.skipped_candidates;
      return;
    }
    ++counters_.candidates;
    Attempt& attempt = known != attempts_.end() ? *known : attempts_.emplace_back();
    attempt = {*candidate, changes_.size(), read(*candidate), {}, attempt.guessed};
    if (attempt.found && is_echo(attempt)) {
      attempt.found.reset();
    } else if (attempt.received()) {
      subtract(attempt);
      note_change(attempt);
    }
  }

  std::optional<FoundBurst> read(const Candidate& candidate) {
    std::optional<FoundBurst> best;
    dsp::Snippet snippet = extract_candidate(spectrogram_, candidate);
    for (const PhaseModel phase_model : {PhaseModel::rigid, PhaseModel::wandering}) {
      if (const auto demodulation = demodulate(snippet, phase_model)) {
        auto received = beacon::accept_frame(demodulation->frame);
        if (!best || grade(received) > grade(best->received)) {
          best = {candidate, {}, *demodulation, std::move(received)};
        }
      }
      if ((best && grade(best->received) == 2) || candidate.power < strong_peak_to_floor * candidate.floor) {
        break;
      }
    }
    if (best) {
      best->snippet = std::move(snippet);
    }
    return best;
  }

  /// The remains of a strong burst, or its image, keep its timing.
  [[nodiscard]] bool is_echo(const Attempt& attempt) const {
    const FoundBurst& burst = *attempt.found;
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
    FoundBurst& burst = *attempt.found;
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

  /// A burst was decoded and measured with its weaker neighbours still in. Returns whether one gained bits.
  bool revisit_disturbed() {
    bool improved = false;
    for (Attempt& attempt : attempts_) {
      if (!attempt.subtracted || !is_disturbed(attempt)) {
        continue;
      }
      spectrogram_.add(*attempt.subtracted, 1.0F);
      FoundBurst& burst = *attempt.found;
      const int grade_before = grade(burst.received);
      auto again = grade_before < 2 ? read(attempt.candidate) : std::nullopt;
      if (again && grade(again->received) >= grade_before) {
        burst = std::move(*again);
      } else {
        burst.snippet = extract_candidate(spectrogram_, attempt.candidate);
      }
      subtract(attempt);
      attempt.changes_seen = changes_.size();
      if (grade(burst.received) > grade_before || !burst.received) {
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
               are_near(other.candidate, attempt.candidate, overlap_frames, collision_bins) && other.found &&
               !other.received();
      };
      if (attempt.found && !attempt.subtracted && !attempt.guessed && !is_disturbed(attempt) &&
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
  Counters& counters_;
  std::ptrdiff_t attempts_left_;
  std::vector<Attempt> attempts_;
  std::vector<Candidate> changes_;  ///< Where the spectrogram has changed, in order.
};

}  // namespace

std::vector<FoundBurst> search_first_generation(dsp::Spectrogram& spectrogram, dsp::biphase::BinRange bins,
                                                Counters& counters) {
  return CancellingSearch(spectrogram, counters).run(bins);
}

}  // namespace sarlut::graph
