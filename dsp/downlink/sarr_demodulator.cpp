#include "dsp/downlink/sarr_demodulator.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "dsp/core/kernels.hpp"
#include "dsp/core/oscillator.hpp"
#include "dsp/core/statistics.hpp"
#include "dsp/core/vectorized.hpp"
#include "dsp/core/windows.hpp"

namespace sarlut::dsp {
namespace {

constexpr double carrier_search_hz = 50e3;  // Doppler, the payload's tolerance and a cheap receiver's.
constexpr double repeater_half_width_hz = 42e3;
constexpr double least_band_rate_hz = 110e3;
constexpr double least_stream_rate_hz = 16e3;
constexpr double stream_center_hz = 2.4e3;
constexpr double stream_half_width_hz = 2e3;
constexpr double carrier_run_s = 1e-3;
constexpr std::size_t runs_per_search = 64;
/// A greater change between two searches is a retuned radio, since Doppler shift moves the carrier less.
constexpr double least_step_hz = 60.0;
constexpr std::size_t smoothing_runs = 4;  // On either side.
constexpr float least_carrier_to_floor = 25.0F;
constexpr std::size_t rival_carriers = 3;
/// Below this share of the power in the carrier, the clicks of an arctangent cost more than it gains.
constexpr float least_carrier_share_for_arctangent = 0.48F;

std::ptrdiff_t place_of(std::span<const Sample> spectrum, std::ptrdiff_t bin) {
  return bin < 0 ? bin + std::ssize(spectrum) : bin;
}

Sample bin_at(std::span<const Sample> spectrum, std::ptrdiff_t bin) {
  return spectrum[place_of(spectrum, bin)];
}

/// The mean of each run of `length` inputs that begins between `from` and `until`.
PhaseMeans mean_phases(std::span<const float> phases, std::int64_t first_input, std::int64_t from,
                       std::int64_t until, std::int64_t length) {
  PhaseMeans means{(from + length - 1) / length};
  means.values.resize((until + length - 1) / length - means.first);
  std::int64_t start = means.first * length - first_input;
  for (float& mean : means.values) {
    std::array<float, 4> sums{};  // Several, so that no addition waits for the one before.
    const std::int64_t end = std::min(start + length, std::ssize(phases));
    std::int64_t index = std::max<std::int64_t>(start, 0);
    for (; index + 4 <= end; index += 4) {
      sums = {sums[0] + phases[index], sums[1] + phases[index + 1], sums[2] + phases[index + 2],
              sums[3] + phases[index + 3]};
    }
    for (; index < end; ++index) {
      sums[0] += phases[index];
    }
    const float value = (sums[0] + sums[1] + sums[2] + sums[3]) / static_cast<float>(length);
    mean = std::abs(value) < 100.0F ? value : 0.0F;
    start += length;
  }
  return means;
}

}  // namespace

SarrDemodulator::SarrDemodulator(double sample_rate_hz, std::span<const double> subcarriers_hz)
    : sample_rate_hz_(sample_rate_hz),
      run_length_(kernels::vector_floats * static_cast<std::size_t>(std::ceil(sample_rate_hz * carrier_run_s /
                                                                              kernels::vector_floats))),
      factor_(static_cast<std::size_t>(std::max(sample_rate_hz / least_band_rate_hz, 2.0))),
      stream_factor_(static_cast<std::size_t>(sample_rate_hz / least_stream_rate_hz)),
      fft_(nearest_fast_size(16.0 * carrier_run_s * sample_rate_hz), Fft::Direction::forward),
      window_(hann_pairs(fft_.size())) {
  for (const double subcarrier_hz : subcarriers_hz) {
    if (sample_rate_hz >= 2.0 * std::max(subcarrier_hz, least_band_rate_hz)) {
      bands_.push_back({subcarrier_hz, Decimator(factor_, subcarrier_hz / sample_rate_hz,
                                                 repeater_half_width_hz / sample_rate_hz)});
    }
  }
  if (stream_factor_ == 0) {
    throw std::invalid_argument("the sample rate is too low for a downlink, whose data stream needs 16 kS/s");
  }
  factor_ = holds_band() ? factor_ : stream_factor_;
}

std::size_t SarrDemodulator::reach() const {
  return (holds_band() ? bands_.front().decimator.reach() : 0) + (smoothing_runs + 2) * run_length_;
}

// Phase modulation mirrors the band about the carrier, so that X(f) X(-f) adds up coherently. That tells
// the carrier from a receiver's spur, and shows which subcarrier is in use.
SarrDemodulator::Carrier SarrDemodulator::examine_peak(std::span<const Sample> spectrum,
                                                       std::ptrdiff_t bin) const {
  const auto magnitude = [&](std::ptrdiff_t offset) { return std::abs(bin_at(spectrum, bin + offset)); };
  const double peak = bin + hann_peak_offset(magnitude(-1), magnitude(0), magnitude(1));
  const double bin_hz = sample_rate_hz_ / static_cast<double>(spectrum.size());
  const auto mirror = std::lround(2.0 * peak);
  const std::ptrdiff_t room = std::ssize(spectrum) / 2 - std::abs(bin) - 2;

  Carrier carrier{peak * bin_hz, {}, {}};
  const auto examine = [&](double center_hz, double half_width_hz) {
    const auto first = std::lround((center_hz - half_width_hz) / bin_hz);
    const auto last = std::min(std::lround((center_hz + half_width_hz) / bin_hz), room);
    std::complex<double> coherent;
    std::complex<double> balanced;  // A spur has one side only.
    double power = 1e-300;
    // In stretches in which neither side passes through the spectrum's ends.
    for (std::ptrdiff_t offset = first; offset <= last;) {
      const std::ptrdiff_t upper = place_of(spectrum, bin + offset);
      const std::ptrdiff_t lower = place_of(spectrum, mirror - bin - offset);
      const std::ptrdiff_t count = std::min({last + 1 - offset, std::ssize(spectrum) - upper, lower + 1});
      const kernels::MirrorSums sums =
          kernels::sum_mirrored(spectrum.subspan(upper, count), &spectrum[lower]);
      coherent += sums.products;
      balanced += sums.balanced;
      power += sums.powers;
      offset += count;
    }
    // The data stream has too few bins to stand out by coherence, so there the sidebands' power counts.
    carrier.symmetry.push_back(holds_band() ? std::norm(coherent) / power : std::abs(coherent));
    // Symmetry alone favours the data stream's many faint harmonics over one strong beacon.
    constexpr double sure_symmetry = 10.0;
    carrier.sidebands.push_back(std::abs(balanced) * std::min(carrier.symmetry.back(), sure_symmetry));
  };
  for (const Band& band : bands_) {
    examine(band.subcarrier_hz, repeater_half_width_hz);
  }
  if (!holds_band()) {
    examine(stream_center_hz, stream_half_width_hz);
  }
  return carrier;
}

SARLUT_VECTORIZED std::optional<SarrDemodulator::Carrier> SarrDemodulator::find_carrier(
    std::span<const Sample> input, std::size_t middle) const {
  const std::size_t size = fft_.size();
  if (input.size() < size) {
    return std::nullopt;
  }
  middle = std::clamp(middle, size / 2, input.size() - size / 2);
  const Sample* segment = &input[middle - size / 2];
  float energy = 0.0F;
  kernels::run_energies(segment, size, {&energy, 1});
  if (energy <= 0.0F) {
    return std::nullopt;
  }
  thread_local AlignedVector<Sample> windowed;
  thread_local AlignedVector<Sample> spectrum;
  windowed.resize(size);
  spectrum.resize(size);
  kernels::weigh(reinterpret_cast<const float*>(segment), window_, 1.0F / std::sqrt(energy),
                 reinterpret_cast<float*>(windowed.data()));
  fft_.run(windowed.data(), spectrum.data());

  const auto edge = static_cast<std::ptrdiff_t>(size / 2) - 2;
  const auto bin_of = [&](double hz) {
    return std::clamp(std::lround(hz / sample_rate_hz_ * size), -edge, edge);
  };
  const std::ptrdiff_t first = bin_of(-carrier_search_hz);
  std::vector<float> power(bin_of(carrier_search_hz) - first + 1);
  const auto power_of = [](Sample bin) { return std::norm(bin); };
  const auto above_zero = std::transform(spectrum.end() + first, spectrum.end(), power.begin(), power_of);
  std::transform(spectrum.begin(), spectrum.begin() + (power.end() - above_zero), above_zero, power_of);

  std::optional<Carrier> best;
  const auto strength = [](const Carrier& carrier) { return std::ranges::max(carrier.symmetry); };
  for (std::size_t rival = 0; rival < rival_carriers; ++rival) {
    const float peak_power = greatest_power(power);
    const std::ptrdiff_t peak =
        std::ranges::find_if(power, [peak_power](float one) { return !(one < peak_power); }) - power.begin();
    std::fill(power.begin() + std::max<std::ptrdiff_t>(peak - 4, 0),
              power.begin() + std::min(peak + 5, std::ssize(power)), 0.0F);
    const bool clear =
        peak_power > least_carrier_to_floor * std::reduce(power.begin(), power.end()) / power.size();
    if (!clear && rival > 0) {
      break;
    }
    // A weaker peak must be clearly more symmetric than noise is, which scores about 2.
    Carrier carrier = examine_peak(spectrum, first + peak);
    carrier.clear = clear;
    carrier.middle = middle;
    if (!best || strength(carrier) > std::max(holds_band() ? 20.0 : 0.0, 3.0 * strength(*best))) {
      best = std::move(carrier);
    }
  }
  return best;
}

SarrDemodulator::RunSums SarrDemodulator::sum_runs(std::span<const Sample> input, std::size_t first_run,
                                                   std::size_t end_run, double carrier_hz) const {
  const double step = -carrier_hz / sample_rate_hz_;
  RunSums runs{std::vector(run_length_, Sample(1.0F)), std::vector(end_run - first_run, Sample(1.0F)), {}};
  mix(runs.oscillator, {0.0, step, 0.0}, runs.oscillator.data());
  mix(runs.turns, {0.0, step * run_length_, 0.0}, runs.turns.data());
  for (std::size_t run = first_run; run < end_run; ++run) {
    runs.sums.push_back(kernels::dot(&input[run * run_length_], runs.oscillator) *
                        runs.turns[run - first_run]);
  }
  return runs;
}

// At the right frequency, one run's sum has the phase of the last. The step is where that passes from the one
// frequency to the other (a cumulative sum's peak; Page, Biometrika 41, 1954).
std::size_t SarrDemodulator::find_step(std::span<const Sample> input, std::size_t first_run,
                                       std::size_t end_run, double before_hz, double after_hz) const {
  const std::vector<Sample> before = sum_runs(input, first_run, end_run, before_hz).sums;
  const std::vector<Sample> after = sum_runs(input, first_run, end_run, after_hz).sums;
  const auto agreement = [](const std::vector<Sample>& sums, std::size_t run) {
    return std::real(std::complex<double>(sums[run]) * std::complex<double>(std::conj(sums[run - 1])));
  };
  std::size_t best = 0;
  double lead = 0.0;
  double best_lead = 0.0;
  for (std::size_t run = 1; run < before.size(); ++run) {
    lead += agreement(before, run) - agreement(after, run);
    if (lead > best_lead) {
      best = run + 1;
      best_lead = lead;
    }
  }
  return first_run + best;
}

bool SarrDemodulator::take_stretch(std::span<const Sample> input, std::size_t first_run, std::size_t end_run,
                                   const Carrier& before, const Carrier& after, float* phases) const {
  const double change_hz = std::abs(after.frequency_hz - before.frequency_hz);
  if (change_hz < least_step_hz || !(before.clear || after.clear)) {
    const double mean_hz = (before.frequency_hz + after.frequency_hz) / 2.0;
    take_phase(input, first_run, end_run, change_hz < least_step_hz ? mean_hz : before.frequency_hz, phases);
    return false;
  }
  // The phase may jump too, so neither side is smoothed with the other.
  const std::size_t step = find_step(input, first_run, end_run, before.frequency_hz, after.frequency_hz);
  const std::size_t split = step * run_length_;
  take_phase(input.first(split), first_run, step, before.frequency_hz, phases);
  take_phase(input.subspan(split), 0, end_run - step, after.frequency_hz, phases + split);
  return before.clear && after.clear;
}

void SarrDemodulator::take_phase(std::span<const Sample> input, std::size_t first_run, std::size_t end_run,
                                 double carrier_hz, float* phases) const {
  if (first_run == end_run) {
    return;
  }
  const std::size_t low = first_run - std::min(first_run, smoothing_runs);
  const RunSums runs =
      sum_runs(input, low, std::min(end_run + smoothing_runs, input.size() / run_length_), carrier_hz);
  const std::vector<Sample>& sums = runs.sums;
  std::vector<float> energies(sums.size());
  kernels::run_energies(&input[low * run_length_], run_length_, energies);
  double carrier_energy = 0.0;
  for (const Sample sum : sums) {
    carrier_energy += std::norm(std::complex<double>(sum)) / run_length_;
  }
  const double energy = std::accumulate(energies.begin(), energies.end(), 0.0);
  const bool linear = carrier_energy < least_carrier_share_for_arctangent * energy;

  // What turns the carrier to 1 at the start of a run.
  const double amplitude = std::sqrt(carrier_energy / static_cast<double>(sums.size() * run_length_));
  const auto reference = [&](std::size_t run) {
    std::complex<double> mean;
    const std::size_t end = std::min(run + smoothing_runs, sums.size());
    for (std::size_t other = run - std::min(run, smoothing_runs); other < end; ++other) {
      const double distance = std::abs(static_cast<double>(other) + 0.5 - static_cast<double>(run));
      mean += std::complex<double>(sums[other]) * (smoothing_runs - distance);
    }
    return mean == 0.0 ? Sample{} : Sample(std::conj(mean) / (std::sqrt(std::norm(mean)) * amplitude));
  };
  Sample next = reference(first_run - low);
  for (std::size_t run = first_run; run < end_run; ++run) {
    const Sample now = std::exchange(next, reference(run - low + 1));
    const Sample turn = runs.turns[run - low];
    kernels::detect_phase(&input[run * run_length_], runs.oscillator, now * turn,
                          (next - now) * turn / static_cast<float>(run_length_), linear,
                          phases + run * run_length_);
  }
}

DownlinkLock SarrDemodulator::lock_of(std::vector<Carrier> carriers, std::int64_t first_input,
                                      bool stepped) const {
  std::ranges::sort(carriers, {}, &Carrier::frequency_hz);
  DownlinkLock lock{.carrier_offset_hz = carriers[carriers.size() / 2].frequency_hz, .stepped = stepped};
  const bool steady = std::ranges::adjacent_find(carriers, [](const Carrier& lower, const Carrier& higher) {
                        return higher.frequency_hz - lower.frequency_hz >= least_step_hz;
                      }) == carriers.end();
  if (stepped || !steady || !std::ranges::all_of(carriers, &Carrier::clear)) {
    return lock;
  }
  // Within a block the Doppler curve is straight, so the mean frequency is that at the mean time.
  double sum_hz = 0.0;
  double sum_inputs = 0.0;
  for (const Carrier& carrier : carriers) {
    sum_hz += carrier.frequency_hz;
    sum_inputs += static_cast<double>(carrier.middle);
  }
  const auto count = static_cast<double>(carriers.size());
  lock.carrier_offset_hz = sum_hz / count;
  lock.measured_at = (static_cast<double>(first_input) + sum_inputs / count) / static_cast<double>(factor_);
  return lock;
}

std::optional<DownlinkLock> SarrDemodulator::run(std::span<const Sample> input, std::int64_t first_input,
                                                 std::int64_t first_output, std::span<Sample> output,
                                                 PhaseMeans* stream) const {
  const std::size_t runs = input.size() / run_length_;
  thread_local AlignedVector<float> phases;
  phases.resize(runs * run_length_);

  std::vector<double> symmetry(bands_.size());
  std::vector<double> sidebands(bands_.size());
  std::vector<Carrier> carriers;
  const auto search_at = [&](std::size_t run) {
    auto carrier = find_carrier(input, run * run_length_);
    if (carrier) {
      carriers.push_back(*carrier);
      std::ranges::transform(symmetry, carrier->symmetry, symmetry.begin(), std::plus{});
      std::ranges::transform(sidebands, carrier->sidebands, sidebands.begin(), std::plus{});
    }
    return carrier;
  };
  const std::size_t stretches = std::max<std::size_t>(runs / runs_per_search, 1);
  bool stepped = false;
  std::optional<Carrier> after = search_at(0);
  for (std::size_t stretch = 0; stretch < stretches; ++stretch) {
    const std::size_t first = stretch * runs / stretches;
    const std::size_t end = (stretch + 1) * runs / stretches;
    const std::optional<Carrier> before = std::exchange(after, search_at(end));
    if (before || after) {
      stepped |=
          take_stretch(input, first, end, before ? *before : *after, after ? *after : *before, phases.data());
    } else {
      std::fill(phases.begin() + first * run_length_, phases.begin() + end * run_length_, 0.0F);
    }
  }
  if (stream != nullptr) {
    const auto factor = static_cast<std::int64_t>(factor_);
    *stream =
        mean_phases(phases, first_input, first_output * factor, (first_output + std::ssize(output)) * factor,
                    static_cast<std::int64_t>(stream_factor_));
  }
  if (carriers.empty() || !holds_band()) {
    std::ranges::fill(output, Sample{});
    return carriers.empty() ? std::nullopt : std::optional(lock_of(carriers, first_input, stepped));
  }

  const Band& band = bands_[std::ranges::max_element(sidebands) - sidebands.begin()];
  band.decimator.run({SampleFormat::float32, true, std::as_bytes(std::span(phases)), first_input},
                     first_output, output);
  DownlinkLock lock = lock_of(carriers, first_input, stepped);
  lock.subcarrier_hz = band.subcarrier_hz;
  lock.symmetry = std::ranges::max(symmetry) / carriers.size();
  lock.sideband_strength = std::ranges::max(sidebands) / carriers.size();
  return lock;
}

}  // namespace sarlut::dsp
