#include "dsp/biphase/burst_model.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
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
constexpr std::ptrdiff_t step_row_length = 4 * edge_reach + 1;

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

/// The same by rows, so that the values one sample apart lie side by side.
const std::vector<float>& step_rows() {
  static const std::vector<float> rows = [] {
    std::vector<float> values(step_oversampling * step_row_length);
    for (std::size_t index = 0; index < step_response().size(); ++index) {
      values[index % step_oversampling * step_row_length + index / step_oversampling] =
          step_response()[index];
    }
    return values;
  }();
  return rows;
}

/// What a filtered ramp of the phase adds to an instant step, for edges at several parts of a sample.
class EdgeShape {
 public:
  [[gnu::always_inline]] EdgeShape(double from_rad, double to_rad, double ramp) {
    constexpr int pieces = 6;
    const std::complex<double> start = std::polar(1.0, from_rad);
    const std::complex<double> turn = std::polar(1.0, (to_rad - from_rad) / pieces);
    std::complex<double> reached = start;
    for (int piece = 0; piece < pieces; ++piece, reached *= turn) {
      const double first = step_reach - edge_reach + 1.0 - ramp * ((piece + 0.5) / pieces - 0.5);
      add_step(Sample(reached * turn - reached), first * step_oversampling);
    }
    const Sample whole(reached - start);
    for (Row& row : rows_) {
      for (std::ptrdiff_t tap = edge_reach; tap < edge_length; ++tap) {
        row[2 * tap] -= whole.real();
        row[2 * tap + 1] -= whole.imag();
      }
    }
  }

  /// The instant step is taken to come after sample `floor(position)`.
  [[gnu::always_inline]] void add_to(std::span<Sample> samples, double position, bool conjugate) const {
    const auto before = static_cast<std::ptrdiff_t>(position);
    if (before < edge_reach || before + edge_reach >= std::ssize(samples)) {
      return;
    }
    const double phase = (position - static_cast<double>(before)) * edge_phases;
    const auto row = static_cast<std::ptrdiff_t>(phase);
    const auto fraction = static_cast<float>(phase - static_cast<double>(row));
    const Row& signs = part_signs[conjugate ? 1 : 0];
    auto* __restrict parts = reinterpret_cast<float*>(&samples[before - edge_reach + 1]);
    for (std::size_t part = 0; part < signs.size(); ++part) {
      parts[part] += signs[part] * (rows_[row][part] + (rows_[row + 1][part] - rows_[row][part]) * fraction);
    }
  }

 private:
  /// Real and imaginary parts in turns.
  using Row = std::array<float, 2 * edge_length>;

  static constexpr std::array<Row, 2> part_signs = [] {
    std::array<Row, 2> signs{};
    for (std::size_t part = 0; part < signs[0].size(); ++part) {
      signs[0][part] = 1.0F;
      signs[1][part] = part % 2 == 0 ? 1.0F : -1.0F;
    }
    return signs;
  }();

  [[gnu::always_inline]] void add_step(Sample change, double position) {
    const auto whole = static_cast<std::ptrdiff_t>(position);
    const auto fraction = static_cast<float>(position - static_cast<double>(whole));
    const float* const table = step_rows().data();
    const auto from = [table](std::ptrdiff_t index) {
      return table + index % step_oversampling * step_row_length + index / step_oversampling;
    };
    for (std::ptrdiff_t row = 0; row <= edge_phases; ++row) {
      const float* lower = from(whole - row * (step_oversampling / edge_phases));
      const float* upper = from(whole - row * (step_oversampling / edge_phases) + 1);
      for (std::ptrdiff_t tap = 0; tap < edge_length; ++tap) {
        const float response = lower[tap] + (upper[tap] - lower[tap]) * fraction;
        rows_[row][2 * tap] += change.real() * response;
        rows_[row][2 * tap + 1] += change.imag() * response;
      }
    }
  }

  std::array<Row, edge_phases + 1> rows_{};
};

/// Writes whole vectors, and so a few samples too many where there is room for them.
[[gnu::always_inline]] inline void fill_at_least(std::span<Sample> samples, std::ptrdiff_t first,
                                                 std::ptrdiff_t end, Sample value) {
  constexpr std::ptrdiff_t step = 24;
  const auto bits = std::bit_cast<std::uint64_t>(value);
  for (; first < end && first + step <= std::ssize(samples); first += step) {
    for (std::ptrdiff_t index = first; index < first + step; ++index) {
      std::memcpy(static_cast<void*>(&samples[index]), &bits, sizeof bits);
    }
  }
  std::fill(samples.begin() + first, samples.begin() + std::max(first, end), value);
}

}  // namespace

SARLUT_VECTORIZED void render(std::span<const std::uint8_t> bits, const Modulation& modulation,
                              std::span<Sample> samples) {
  const double deviation = modulation.deviation_rad;
  const auto leads = [bits](int half) { return (bits[half / 2] != 0) == (half % 2 == 0); };
  const auto edge = [&](int half) { return modulation.clock.at(half / 2.0); };
  const auto after = [&](int half) {
    return std::clamp<std::ptrdiff_t>(static_cast<std::ptrdiff_t>(edge(half)) + 1, 0, std::ssize(samples));
  };
  const auto halves = static_cast<int>(2 * bits.size());

  const Sample leading(std::polar(1.0, deviation));
  const std::array levels{std::conj(leading), leading};
  std::vector<int> steps(halves);
  std::size_t step_count = 0;
  fill_at_least(samples, 0, after(0), 1.0F);
  for (int half = 0; half < halves; ++half) {
    fill_at_least(samples, after(half), half + 1 < halves ? after(half + 1) : std::ssize(samples),
                  levels[leads(half) ? 1 : 0]);
    steps[step_count] = half;
    step_count += half > 0 && leads(half) != leads(half - 1) ? 1 : 0;
  }

  EdgeShape(0.0, deviation, modulation.ramp).add_to(samples, edge(0), !leads(0));
  const EdgeShape rising(-deviation, deviation, modulation.ramp);
  // Neighbours overlap, and a load of what was just stored would wait. So every other edge comes first.
  for (const std::size_t first : {0, 1}) {
    for (std::size_t step = first; step < step_count; step += 2) {
      rising.add_to(samples, edge(steps[step]), !leads(steps[step]));
    }
  }
}

}  // namespace sarlut::dsp::biphase
