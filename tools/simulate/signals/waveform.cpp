#include "tools/simulate/signals/waveform.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "tools/simulate/signals/oscillator.hpp"

namespace sarlut::simulate {
namespace {

using std::numbers::pi;

// The low-pass filter that shapes the edges, with time in periods of the frequency where its stop band
// begins.
constexpr double filter_cutoff = 0.85;
constexpr int filter_reach = 9;
constexpr int points_per_period = 32;

/// Linear between the points of `table`, and level beyond its ends.
template <class Value>
Value interpolated(const std::vector<Value>& table, double position) {
  position = std::clamp(position, 0.0, table.size() - 1.0);
  const std::size_t index = std::min(static_cast<std::size_t>(position), table.size() - 2);
  return table[index] + (table[index + 1] - table[index]) * static_cast<float>(position - index);
}

/// The step response of a Blackman-windowed sinc.
std::vector<float> make_filtered_step() {
  std::vector<double> sums{0.0};
  for (int point = -filter_reach * points_per_period; point < filter_reach * points_per_period; ++point) {
    const double t = (point + 0.5) / points_per_period;
    const double angle = pi * t / filter_reach;
    const double window = 0.42 + 0.5 * std::cos(angle) + 0.08 * std::cos(2 * angle);
    sums.push_back(sums.back() + window * std::sin(2 * pi * filter_cutoff * t) / t);
  }
  std::vector<float> step(sums.size());
  std::transform(sums.begin(), sums.end(), step.begin(), [&](double sum) { return sum / sums.back(); });
  return step;
}

/// How the envelope changes while its phase runs straight from one value to another, after the filter.
class PhaseEdge {
 public:
  PhaseEdge(double from_rad, double to_rad, double ramp_s, double stop_band_hz)
      : points_per_s_(points_per_period * stop_band_hz) {
    static const std::vector<float> step = make_filtered_step();
    const double ramp_points = ramp_s * points_per_s_;
    middle_ = filter_reach * points_per_period + static_cast<int>(std::ceil(ramp_points / 2));
    change_.resize(2 * middle_ + 1);
    const int stairs = 8 + static_cast<int>(ramp_points / 8);
    const auto level = [&](int stair) {
      return std::polar(1.0, std::lerp(from_rad, to_rad, 1.0 * stair / stairs));
    };
    for (int stair = 0; stair < stairs; ++stair) {
      const dsp::Sample rise(level(stair + 1) - level(stair));
      const double delay =
          middle_ - filter_reach * points_per_period + ramp_points * ((stair + 0.5) / stairs - 0.5);
      for (std::size_t point = 0; point < change_.size(); ++point) {
        change_[point] += rise * interpolated(step, point - delay);
      }
    }
  }

  [[nodiscard]] double reach_s() const { return middle_ / points_per_s_; }

  /// What the filter and the ramp add to an abrupt edge, `offset_s` after its middle.
  [[nodiscard]] dsp::Sample excess(double offset_s, bool after) const {
    return interpolated(change_, middle_ + offset_s * points_per_s_) -
           (after ? change_.back() : dsp::Sample{});
  }

 private:
  double points_per_s_;
  int middle_ = 0;
  std::vector<dsp::Sample> change_;
};

/// Stays inside the recording where that leaves the burst room, and never passes its Nyquist width.
double stop_band_hz(const BurstWaveform& burst, double sample_rate_hz) {
  const double nyquist_hz = sample_rate_hz / 2;
  return std::min(nyquist_hz, std::clamp(nyquist_hz - std::abs(burst.frequency_hz), 6e3, 25e3));
}

/// A burst's complex envelope, one piece at a time.
class Envelope {
 public:
  Envelope(const BurstWaveform& burst, double sample_rate_hz)
      : burst_(burst),
        sample_rate_hz_(sample_rate_hz),
        first_edge_(0.0, level_rad(advanced(0)), burst.rise_time_s / 0.8,
                    stop_band_hz(burst, sample_rate_hz)),
        rising_edge_(level_rad(false), level_rad(true), burst.rise_time_s / 0.8,
                     stop_band_hz(burst, sample_rate_hz)),
        falling_edge_(level_rad(true), level_rad(false), burst.fall_time_s.value_or(burst.rise_time_s) / 0.8,
                      stop_band_hz(burst, sample_rate_hz)) {}

  [[nodiscard]] std::span<const dsp::Sample> render(std::int64_t first_index, std::int64_t count) {
    first_index_ = first_index;
    values_.assign(count, 1.0F);
    fill_levels();
    shape_edges();
    key(burst_.start_s(), 1.0);
    key(burst_.end_s() - BurstWaveform::keying_s, -1.0);
    return values_;
  }

 private:
  [[nodiscard]] std::size_t half_bits() const { return 2 * burst_.bits.size(); }
  [[nodiscard]] bool advanced(std::size_t half) const {
    return burst_.bits.empty() || (burst_.bits[half / 2] != 0) == (half % 2 == 0);
  }
  [[nodiscard]] double level_rad(bool is_advanced) const {
    return (is_advanced ? burst_.deviation_rad : -burst_.deviation_rad) + burst_.deviation_offset_rad;
  }
  [[nodiscard]] double edge_s(std::size_t half) const {
    const double lead = half == 0 ? 0.0 : (advanced(half) ? burst_.asymmetry : -burst_.asymmetry) / 2;
    return burst_.first_bit_s() + (half - lead) / (2 * burst_.bit_rate_hz);
  }
  [[nodiscard]] double time_at(std::int64_t place) const { return (first_index_ + place) / sample_rate_hz_; }

  /// The first place in the piece that is not before `time_s`.
  [[nodiscard]] std::int64_t place_of(double time_s) const {
    return std::clamp<std::int64_t>(std::llround(std::ceil(time_s * sample_rate_hz_)) - first_index_, 0,
                                    std::ssize(values_));
  }

  void fill_levels() {
    for (std::size_t half = 0; half < half_bits(); ++half) {
      const double end_s = half + 1 < half_bits() ? edge_s(half + 1) : burst_.end_s() + 1.0;
      std::fill(values_.begin() + place_of(edge_s(half)), values_.begin() + place_of(end_s),
                dsp::Sample(std::polar(1.0, level_rad(advanced(half)))));
    }
  }

  void shape_edges() {
    for (std::size_t half = 0; half < half_bits(); ++half) {
      if (half > 0 && advanced(half) == advanced(half - 1)) {
        continue;
      }
      const PhaseEdge& later_edge = advanced(half) ? rising_edge_ : falling_edge_;
      const PhaseEdge& edge = half == 0 ? first_edge_ : later_edge;
      const double middle_s = edge_s(half);
      const std::int64_t middle = place_of(middle_s);
      const std::int64_t end = place_of(middle_s + edge.reach_s());
      for (std::int64_t place = place_of(middle_s - edge.reach_s()); place < end; ++place) {
        values_[place] += edge.excess(time_at(place) - middle_s, place >= middle);
      }
    }
  }

  /// A raised cosine, upward for a `direction` of 1.
  void key(double start_s, double direction) {
    const std::int64_t end = place_of(start_s + BurstWaveform::keying_s);
    for (std::int64_t place = place_of(start_s); place < end; ++place) {
      const double angle = pi * (time_at(place) - start_s) / BurstWaveform::keying_s;
      values_[place] *= static_cast<float>(0.5 - 0.5 * direction * std::cos(angle));
    }
  }

  const BurstWaveform& burst_;
  double sample_rate_hz_;
  PhaseEdge first_edge_;
  PhaseEdge rising_edge_;
  PhaseEdge falling_edge_;
  std::int64_t first_index_ = 0;
  std::vector<dsp::Sample> values_;
};

void add_on_carrier(std::span<dsp::Sample> samples, double first_index, double sample_period_s,
                    std::span<const dsp::Sample> envelope, const Oscillator carrier, float amplitude) {
  const int count = static_cast<int>(envelope.size());
  for (int place = 0; place < count; ++place) {
    // Written out, since std::complex's product checks for NaN and does not vectorise.
    const dsp::Sample turn = unit_phasor(carrier.turns_at((first_index + place) * sample_period_s));
    const float real = amplitude * envelope[place].real();
    const float imag = amplitude * envelope[place].imag();
    samples[place] = {samples[place].real() + (real * turn.real() - imag * turn.imag()),
                      samples[place].imag() + (real * turn.imag() + imag * turn.real())};
  }
}

}  // namespace

void add_burst(std::span<dsp::Sample> samples, std::int64_t first_index, double sample_rate_hz,
               const BurstWaveform& burst) {
  const auto index_at = [&](double time_s) {
    return std::clamp<std::int64_t>(std::llround(std::ceil(time_s * sample_rate_hz)), first_index,
                                    first_index + std::ssize(samples));
  };
  const std::int64_t begin = index_at(burst.start_s());
  const std::int64_t end = index_at(burst.end_s());
  if (begin >= end) {
    return;
  }
  constexpr std::int64_t piece = 16384;
  const Oscillator carrier{burst.time_s, burst.phase_rad / (2 * pi), burst.frequency_hz,
                           burst.frequency_rate_hz_per_s, burst.frequency_curvature_hz_per_s2};
  Envelope envelope(burst, sample_rate_hz);
  for (std::int64_t index = begin; index < end; index += piece) {
    add_on_carrier(samples.subspan(index - first_index), static_cast<double>(index), 1.0 / sample_rate_hz,
                   envelope.render(index, std::min(piece, end - index)), carrier,
                   static_cast<float>(burst.amplitude));
  }
}

std::vector<float> discriminator_audio(std::span<const BurstWaveform> bursts, const AudioOptions& options) {
  const double rate_hz = options.sample_rate_hz;
  std::vector<float> audio(static_cast<std::size_t>(options.duration_s * rate_hz));
  std::vector<dsp::Sample> received(audio.size() + 1);
  if (options.cn0_dbhz) {
    fill_noise(received, 0, options.seed,
               static_cast<float>(1.0 / amplitude_for_cn0(*options.cn0_dbhz, rate_hz)));
  }
  for (BurstWaveform burst : bursts) {
    burst.time_s += 0.5 / rate_hz;  // Each audio sample lies midway between the two that it compares.
    add_burst(received, 0, rate_hz, burst);
  }
  const double memory = options.deemphasis_s > 0.0 ? std::exp(-1.0 / (options.deemphasis_s * rate_hz)) : 0.0;
  double level = 0.0;
  for (std::size_t index = 0; index < audio.size(); ++index) {
    const dsp::Sample turn = received[index + 1] * std::conj(received[index]);
    level = std::lerp(turn == dsp::Sample{} ? 0.0 : std::arg(turn) / pi, level, memory);
    audio[index] = static_cast<float>(level);
  }
  return audio;
}

}  // namespace sarlut::simulate
