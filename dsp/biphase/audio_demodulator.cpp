#include "dsp/biphase/audio_demodulator.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "dsp/biphase/bit_timing.hpp"
#include "dsp/biphase/soft_bits.hpp"
#include "dsp/core/aligned.hpp"
#include "dsp/core/fft.hpp"

namespace sarlut::dsp::biphase {
namespace {

/// The share of the power in 24 bits that the pattern explains. Noise reaches it once in a few minutes.
constexpr float least_sync_share = 0.5F;
constexpr double audio_top_hz = 2400.0;
/// Audio with de-emphasis follows the phase, and audio without follows its derivative. One reading leaves
/// the spectrum flat, and the other lets it fall from here on.
constexpr std::array<double, 2> integrator_corners_hz{1e9, 200.0};

/// The analytic signal of the bit's matched filter, for a bit that starts at each sample.
std::vector<Sample> match_analytic(std::span<const Sample> spectrum, double rate_hz, double corner_hz,
                                   std::size_t count) {
  AlignedVector<Sample> filtered(spectrum.size());
  const double bin_hz = rate_hz / static_cast<double>(spectrum.size());
  for (std::size_t bin = 1; static_cast<double>(bin) * bin_hz < audio_top_hz; ++bin) {
    const double hz = static_cast<double>(bin) * bin_hz;
    const double angle = std::numbers::pi * hz * nominal_bit_s;
    const double gain = std::pow(std::sin(angle / 2.0), 2) / angle / std::hypot(1.0, hz / corner_hz);
    filtered[bin] = spectrum[bin] * Sample(std::polar(gain, angle));
  }
  AlignedVector<Sample> matched(spectrum.size());
  Fft(spectrum.size(), Fft::Direction::inverse).run(filtered.data(), matched.data());
  return {matched.begin(), matched.begin() + count};
}

struct AudioSync {
  float share = 0.0F;
  Sample mean_bit;
  const SyncPattern* pattern = nullptr;
  BitClock clock;
};

AudioSync match_sync(const std::vector<Sample>& matched, std::size_t start,
                     std::span<const std::size_t> offsets, double period) {
  Sample common;
  Sample differing;
  float energy = 1e-20F;
  for (std::size_t bit = 0; bit < sync_bits; ++bit) {
    const Sample value = matched[start + offsets[bit]];
    (normal_sync[bit] == self_test_sync[bit] ? common : differing) += normal_sync[bit] != 0 ? value : -value;
    energy += std::norm(value);
  }
  const bool normal = std::norm(common + differing) > std::norm(common - differing);
  const Sample sum = normal ? common + differing : common - differing;
  return {std::norm(sum) / (energy * sync_bits),
          sum / static_cast<float>(sync_bits),
          normal ? &normal_sync : &self_test_sync,
          {static_cast<double>(start), period}};
}

/// The best match within each stretch of a sync pattern's length.
std::vector<AudioSync> find_syncs(const std::vector<Sample>& matched, double period) {
  std::array<std::size_t, sync_bits> offsets{};
  for (std::size_t bit = 0; bit < sync_bits; ++bit) {
    offsets[bit] = std::lround(static_cast<double>(bit) * period);
  }
  std::vector<AudioSync> syncs;
  for (std::size_t start = 0; start + offsets.back() < matched.size(); ++start) {
    const AudioSync sync = match_sync(matched, start, offsets, period);
    if (sync.share < least_sync_share) {
      continue;
    }
    if (syncs.empty() || sync.clock.start > syncs.back().clock.at(sync_bits)) {
      syncs.push_back(sync);
    } else if (sync.share > syncs.back().share) {
      syncs.back() = sync;
    }
  }
  return syncs;
}

SoftFrame weigh_unit_bits(const Eigen::VectorXf& values, float overfit) {
  BitReadings readings;
  std::copy(values.begin(), values.end(), readings.values.begin());
  const float amplitude = values.head(short_bits).cwiseAbs().mean();
  for (std::size_t bit = 0; bit < long_bits; ++bit) {
    const float misfit = std::abs(readings.values[bit]) - amplitude;
    // Past bit 112 a small value may mean silence, but a large one is still noise.
    readings.noise_powers[bit] = bit < short_bits || misfit > 0.0F ? misfit * misfit : 0.0F;
  }
  readings.noise_variance =
      overfit * std::reduce(readings.noise_powers.begin(), readings.noise_powers.begin() + short_bits) /
      short_bits;
  return weigh_bits(readings);
}

/// A fractionally spaced least-squares equaliser, trained on the sync pattern and then on its own decisions
/// (Qureshi, "Adaptive equalization", Proc. IEEE 73, 1985).
SoftFrame equalise(const MatchedBits& matched, const SyncPattern& sync, const BitClock& clock) {
  constexpr int reach = 5;
  constexpr int taps = 2 * reach + 1;
  constexpr double taps_per_bit = 4.0;
  Eigen::MatrixXf inputs(long_bits, taps);
  for (int bit = 0; bit < inputs.rows(); ++bit) {
    for (int tap = 0; tap < taps; ++tap) {
      inputs(bit, tap) =
          value_at(matched.values, clock.at(bit + (tap - reach) / taps_per_bit)) / matched.amplitude;
    }
  }
  const Eigen::MatrixXf trained = inputs.topRows(short_bits);
  const Eigen::MatrixXf gram =
      trained.transpose().lazyProduct(trained) + Eigen::MatrixXf::Identity(taps, taps);
  const Eigen::LLT<Eigen::MatrixXf> solver(gram);

  Eigen::VectorXf values = inputs.col(reach);
  for (int round = 0; round < 3; ++round) {
    Eigen::VectorXf wanted = values.head(short_bits).cwiseSign();
    std::ranges::transform(sync, wanted.begin(), [](std::uint8_t bit) { return bit != 0 ? 1.0F : -1.0F; });
    values = inputs * solver.solve(trained.transpose() * wanted);
  }
  // Fitted taps and decisions both make the misfit look smaller than it is.
  return weigh_unit_bits(values, 1.3F);
}

AudioReading read_audio_burst(const std::vector<Sample>& analytic, const AudioSync& sync, double rate_hz) {
  const auto first = static_cast<std::size_t>(std::max(sync.clock.at(-4.0), 0.0));
  const auto end = std::min(static_cast<std::size_t>(sync.clock.at(long_bits + 8.0)), analytic.size());
  const Sample turn = std::conj(sync.mean_bit) / std::norm(sync.mean_bit);
  MatchedBits matched{.amplitude = 1.0F, .variance = std::max(1.0F / sync.share - 1.0F, 0.0F) / 2.0F};
  for (std::size_t index = first; index < end; ++index) {
    matched.values.push_back((analytic[index] * turn).real());
  }
  const BitClock near{sync.clock.start - static_cast<double>(first), sync.clock.period};
  const BitClock clock = search_bit_clock(matched, *sync.pattern, near);
  return {(static_cast<double>(first) + clock.at(sync_bits)) / rate_hz,
          equalise(matched, *sync.pattern, clock)};
}

}  // namespace

std::vector<AudioReading> demodulate_audio(std::span<const Sample> samples, double rate_hz) {
  const double energy =
      std::transform_reduce(samples.begin(), samples.end(), 0.0, std::plus{},
                            [](Sample sample) { return std::norm(std::complex<double>(sample)); });
  if (energy <= 0.0) {
    return {};
  }
  AlignedVector<Sample> padded(next_fast_size(samples.size()));
  const auto gain = static_cast<float>(1.0 / std::sqrt(energy));
  std::ranges::transform(samples, padded.begin(), [gain](Sample sample) { return sample * gain; });
  AlignedVector<Sample> spectrum(padded.size());
  Fft(padded.size(), Fft::Direction::forward).run(padded.data(), spectrum.data());

  std::vector<AudioReading> readings;
  for (const double corner_hz : integrator_corners_hz) {
    const std::vector<Sample> analytic = match_analytic(spectrum, rate_hz, corner_hz, samples.size());
    for (const AudioSync& sync : find_syncs(analytic, nominal_bit_s * rate_hz)) {
      readings.push_back(read_audio_burst(analytic, sync, rate_hz));
    }
  }
  return readings;
}

}  // namespace sarlut::dsp::biphase
