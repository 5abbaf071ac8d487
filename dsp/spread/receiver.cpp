#include "dsp/spread/receiver.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <stdexcept>

#include "dsp/clean/impulse_blanker.hpp"
#include "dsp/core/statistics.hpp"
#include "dsp/spread/burst_demodulator.hpp"
#include "dsp/spread/excision.hpp"
#include "dsp/spread/front_end.hpp"
#include "dsp/spread/known_search.hpp"
#include "dsp/spread/power.hpp"
#include "dsp/spread/search.hpp"

namespace sarlut::dsp::spread {
namespace {

/// Seven tenths of the power of half-sine chips lie this close to the carrier.
constexpr double needed_half_band_hz = 20e3;

/// The stream reaches this far past the earliest and the latest burst that can overlap an owned one.
constexpr std::size_t stream_margin = 4096;
/// A burst that raises the stream's power by this factor (about 44 dB-Hz) can hide others from the search.
constexpr float masking_power_ratio = 1.35F;
/// Each round finds what the bursts of the one before were hiding.
constexpr int max_search_rounds = 5;
/// What a strong burst's subtraction leaves, and its aliases, correlate with the code this close to it.
constexpr std::size_t remnant_samples = 6;
constexpr double remnant_hz = 100.0;

/// Origins in the stream, up to but not including `last`.
struct OriginRange {
  std::size_t first = 0;
  std::size_t last = 0;
};

std::vector<OriginRange> merged_within(std::vector<OriginRange> ranges, OriginRange bounds) {
  std::ranges::sort(ranges, {}, &OriginRange::first);
  std::vector<OriginRange> merged;
  for (const OriginRange& range : ranges) {
    const OriginRange cut{std::max(range.first, bounds.first), std::min(range.last, bounds.last)};
    if (!merged.empty() && cut.first <= merged.back().last) {
      merged.back().last = std::max(merged.back().last, cut.last);
    } else {
      merged.push_back(cut);
    }
  }
  return merged;
}

/// An echo carries the same bits as the burst itself, and comes later or weaker.
std::vector<DemodulatedBurst> without_echoes(std::vector<DemodulatedBurst> bursts) {
  std::ranges::stable_sort(bursts, std::greater{},
                           [](const DemodulatedBurst& burst) { return burst.measurement.cn0_dbhz; });
  std::vector<DemodulatedBurst> kept;
  for (DemodulatedBurst& burst : bursts) {
    const auto repeated = [&burst](const DemodulatedBurst& other) {
      constexpr double longest_echo_s = 0.1;
      return other.decoded() &&
             std::abs(other.measurement.time_s - burst.measurement.time_s) < longest_echo_s &&
             (other.bits == burst.bits || with_message(burst, other.bits));
    };
    if (std::ranges::none_of(kept, repeated)) {
      kept.push_back(std::move(burst));
    }
  }
  return kept;
}

const Settings& checked(const Settings& settings) {
  if (!Receiver::can_hold(settings.sample_rate_hz, 0.0)) {
    throw std::invalid_argument("second-generation receiver: the sample rate cannot hold the signal");
  }
  if (!(settings.search_half_width_hz >= 0.0 &&
        settings.search_half_width_hz <= Receiver::max_search_half_width_hz)) {
    throw std::invalid_argument("second-generation receiver: the search width is out of range");
  }
  return settings;
}

}  // namespace

class Receiver::Workspace {
 public:
  explicit Workspace(const Settings& settings)
      : prior_(settings.prior),
        sample_rate_hz_(settings.sample_rate_hz),
        half_width_hz_(settings.search_half_width_hz),
        front_end_(settings.sample_rate_hz),
        search_(settings.search_half_width_hz) {}

  std::vector<DemodulatedBurst> receive(const Window& window) {
    if (!load_stream(window)) {
      return {};
    }
    find_bursts(with_loud_ends(owned_));

    std::vector<DemodulatedBurst> bursts;
    for (Found& found : found_) {
      found.demodulator.refine(stream_, correlator_, prior_);
      bursts.push_back(found.demodulator.result());
      if (found.masks) {
        bursts.back().measurement.cn0_dbhz += remnant_over_noise_db(found.demodulator);
      }
    }
    bursts = without_echoes(std::move(bursts));
    std::erase_if(bursts, [this](const DemodulatedBurst& burst) { return !owns(burst); });
    std::ranges::stable_sort(bursts, {},
                             [](const DemodulatedBurst& burst) { return burst.measurement.time_s; });
    return bursts;
  }

  std::optional<DemodulatedBurst> seek(const Window& window, const DemodulatedBurst& known) {
    // This also takes away the other bursts, which share the code and many of the bits.
    for (DemodulatedBurst& burst : receive(window)) {
      std::optional<DemodulatedBurst> found =
          burst.bits == known.bits ? std::move(burst) : with_message(burst, known.bits);
      if (found && found->self_test == known.self_test) {
        return found;
      }
    }
    if (owned_.first == owned_.last) {
      return std::nullopt;
    }
    for (const Replica& replica : search_known(stream_, owned_.first, owned_.last, half_width_hz_, known)) {
      std::optional<DemodulatedBurst> found =
          acquire_known(blank_burst(replica), stream_, correlator_, known);
      if (found && owns(*found)) {
        return found;
      }
    }
    return std::nullopt;
  }

 private:
  struct Found {
    BurstDemodulator demodulator;
    bool masks = false;
  };

  [[nodiscard]] bool owns(const DemodulatedBurst& burst) const {
    return burst.measurement.time_s >= window_.first_start_s &&
           burst.measurement.time_s < window_.last_start_s;
  }

  /// Returns whether the window owns any start.
  bool load_stream(const Window& window) {
    window_ = window;
    owned_ = {};
    const double first_s = std::max(window.first_start_s, -1.0);
    const double last_s = std::min(window.last_start_s, window.samples.size() / sample_rate_hz_);
    if (!(first_s < last_s)) {
      return false;
    }
    const auto first = static_cast<std::ptrdiff_t>(std::floor(first_s * stream_rate_hz) - remnant_samples);
    const auto count =
        static_cast<std::size_t>((last_s - first_s) * stream_rate_hz) + 2 * remnant_samples + 2;
    owned_ = {stream_margin + burst_samples, stream_margin + burst_samples + count};
    first_index_ = first - static_cast<std::ptrdiff_t>(owned_.first);
    stream_.resize(owned_.last + 2 * burst_samples + stream_margin);
    front_end_.run(window_.samples, window_.nominal_hz, first_index_, stream_);
    // Excision would smear a strong pulse, and a strong carrier hides a weak one.
    blank_impulses(stream_);
    excise_narrowband(stream_);
    blank_impulses(stream_);
    return true;
  }

  /// Widens the range by a burst's length at an end where a strong signal is on the air: it must be
  /// subtracted here, although another window reports it.
  [[nodiscard]] OriginRange with_loud_ends(OriginRange range) const {
    std::vector<float> powers;
    for (std::size_t start = 0; start + stream_margin <= stream_.size(); start += stream_margin) {
      powers.push_back(power_of(start, stream_margin));
    }
    std::erase(powers, 0.0F);
    const float loud = masking_power_ratio * quantile(powers, 0.1);
    range.first -= power_of(range.first, stream_margin) > loud ? burst_samples : 0;
    range.last +=
        power_of(range.last + burst_samples - stream_margin, stream_margin) > loud ? burst_samples : 0;
    return range;
  }

  void find_bursts(OriginRange bounds) {
    found_.clear();
    std::vector<OriginRange> ranges{bounds};
    for (int round = 0; round < max_search_rounds && !ranges.empty(); ++round) {
      std::vector<Candidate> candidates;
      for (const OriginRange& range : ranges) {
        search_.run(stream_, range.first, range.last, candidates);
      }
      std::ranges::stable_sort(candidates, std::greater{}, &Candidate::strength);
      ranges.clear();
      for (const Candidate& candidate : candidates) {
        if (follow(candidate) && found_.back().masks) {
          ranges.push_back({candidate.origin - std::min(candidate.origin, burst_samples),
                            candidate.origin + burst_samples});
        }
      }
      ranges = merged_within(std::move(ranges), bounds);
    }
  }

  /// Adds to `found_` if the candidate is a new burst.
  bool follow(const Candidate& candidate) {
    const std::optional<Replica> replica = correlator_.confirm(stream_, candidate);
    if (!replica || is_remnant(*replica)) {
      return false;
    }
    const float power_before = power_of(replica->origin, burst_samples);
    std::optional<BurstDemodulator> demodulator =
        BurstDemodulator::acquire(blank_burst(*replica), stream_, correlator_, prior_);
    if (!demodulator) {
      return false;
    }
    const bool masks = power_before > masking_power_ratio * power_of(replica->origin, burst_samples);
    if (masks) {
      demodulator->refine(stream_, correlator_, prior_);
      // Narrowband signals that the burst covered stand out now.
      excise_narrowband(
          std::span(stream_).subspan(replica->origin - stream_margin / 4, burst_samples + stream_margin / 2));
    }
    found_.push_back({std::move(*demodulator), masks});
    return true;
  }

  [[nodiscard]] bool is_remnant(const Replica& replica) const {
    return std::ranges::any_of(found_, [&replica](const Found& found) {
      const Replica& known = found.demodulator.replica();
      return known.self_test == replica.self_test && known.origin <= replica.origin + remnant_samples &&
             replica.origin <= known.origin + remnant_samples &&
             (found.masks || std::abs(known.frequency_hz - replica.frequency_hz) < remnant_hz);
    });
  }

  [[nodiscard]] Despread blank_burst(const Replica& replica) const {
    Despread burst{.replica = replica,
                   .origin_s = (first_index_ + static_cast<std::ptrdiff_t>(replica.origin)) / stream_rate_hz,
                   .nominal_hz = window_.nominal_hz,
                   .rate_prior = window_.rate};
    burst.replica.rate_hz_per_s = window_.rate.mean_hz_per_s;
    for (std::size_t bin = 0; bin < lag_count; ++bin) {
      const double frequency_hz = replica.frequency_hz + frequency_of_bin(bin) / two_pi * stream_rate_hz;
      burst.response[bin] = static_cast<float>(front_end_.response(frequency_hz));
    }
    return burst;
  }

  /// No subtraction is perfect, and under a very strong burst what it leaves would pass for noise.
  [[nodiscard]] double remnant_over_noise_db(const BurstDemodulator& demodulator) const {
    constexpr double remnant_shows_dbhz = 52.0;
    const std::size_t origin = demodulator.replica().origin;
    constexpr std::size_t guard = stream_margin / 4;
    const float beside = std::max(power_of(origin - stream_margin, stream_margin - guard),
                                  power_of(origin + burst_samples + guard, stream_margin - guard));
    if (demodulator.measurement().cn0_dbhz < remnant_shows_dbhz || beside == 0.0F) {
      return 0.0;
    }
    return 10 * std::log10(std::max(1.0F, power_of(origin, burst_samples) / beside));
  }

  [[nodiscard]] float power_of(std::size_t first, std::size_t count) const {
    return mean_power(std::span(stream_).subspan(first, count));
  }

  WordPrior prior_;
  double sample_rate_hz_;
  double half_width_hz_;
  FrontEnd front_end_;
  CodeSearch search_;
  Correlator correlator_;

  Window window_;
  std::ptrdiff_t first_index_ = 0;  ///< Of the stream, in its own samples after the window's first.
  std::vector<Sample> stream_;
  OriginRange owned_;
  std::vector<Found> found_;
};

Receiver::Receiver(const Settings& settings) : workspace_(std::make_unique<Workspace>(checked(settings))) {}
Receiver::Receiver(Receiver&& other) noexcept = default;
Receiver& Receiver::operator=(Receiver&& other) noexcept = default;
Receiver::~Receiver() = default;

bool Receiver::can_hold(double sample_rate_hz, double nominal_hz) {
  return std::isfinite(sample_rate_hz) && std::abs(nominal_hz) + needed_half_band_hz <= sample_rate_hz / 2;
}

std::vector<DemodulatedBurst> Receiver::receive(const Window& window) { return workspace_->receive(window); }

std::optional<DemodulatedBurst> Receiver::seek(const Window& window, const DemodulatedBurst& known) {
  return known.bits.size() == message_bits ? workspace_->seek(window, known) : std::nullopt;
}

}  // namespace sarlut::dsp::spread
