#include "dsp/biphase/burst_model.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <vector>

#include "dsp/biphase/bit_timing.hpp"
#include "dsp/core/spectrogram.hpp"
#include "dsp/core/vectorized.hpp"

namespace sarlut::dsp::biphase {
namespace {

constexpr std::ptrdiff_t edge_reach = 10;  // Samples on either side.
constexpr std::ptrdiff_t edge_length = 2 * edge_reach;
constexpr std::ptrdiff_t edge_phases = 8;
constexpr int step_oversampling = 64;
constexpr double step_reach = 2.0 * edge_reach;

/// The response of a snippet's raised-cosine filter to a unit step, from `-step_reach` on.
const std::vector<float>& step_response() {
  static const std::vector<float> table = [] {
    constexpr double pi = std::numbers::pi;
    constexpr double cutoff = (Spectrogram::snippet_flat_share + 0.5) / 2.0;
    constexpr double fall = 0.5 - Spectrogram::snippet_flat_share;
    std::vector<float> sums{0.0F};
    double sum = 0.0;
    for (int index = 0; index < 2 * step_reach * step_oversampling; ++index) {
      // Half-way points, which also avoids the formula's removable poles.
      const double time = (index + 0.5) / step_oversampling - step_reach;
      sum += std::sin(2.0 * pi * cutoff * time) / (pi * time) * std::cos(pi * fall * time) /
             (1.0 - 4.0 * fall * fall * time * time) / step_oversampling;
      sums.push_back(static_cast<float>(sum));
    }
    return sums;
  }();
  return table;
}

/// What a filtered ramp of the phase adds to an instant step, for edges at several parts of a sample.
class EdgeShape {
 public:
  EdgeShape(double from_rad, double to_rad, double ramp) {
    constexpr int pieces = 6;
    const Sample whole(std::polar(1.0, to_rad) - std::polar(1.0, from_rad));
    for (int piece = 0; piece < pieces; ++piece) {
      const auto at = [&](int part) {
        return std::polar(1.0, std::lerp(from_rad, to_rad, 1.0 * part / pieces));
      };
      const Sample change(at(piece + 1) - at(piece));
      const double first = step_reach - edge_reach + 1.0 - ramp * ((piece + 0.5) / pieces - 0.5);
      add_step(change, first * step_oversampling);
    }
    for (auto& row : rows_) {
      std::for_each(row.begin() + edge_reach, row.end(), [whole](Sample& value) { value -= whole; });
    }
  }

  /// The instant step is taken to come after sample `floor(position)`.
  void add_to(std::span<Sample> samples, double position, bool conjugate) const {
    const auto before = static_cast<std::ptrdiff_t>(position);
    if (before < edge_reach || before + edge_reach >= std::ssize(samples)) {
      return;
    }
    const double phase = (position - static_cast<double>(before)) * edge_phases;
    const auto row = static_cast<std::size_t>(phase);
    const auto fraction = static_cast<float>(phase - static_cast<double>(row));
    const float sign = conjugate ? -1.0F : 1.0F;
    Sample* first = &samples[before - edge_reach + 1];
    for (std::ptrdiff_t tap = 0; tap < edge_length; ++tap) {
      const Sample value = rows_[row][tap] * (1.0F - fraction) + rows_[row + 1][tap] * fraction;
      first[tap] += Sample(value.real(), sign * value.imag());
    }
  }

 private:
  void add_step(Sample change, double position) {
    const auto whole = static_cast<std::ptrdiff_t>(position);
    const auto fraction = static_cast<float>(position - static_cast<double>(whole));
    for (std::ptrdiff_t row = 0; row <= edge_phases; ++row) {
      const float* response = &step_response()[whole - row * (step_oversampling / edge_phases)];
      for (Sample& value : rows_[row]) {
        value += change * (response[0] + (response[1] - response[0]) * fraction);
        response += step_oversampling;
      }
    }
  }

  std::array<std::array<Sample, edge_length>, edge_phases + 1> rows_{};
};

}  // namespace

SARLUT_VECTORIZED void render(std::span<const std::uint8_t> bits, const Modulation& modulation,
                              std::span<Sample> samples) {
  const double deviation = modulation.deviation_rad;
  const auto leads = [bits](std::size_t half) { return (bits[half / 2] != 0) == (half % 2 == 0); };
  const auto edge = [&](std::size_t half) { return modulation.clock.at(static_cast<double>(half) / 2.0); };
  const auto after = [&](std::size_t half) {
    return samples.begin() +
           std::clamp<std::ptrdiff_t>(static_cast<std::ptrdiff_t>(edge(half)) + 1, 0, std::ssize(samples));
  };
  const std::size_t halves = 2 * bits.size();

  const Sample leading(std::polar(1.0, deviation));
  std::fill(samples.begin(), after(0), Sample(1.0F));
  for (std::size_t half = 0; half < halves; ++half) {
    std::fill(after(half), half + 1 < halves ? after(half + 1) : samples.end(),
              leads(half) ? leading : std::conj(leading));
  }

  EdgeShape(0.0, deviation, modulation.ramp).add_to(samples, edge(0), !leads(0));
  const EdgeShape rising(-deviation, deviation, modulation.ramp);
  for (std::size_t half = 1; half < halves; ++half) {
    if (leads(half) != leads(half - 1)) {
      rising.add_to(samples, edge(half), !leads(half));
    }
  }
}

}  // namespace sarlut::dsp::biphase
