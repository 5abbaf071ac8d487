#include "dsp/signal_check/spectrum.hpp"

#include <cmath>

#include <numeric>
#include "dsp/core/fft.hpp"
#include "dsp/core/statistics.hpp"
#include "dsp/core/windows.hpp"

namespace sarlut::dsp::signal_check {
namespace {

constexpr double resolution_hz = 100.0;
/// A Hann window passes the noise of 1.5 bins.
constexpr double spectrum_frame_s = 1.5 / resolution_hz;

/// Powers of single frames at chosen bins. Frames are padded, so that a line between bins loses only 0.1 dB.
class FrameSpectra {
 public:
  explicit FrameSpectra(const Stretch& stretch)
      : stretch_(stretch),
        window_(hann_pairs(std::llround(spectrum_frame_s * stretch.rate_hz))),
        input_(next_fast_size(2 * window_.size())),
        output_(input_.size()) {}

  [[nodiscard]] double bin_hz() const { return stretch_.rate_hz / static_cast<double>(input_.size()); }

  /// Adds a power to each bin's list for every frame between two times.
  void add(double from_s, double until_s, std::ptrdiff_t first_bin, std::vector<std::vector<float>>& bins) {
    const std::ptrdiff_t length = std::ssize(window_) / 2;
    const auto end =
        std::min<std::ptrdiff_t>(std::llround(until_s * stretch_.rate_hz), std::ssize(stretch_.samples));
    for (auto first = std::max(std::llround(from_s * stretch_.rate_hz), 0LL); first + length <= end;
         first += length / 2) {
      for (std::ptrdiff_t index = 0; index < length; ++index) {
        input_[index] = stretch_.samples[first + index] * window_[2 * index];
      }
      Fft(input_.size(), Fft::Direction::forward).run(input_.data(), output_.data());
      for (std::ptrdiff_t bin = 0; bin < std::ssize(bins); ++bin) {
        bins[bin].push_back(
            std::norm(output_[(first_bin + bin + std::ssize(output_)) % std::ssize(output_)]));
      }
    }
  }

 private:
  const Stretch& stretch_;
  AlignedVector<float> window_;
  AlignedVector<Sample> input_;
  AlignedVector<Sample> output_;
};

double mean_of(std::span<const float> values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

/// The mean of a bin's powers, without those of other bursts.
double quiet_mean(std::vector<float>& powers) {
  const float limit = 10.0F * median(powers);
  std::erase_if(powers, [limit](float power) { return power > limit; });
  return mean_of(powers);
}

}  // namespace

BurstSpectrum::BurstSpectrum(const Stretch& stretch, const Burst& burst, double reach_hz) {
  constexpr double guard_s = 0.03;
  constexpr double least_quiet_frames = 10;
  FrameSpectra spectra(stretch);
  const auto first_bin =
      std::llround(std::max(burst.carrier_hz - reach_hz, stretch.low_hz) / spectra.bin_hz());
  const auto last_bin =
      std::llround(std::min(burst.carrier_hz + reach_hz, stretch.high_hz) / spectra.bin_hz());
  std::vector<std::vector<float>> loud(last_bin - first_bin + 1);
  std::vector<std::vector<float>> quiet(loud.size());
  spectra.add(burst.modulated_s, burst.end_s, first_bin, loud);
  spectra.add(burst.start_s - 1.0, burst.start_s - guard_s, first_bin, quiet);
  spectra.add(burst.end_s + guard_s, burst.end_s + 1.0, first_bin, quiet);
  frames_ = static_cast<double>(loud.front().size());
  quiet_frames_ = static_cast<double>(quiet.front().size());

  double total = 0.0;
  for (std::ptrdiff_t bin = 0; bin < std::ssize(loud); ++bin) {
    offsets_hz_.push_back(static_cast<double>(first_bin + bin) * spectra.bin_hz() - burst.carrier_hz);
    total += powers_.emplace_back(mean_of(loud[bin]));
    total -= quiet_frames_ >= least_quiet_frames ? noise_.emplace_back(quiet_mean(quiet[bin])) : 0.0;
  }
  total = std::max(total * spectra.bin_hz() / resolution_hz, 1e-30);
  for (std::vector<double>* shares : {&powers_, &noise_}) {
    std::ranges::transform(*shares, shares->begin(), [total](double power) { return power / total; });
  }
}

std::optional<Estimate> BurstSpectrum::strongest(double from_hz, double until_hz, double image_hz) const {
  constexpr double image_reach_hz = 2e3;
  // Of some thousand bins, noise alone takes one to 4 sigma.
  constexpr double telling_sigmas = 6.0;
  std::optional<Estimate> found;
  for (std::size_t bin = 0; bin < powers_.size(); ++bin) {
    if (std::abs(offsets_hz_[bin]) < from_hz || std::abs(offsets_hz_[bin]) >= until_hz) {
      continue;
    }
    const double noise = noise_.empty() ? 0.0 : noise_[bin];
    const double excess = std::max(powers_[bin] - noise, 0.0);
    const double noise_variance = noise * noise * (1.0 / frames_ + 1.0 / std::max(quiet_frames_, 1.0));
    const Estimate here =
        Estimate::with_sigma(excess, std::sqrt(noise_variance + 2.0 * noise * excess / frames_))
            .widened(0.04 * excess);
    const bool is_the_beacons = !noise_.empty() && excess > telling_sigmas * std::sqrt(noise_variance) &&
                                std::abs(offsets_hz_[bin] - image_hz) > image_reach_hz;
    const Estimate before = found.value_or(Estimate{});
    found = {std::max(before.value, here.value), std::max(before.least, is_the_beacons ? here.least : 0.0),
             std::max(before.most, here.most)};
  }
  return found;
}

std::vector<Point> BurstSpectrum::peaks_db(const std::vector<double>& powers) const {
  const std::size_t step = powers.size() / 900 + 1;
  std::vector<Point> points;
  for (std::size_t first = 0; first + step <= powers.size(); first += step) {
    const double peak = std::ranges::max(std::span(powers).subspan(first, step));
    points.push_back({offsets_hz_[first + step / 2], 10.0 * std::log10(std::max(peak, 1e-15))});
  }
  return points;
}

}  // namespace sarlut::dsp::signal_check
