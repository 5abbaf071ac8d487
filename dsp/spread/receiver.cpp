#include "dsp/spread/receiver.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <stdexcept>
#include <utility>

#include "dsp/spread/burst_demodulator.hpp"
#include "dsp/spread/excision.hpp"
#include "dsp/spread/known_search.hpp"
#include "dsp/spread/search.hpp"
#include "dsp/spread/stream.hpp"
#include "dsp/spread/tile_run.hpp"

namespace sarlut::dsp::spread {
namespace {

/// Seven tenths of the power of half-sine chips lie this close to the carrier.
constexpr double needed_half_band_hz = 20e3;

/// The stream reaches this far past the earliest and the latest burst that can overlap an owned one.
constexpr std::int64_t stream_margin = 4096;
constexpr auto burst_length = static_cast<std::int64_t>(burst_samples);
/// A burst that raises the stream's power by this factor (about 44 dB-Hz) can hide others from the search.
constexpr float masking_power_ratio = 1.35F;
/// Each round finds what the bursts of the one before were hiding.
constexpr int max_search_rounds = 5;
/// What a strong burst's subtraction leaves, and its aliases, correlate with the code this close to it.
constexpr std::int64_t remnant_samples = 6;
constexpr double remnant_hz = 100.0;
/// Such a burst raises the noise under a first-generation one by half a decibel.
constexpr double hindering_dbhz = 38.0;

/// Origins in the whole stream, up to but not including `last`.
struct OriginRange {
  std::int64_t first = 0;
  std::int64_t last = 0;

  static OriginRange of(double first_s, double last_s) {
    return {static_cast<std::int64_t>(std::floor(first_s * stream_rate_hz)) - remnant_samples,
            static_cast<std::int64_t>(std::ceil(last_s * stream_rate_hz)) + remnant_samples};
  }
};

static_assert(Receiver::search_step_s * stream_rate_hz + 2 * remnant_samples + 2 <=
              CodeSearch::block_origins);
/// The tiles before a window's first start show what the noise is like.
constexpr std::int64_t tiles_lead = burst_length / 2;
constexpr std::int64_t tiles_overhang = ChipTile::size + FrontEnd::tile_margin + 64;
static_assert(tiles_lead + tiles_overhang <= Receiver::tiles_lead_s * stream_rate_hz);
static_assert(burst_length + tiles_overhang <= Receiver::tiles_trail_s * stream_rate_hz);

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
        half_width_hz_(settings.search_half_width_hz),
        front_end_(settings.sample_rate_hz),
        search_(settings.search_half_width_hz) {}

  void make_tile(const SampleReader& samples, double nominal_hz, std::int64_t index, ChipTile& tile) {
    front_end_.make_tile(samples, nominal_hz, index, tile);
  }

  std::vector<DemodulatedBurst> receive(const Window& window, std::vector<SampleStretch>* strong) {
    if (!(window.first_start_s < window.last_start_s)) {
      return {};
    }
    open(window);
    find_bursts();

    std::vector<DemodulatedBurst> bursts;
    for (Found& found : found_) {
      found.demodulator.refine(stream_.samples(), correlator_, prior_);
      bursts.push_back(found.demodulator.result());
      if (found.masks) {
        bursts.back().measurement.cn0_dbhz += remnant_over_noise_db(found.demodulator);
      }
      if (strong != nullptr && bursts.back().measurement.cn0_dbhz > hindering_dbhz) {
        const auto first = static_cast<std::int64_t>(found.demodulator.replica().origin - Correlator::margin);
        strong->push_back(
            stream_.restore({stream_.first_index() + first, found.demodulator.rebuild(correlator_)}));
      }
    }
    bursts = without_echoes(std::move(bursts));
    std::erase_if(bursts, [this](const DemodulatedBurst& burst) { return !owns(burst); });
    std::ranges::stable_sort(bursts, {},
                             [](const DemodulatedBurst& burst) { return burst.measurement.time_s; });
    return bursts;
  }

  std::optional<DemodulatedBurst> seek(const Window& window, const DemodulatedBurst& known) {
    if (!(window.first_start_s < window.last_start_s)) {
      return std::nullopt;
    }
    // This also takes away the other bursts, which share the code and many of the bits.
    for (DemodulatedBurst& burst : receive(window, nullptr)) {
      std::optional<DemodulatedBurst> found =
          burst.bits == known.bits ? std::move(burst) : with_message(burst, known.bits);
      if (found && found->self_test == known.self_test) {
        return found;
      }
    }
    const std::size_t first = owned_.first - stream_.first_index();
    const std::size_t last = owned_.last - stream_.first_index();
    load_bursts(first, last);
    for (const Replica& replica : search_known(stream_.samples(), first, last, half_width_hz_, known)) {
      std::optional<DemodulatedBurst> found =
          acquire_known(blank_burst(replica), stream_.samples(), correlator_, known);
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
    return burst.measurement.time_s >= window_->first_start_s &&
           burst.measurement.time_s < window_->last_start_s;
  }

  void open(const Window& window) {
    window_ = &window;
    owned_ = OriginRange::of(window.first_start_s, window.last_start_s);
    stream_.reset(window.samples, window.nominal_hz, owned_.first - burst_length - stream_margin,
                  owned_.last + 2 * burst_length + stream_margin);
    const TileRange range = tiles_for(window.first_start_s, window.last_start_s);
    own_tiles_.resize(window.tile ? own_tiles_.size() : range.end - range.first);
    tiles_ = {.first_index = range.first};
    for (std::int64_t index = range.first; index < range.end; ++index) {
      if (!window.tile) {
        front_end_.make_tile(window.samples, window.nominal_hz, index, own_tiles_[index - range.first]);
      }
      tiles_.tiles.push_back(window.tile ? &window.tile(index) : &own_tiles_[index - range.first]);
    }
  }

  /// Makes the stream under the bursts with these origins in it.
  void load_bursts(std::size_t first, std::size_t last) {
    constexpr std::size_t margin = stream_margin / 2;
    stream_.load(first - margin, last - first + burst_samples + 2 * margin);
  }

  /// Widens the range by a burst's length at an end where a strong signal is on the air: it must be
  /// subtracted here, although another window reports it.
  [[nodiscard]] OriginRange with_loud_ends(OriginRange range) const {
    const double loud = masking_power_ratio * tiles_.quiet_power();
    range.first -= tiles_.wideband_power(range.first + stream_margin) > loud ? burst_length : 0;
    range.last += tiles_.wideband_power(range.last + burst_length - stream_margin) > loud ? burst_length : 0;
    return range;
  }

  [[nodiscard]] std::vector<Candidate> search_tiles(OriginRange range) {
    std::vector<Candidate> candidates;
    search_.run(std::bind_front(&TileRun::read, &tiles_), range.first, range.last, candidates);
    for (Candidate& candidate : candidates) {
      candidate.frequency_hz += tiles_.nominal_hz(candidate.origin + burst_length / 2) - window_->nominal_hz;
    }
    return candidates;
  }

  void find_bursts() {
    found_.clear();
    const OriginRange bounds = with_loud_ends(owned_);
    std::vector<Candidate> candidates = search_tiles(bounds);
    for (int round = 1; !candidates.empty(); ++round) {
      std::ranges::stable_sort(candidates, std::greater{}, &Candidate::strength);
      std::vector<OriginRange> masked;
      for (const Candidate& candidate : std::exchange(candidates, {})) {
        if (follow(candidate) && found_.back().masks && round < max_search_rounds) {
          masked.push_back({candidate.origin - burst_length, candidate.origin + burst_length});
        }
      }
      for (const OriginRange& range : merged_within(std::move(masked), bounds)) {
        search_.run(std::bind_front(&Stream::read_chips, &stream_), range.first, range.last, candidates);
      }
    }
  }

  /// Adds to `found_` if the candidate is a new burst.
  bool follow(const Candidate& candidate) {
    const Replica replica{static_cast<std::size_t>(candidate.origin - stream_.first_index()),
                          candidate.self_test, candidate.frequency_hz};
    if (is_remnant(replica)) {
      return false;
    }
    load_bursts(replica.origin, replica.origin);
    const float power_before = stream_.power(replica.origin, burst_samples);
    std::optional<BurstDemodulator> demodulator =
        BurstDemodulator::acquire(blank_burst(replica), stream_.samples(), correlator_, prior_);
    if (!demodulator) {
      return false;
    }
    const bool masks = power_before > masking_power_ratio * stream_.power(replica.origin, burst_samples);
    if (masks) {
      demodulator->refine(stream_.samples(), correlator_, prior_);
      // Narrowband signals that the burst covered stand out now.
      excise_narrowband(stream_.load(replica.origin - stream_margin / 4, burst_samples + stream_margin / 2));
    }
    found_.push_back({std::move(*demodulator), masks});
    return true;
  }

  [[nodiscard]] bool is_remnant(const Replica& replica) const {
    return std::ranges::any_of(found_, [&replica](const Found& found) {
      const Replica& known = found.demodulator.replica();
      return known.self_test == replica.self_test &&
             std::abs(static_cast<std::int64_t>(known.origin - replica.origin)) <= remnant_samples &&
             (found.masks || std::abs(known.frequency_hz - replica.frequency_hz) < remnant_hz);
    });
  }

  [[nodiscard]] Despread blank_burst(const Replica& replica) {
    Despread burst{
        .replica = replica,
        .origin_s = (stream_.first_index() + static_cast<std::int64_t>(replica.origin)) / stream_rate_hz,
        .nominal_hz = window_->nominal_hz,
        .rate_prior = window_->rate};
    burst.replica.rate_hz_per_s = window_->rate.mean_hz_per_s;
    for (std::size_t bin = 0; bin < lag_count; ++bin) {
      const double frequency_hz = replica.frequency_hz + frequency_of_bin(bin) / two_pi * stream_rate_hz;
      burst.response[bin] = static_cast<float>(front_end_.response(frequency_hz));
    }
    return burst;
  }

  /// No subtraction is perfect, and under a very strong burst what it leaves would pass for noise.
  [[nodiscard]] double remnant_over_noise_db(const BurstDemodulator& demodulator) {
    constexpr double remnant_shows_dbhz = 52.0;
    const std::size_t origin = demodulator.replica().origin;
    constexpr std::size_t guard = stream_margin / 4;
    const float beside = std::max(stream_.power(origin - stream_margin, stream_margin - guard),
                                  stream_.power(origin + burst_samples + guard, stream_margin - guard));
    if (demodulator.measurement().cn0_dbhz < remnant_shows_dbhz || beside == 0.0F) {
      return 0.0;
    }
    return 10 * std::log10(std::max(1.0F, stream_.power(origin, burst_samples) / beside));
  }

  WordPrior prior_;
  double half_width_hz_;
  FrontEnd front_end_;
  CodeSearch search_;
  Correlator correlator_;

  std::vector<ChipTile> own_tiles_;

  const Window* window_ = nullptr;
  TileRun tiles_;
  Stream stream_{front_end_};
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

TileRange Receiver::tiles_for(double first_start_s, double last_start_s) {
  const OriginRange origins = OriginRange::of(first_start_s, last_start_s);
  return {divide_down(origins.first - tiles_lead, ChipTile::size),
          divide_down(origins.last + burst_length, ChipTile::size) + 1};
}

void Receiver::make_tile(const SampleReader& samples, double nominal_hz, std::int64_t index, ChipTile& tile) {
  workspace_->make_tile(samples, nominal_hz, index, tile);
}

std::vector<DemodulatedBurst> Receiver::receive(const Window& window, std::vector<SampleStretch>* strong) {
  return workspace_->receive(window, strong);
}

std::optional<DemodulatedBurst> Receiver::seek(const Window& window, const DemodulatedBurst& known) {
  return known.bits.size() == message_bits ? workspace_->seek(window, known) : std::nullopt;
}

}  // namespace sarlut::dsp::spread
