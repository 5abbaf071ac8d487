#include "dsp/spread/search.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "dsp/core/vectorized.hpp"

namespace sarlut::dsp::spread {
namespace {

/// Delays of 1 to this many chips. Each costs one transform and adds the same to the peak's power: 13 times
/// that of the noise at 30 dB-Hz. This many find nearly all that can be decoded.
constexpr std::size_t search_delays = 8;
/// A group of one delay would lose 1 dB at this frequency, and a larger group does so as much sooner.
constexpr double group_reach_hz = 0.27 * chip_rate_hz;
constexpr double beam_spacing_hz = 400.0;
constexpr std::size_t most_beams = 64;

/// Of a peak's power over that of noise, which passes it some tens of times a second.
constexpr float search_threshold = 9.0F;
/// What noise usually adds to a peak's total power for each further group, at the least.
constexpr float power_per_group = 0.6F;
/// The power of noise in the sum of two neighbouring cells, over that in one. They are not independent.
constexpr float halfway_noise = 2.6F;
constexpr std::size_t max_peaks_per_block = 96;
constexpr std::int64_t peak_half_width = 3;

/// Of the templates' bytes. It leaves the strongest burst's peak room in 16 bits.
constexpr float template_rms = 16.0F;
/// Of both transforms together, whose halvings round towards zero.
constexpr float rounding_gain = 0.91F;
/// The RMS of one delay's correlation in noise.
constexpr float correlation_rms = chip_level * chip_level / 32768 * 2 * template_rms / 128 * rounding_gain;
constexpr float rounding_power = 5.0F;

/// The plan, and for each delay the spectra of both codes' products. Threads share them.
class Templates {
 public:
  static const Templates& shared() {
    static const Templates templates;
    return templates;
  }

  ShortPlan plan{search_size / short_lanes};
  std::vector<Parts<const Short>> spectra;

 private:
  Templates() {
    std::vector<std::size_t> rows(plan.row_bins.size());
    std::iota(rows.begin(), rows.end(), 0);
    plan.finish_rows(rows);
    PartsBuffer<Short> self_test(search_size);
    for (std::size_t delay = 0; delay < search_delays; ++delay) {
      buffers_[delay].grow(search_size);
      const Parts<Short> normal = buffers_[delay].parts();
      transform_products(false, 2 * (delay + 1), normal);
      transform_products(true, 2 * (delay + 1), self_test.parts());
      pack(normal.real, self_test.parts().real);
      pack(normal.imag, self_test.parts().imag);
      spectra.push_back(normal);
    }
  }

  static constexpr Short code_size = 8192;

  /// What delaying and multiplying leaves of the code. Chips of two different symbols tell nothing.
  void transform_products(bool self_test, std::size_t delay, Parts<Short> spectrum) {
    const std::span<const float> code = code_levels(self_test);
    for (std::size_t pair = 0; pair < burst_samples; pair += pair_samples) {
      for (std::size_t n = pair; n < pair + pair_samples; ++n) {
        early_.parts().real[n] =
            static_cast<Short>(n + delay < pair + pair_samples ? code_size * code[n] : 0);
        late_.parts().real[n] = static_cast<Short>(code_size * code[n]);
      }
    }
    begin_spectrum(plan, late_.parts() + delay, early_.parts(), spectrum);
    end_spectrum(plan, spectrum);
  }

  SARLUT_VECTORIZED static void pack(Short* upper, const Short* lower) {
    const float scale =
        template_rms / (code_size * code_size / 32768.0F * std::sqrt(2.0F * burst_samples / search_size));
    const auto rounded = [](float value) {
      return static_cast<int>(std::min(std::max(value, -127.0F), 127.0F) + 128.5F) - 128;
    };
    for (std::size_t n = 0; n < search_size; ++n) {
      const int low_byte = rounded(lower[n] * scale) & 0xFF;
      upper[n] = static_cast<Short>(256 * rounded(upper[n] * scale - low_byte / 256.0F) + low_byte);
    }
  }

  std::array<PartsBuffer<Short>, search_delays> buffers_;
  PartsBuffer<Short> early_{search_size};
  PartsBuffer<Short> late_{search_size + 2 * search_delays};
};

std::size_t group_size_for(double half_width_hz) {
  std::size_t size = search_delays / 2;
  while (size > 1 && (search_delays % size != 0 || size * half_width_hz > group_reach_hz)) {
    --size;
  }
  return size;
}

/// Keeps the strongest peaks, and only one of those that are the same burst in neighbouring cells.
void keep_distinct(std::vector<Candidate>& peaks) {
  std::ranges::stable_sort(peaks, std::greater{}, &Candidate::strength);
  std::vector<Candidate> kept;
  for (const Candidate& peak : peaks) {
    const auto same = [&peak](const Candidate& other) {
      return other.self_test == peak.self_test && std::abs(other.origin - peak.origin) <= peak_half_width;
    };
    if (kept.size() < max_peaks_per_block && std::ranges::none_of(kept, same)) {
      kept.push_back(peak);
    }
  }
  peaks = std::move(kept);
}

}  // namespace

CodeSearch::CodeSearch(double half_width_hz)
    : group_size_(group_size_for(half_width_hz)), weights_(2 * groups() * most_beams) {
  const int side = static_cast<int>(half_width_hz / beam_spacing_hz);
  for (int beam = -side; beam <= side; ++beam) {
    for (std::size_t group = 0; group < groups(); ++group) {
      const double mean_delay_chips = group * group_size_ + (group_size_ + 1) / 2.0;
      const std::complex<double> weight =
          phasor(beam * beam_spacing_hz * mean_delay_chips / chip_rate_hz) / std::sqrt(groups());
      weights_[2 * group * most_beams + beams_hz_.size()] = static_cast<float>(weight.real());
      weights_[(2 * group + 1) * most_beams + beams_hz_.size()] = static_cast<float>(weight.imag());
    }
    beams_hz_.push_back(beam * beam_spacing_hz);
  }
}

std::size_t CodeSearch::groups() const { return search_delays / group_size_; }

/// A group's results take the place of its first two delays, if it has as many.
Parts<Short> CodeSearch::output(std::size_t group, bool self_test) {
  const std::size_t further = group_size_ > 1 ? 1 : search_delays;
  return planes_[group * group_size_ + (self_test ? further : 0)].parts();
}

void CodeSearch::run(const ChipReader& read, std::int64_t first, std::int64_t last,
                     std::vector<Candidate>& candidates) {
  if (planes_.empty()) {
    chips_.grow(block_origins + SymbolEnergy::chips_read);
    planes_.assign(std::max(search_delays, 2 * groups()), PartsBuffer<Short>(search_size));
  }
  for (; first < last; first += block_origins) {
    const auto count = static_cast<std::size_t>(std::min(block_origins, last - first));
    // Chips that no origin needs would still change the rounding.
    const std::size_t needed = count + burst_samples;
    read(first, needed, chips_.parts());
    std::fill(chips_.parts().real + needed, chips_.parts().real + search_size, 0);
    std::fill(chips_.parts().imag + needed, chips_.parts().imag + search_size, 0);
    correlate();
    std::vector<Candidate> peaks;
    collect_peaks(false, count, peaks);
    collect_peaks(true, count, peaks);
    keep_distinct(peaks);
    for (Candidate& peak : peaks) {
      if (const auto frequency_hz = symbol_energy_.confirm(chips_.parts(), peak)) {
        peak.origin += first;
        peak.frequency_hz = *frequency_hz;
        candidates.push_back(peak);
      }
    }
  }
}

void CodeSearch::correlate() {
  const Templates& templates = Templates::shared();
  std::vector<Parts<Short>> planes(group_size_);
  for (std::size_t group = 0; group < groups(); ++group) {
    const std::size_t first_delay = group * group_size_;
    for (std::size_t member = 0; member < group_size_; ++member) {
      planes[member] = planes_[first_delay + member].parts();
      begin_spectrum(templates.plan, chips_.parts() + 2 * (first_delay + member + 1), chips_.parts(),
                     planes[member]);
    }
    const std::array outputs{output(group, false), output(group, true)};
    correlate_group(templates.plan,
                    {planes, std::span(templates.spectra).subspan(first_delay, group_size_), outputs});
  }
}

SARLUT_VECTORIZED Candidate CodeSearch::steer(std::span<const Sample> values) const {
  alignas(64) std::array<float, most_beams> sums{};
  for (std::size_t group = 0; group < values.size(); ++group) {
    const float* weights = &weights_[2 * group * most_beams];
    for (std::size_t beam = 0; beam < most_beams; ++beam) {
      sums[beam] += values[group].real() * weights[beam] + values[group].imag() * weights[most_beams + beam];
    }
  }
  const auto passes = [](float sum) { return sum > std::sqrt(search_threshold); };
  if (std::ranges::count_if(sums, passes) == 0) {
    return {};
  }
  const std::size_t best = std::ranges::max_element(sums) - sums.begin();
  return {.frequency_hz = beams_hz_[best], .strength = sums[best] * sums[best]};
}

void CodeSearch::collect_peaks(bool self_test, std::size_t count, std::vector<Candidate>& peaks) {
  std::vector<Parts<Short>> planes;
  for (std::size_t group = 0; group < groups(); ++group) {
    planes.push_back(output(group, self_test));
  }
  const float noise = group_size_ * correlation_rms * correlation_rms + rounding_power;
  const float limit = noise * (search_threshold + power_per_group * (groups() - 1));
  std::vector<std::size_t> places;
  find_peaks(planes, count, static_cast<std::uint16_t>(limit),
             static_cast<std::uint16_t>(halfway_noise * limit), places);

  std::vector<Sample> values(planes.size());
  for (const std::size_t place : places) {
    for (const bool halfway : {false, true}) {
      const float scale = 1 / std::sqrt(halfway ? halfway_noise * noise : noise);
      std::ranges::transform(planes, values.begin(), [&](Parts<Short> plane) {
        const Sample next = halfway ? Sample(plane.real[place + 1], plane.imag[place + 1]) : Sample();
        return (Sample(plane.real[place], plane.imag[place]) + next) * scale;
      });
      if (const Candidate best = steer(values); best.strength > 0.0F) {
        peaks.push_back(
            {static_cast<std::int64_t>(place), halfway, self_test, best.frequency_hz, best.strength});
      }
    }
  }
}

}  // namespace sarlut::dsp::spread
