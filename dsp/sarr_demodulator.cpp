#include "dsp/sarr_demodulator.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "dsp/kernels.hpp"
#include "dsp/oscillator.hpp"
#include "dsp/windows.hpp"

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
constexpr std::size_t smoothing_runs = 4;  // On either side.
constexpr float least_carrier_to_floor = 25.0F;
constexpr std::size_t rival_carriers = 3;
/// Below this share of the power in the carrier, the clicks of an arctangent cost more than it gains.
constexpr float least_carrier_share_for_arctangent = 0.48F;

Sample bin_at(std::span<const Sample> spectrum, std::ptrdiff_t bin) {
  return spectrum[bin < 0 ? bin + std::ssize(spectrum) : bin];
}

/// Of the runs of `length` inputs that begin from `from` to `until`.
PhaseMeans mean_phases(std::span<const Sample> phases, std::int64_t first_input, std::int64_t from,
                       std::int64_t until, std::int64_t length) {
  PhaseMeans means{(from + length - 1) / length};
  means.values.resize((until + length - 1) / length - means.first);
  std::int64_t start = means.first * length - first_input;
  for (float& mean : means.values) {
    std::array<float, 4> sums{};  // Several, so that no addition waits for the one before.
    const std::int64_t end = std::min(start + length, std::ssize(phases));
    std::int64_t index = std::max<std::int64_t>(start, 0);
    for (; index + 4 <= end; index += 4) {
      sums = {sums[0] + phases[index].real(), sums[1] + phases[index + 1].real(),
              sums[2] + phases[index + 2].real(), sums[3] + phases[index + 3].real()};
    }
    for (; index < end; ++index) {
      sums[0] += phases[index].real();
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
  const double below = std::abs(bin_at(spectrum, bin - 1));
  const double above = std::abs(bin_at(spectrum, bin + 1));
  // Exact for a Hann window (Grandke, IEEE Trans. IM-32, 1983).
  const double peak = bin + 2.0 * (above - below) / (below + 2.0 * std::abs(bin_at(spectrum, bin)) + above);
  const double bin_hz = sample_rate_hz_ / static_cast<double>(spectrum.size());
  const auto mirror = std::lround(2.0 * peak);
  const std::ptrdiff_t room = std::ssize(spectrum) / 2 - std::abs(bin) - 2;

  Carrier carrier{peak * bin_hz, {}};
  const auto examine = [&](double center_hz, double half_width_hz) {
    const auto first = std::lround((center_hz - half_width_hz) / bin_hz);
    const auto last = std::min(std::lround((center_hz + half_width_hz) / bin_hz), room);
    std::complex<double> coherent;
    double power = 1e-300;
    for (std::ptrdiff_t offset = first; offset <= last; ++offset) {
      const std::complex<double> product(bin_at(spectrum, bin + offset) *
                                         bin_at(spectrum, mirror - bin - offset));
      coherent += product;
      power += std::norm(product);
    }
    carrier.symmetry.push_back(std::norm(coherent) / power);
  };
  for (const Band& band : bands_) {
    examine(band.subcarrier_hz, repeater_half_width_hz);
  }
  if (!holds_band()) {
    examine(stream_center_hz, stream_half_width_hz);
  }
  return carrier;
}

std::optional<SarrDemodulator::Carrier> SarrDemodulator::find_carrier(std::span<const Sample> input,
                                                                      std::size_t middle) const {
  const std::size_t size = fft_.size();
  if (input.size() < size) {
    return std::nullopt;
  }
  const Sample* segment = &input[std::clamp(middle, size / 2, input.size() - size / 2) - size / 2];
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
  for (std::ptrdiff_t index = 0; index < std::ssize(power); ++index) {
    power[index] = std::norm(bin_at(spectrum, first + index));
  }

  std::optional<Carrier> best;
  const auto strength = [](const Carrier& carrier) { return std::ranges::max(carrier.symmetry); };
  for (std::size_t rival = 0; rival < rival_carriers; ++rival) {
    const std::ptrdiff_t peak = std::ranges::max_element(power) - power.begin();
    const float peak_power = power[peak];
    std::fill(power.begin() + std::max<std::ptrdiff_t>(peak - 4, 0),
              power.begin() + std::min(peak + 5, std::ssize(power)), 0.0F);
    if (peak_power <= least_carrier_to_floor * std::reduce(power.begin(), power.end()) / power.size() &&
        rival > 0) {
      break;
    }
    // A weaker peak must be clearly more symmetric than noise is, which scores about 2.
    Carrier carrier = examine_peak(spectrum, first + peak);
    if (!best || strength(carrier) > std::max(20.0, 3.0 * strength(*best))) {
      best = std::move(carrier);
    }
  }
  return best;
}

void SarrDemodulator::take_phase(std::span<const Sample> input, std::size_t first_run, std::size_t end_run,
                                 double carrier_hz, Sample* phases) const {
  const double step = -carrier_hz / sample_rate_hz_;
  std::vector<Sample> oscillator(run_length_, Sample(1.0F));
  mix(oscillator, {0.0, step, 0.0}, oscillator.data());

  const std::size_t low = first_run - std::min(first_run, smoothing_runs);
  std::vector<Sample> turns(std::min(end_run + smoothing_runs, input.size() / run_length_) - low,
                            Sample(1.0F));
  mix(turns, {0.0, step * run_length_, 0.0}, turns.data());
  std::vector<Sample> sums;
  for (std::size_t run = 0; run < turns.size(); ++run) {
    sums.push_back(kernels::dot(&input[(low + run) * run_length_], oscillator) * turns[run]);
  }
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
    const Sample turn = turns[run - low];
    kernels::detect_phase(&input[run * run_length_], oscillator, now * turn,
                          (next - now) * turn / static_cast<float>(run_length_), linear,
                          phases + run * run_length_);
  }
}

std::optional<DownlinkLock> SarrDemodulator::run(std::span<const Sample> input, std::int64_t first_input,
                                                 std::int64_t first_output, std::span<Sample> output,
                                                 PhaseMeans* stream) const {
  const std::size_t runs = input.size() / run_length_;
  thread_local AlignedVector<Sample> phases;
  phases.resize(runs * run_length_);

  std::vector<double> symmetry(bands_.size());
  std::vector<double> carriers_hz;
  for (std::size_t first = 0; first < runs; first += runs_per_search) {
    const std::size_t end = std::min(first + runs_per_search, runs);
    const auto carrier = find_carrier(input, (first + end) * run_length_ / 2);
    if (!carrier) {
      std::fill(phases.begin() + first * run_length_, phases.begin() + end * run_length_, Sample{});
      continue;
    }
    take_phase(input, first, end, carrier->frequency_hz, phases.data());
    carriers_hz.push_back(carrier->frequency_hz);
    std::ranges::transform(symmetry, carrier->symmetry, symmetry.begin(), std::plus{});
  }
  if (stream != nullptr) {
    const auto factor = static_cast<std::int64_t>(factor_);
    *stream =
        mean_phases(phases, first_input, first_output * factor, (first_output + std::ssize(output)) * factor,
                    static_cast<std::int64_t>(stream_factor_));
  }
  if (carriers_hz.empty() || !holds_band()) {
    std::ranges::fill(output, Sample{});
    return std::nullopt;
  }

  const Band& band = bands_[std::ranges::max_element(symmetry) - symmetry.begin()];
  band.decimator.run({SampleFormat::float32, false, std::as_bytes(std::span(phases)), first_input},
                     first_output, output);
  std::ranges::sort(carriers_hz);
  return DownlinkLock{carriers_hz[carriers_hz.size() / 2], band.subcarrier_hz};
}

}  // namespace sarlut::dsp
