#include "dsp/spread/known_search.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "dsp/core/vectorized.hpp"
#include "dsp/spread/message.hpp"
#include "dsp/spread/power.hpp"
#include "dsp/spread/synchronise.hpp"

namespace sarlut::dsp::spread {
namespace {

// A segment of 0.1 s is summed in short runs, whose transform tries every frequency. The powers of a few
// segments in the middle of the burst are added.
constexpr std::size_t segment_runs = 1024;
constexpr std::size_t segment_samples = segment_runs * run_samples;
constexpr std::size_t runs_stride = segment_runs + 8;  // Keeps rows out of each other's cache sets.
constexpr std::size_t segment_count = 3;
constexpr std::size_t known_span = segment_count * segment_samples;
constexpr std::size_t known_from = (burst_samples - known_span) / 2 / pair_samples * pair_samples;
constexpr double segment_bin_hz = stream_rate_hz / segment_samples;

/// Noise passes this a few times in a search, and a burst of 22 dB-Hz gives 30.
constexpr float known_threshold = 18.0F;
constexpr std::size_t known_candidates = 3;
/// In nats: a whole burst at 19 dB-Hz. The best of all delays, frequencies and rates in noise reaches 25.
constexpr double known_evidence = 70.0;

/// The chips as they were sent, Q's without the quarter turn.
std::vector<float> sent_levels(const DemodulatedBurst& known) {
  const SymbolValues modulation = modulation_of(word_of(known.bits), known.q_sign);
  const std::span<const float> code = code_levels(known.self_test);
  std::vector<float> levels(known_span);
  for (std::size_t n = known_from; n < known_from + known_span; ++n) {
    const std::complex<double> symbol = modulation[n / pair_samples * 2 + n % 2];
    levels[n - known_from] = code[n] * static_cast<float>(symbol.real() + symbol.imag());
  }
  return levels;
}

/// Fills a row of `runs` for each of `kernel_width` delays.
void sum_segment(const Sample* on_i, const Sample* on_q, const float* levels, std::span<Sample> runs) {
  constexpr std::size_t tile_runs = 32;
  std::array<Sample, tile_runs * kernel_width> tile;
  for (std::size_t first = 0; first < segment_runs; first += tile_runs) {
    const std::size_t n = first * run_samples;
    correlate_runs(on_i + n, on_q + n, levels + n, tile);
    for (std::size_t delay = 0; delay < kernel_width; ++delay) {
      for (std::size_t run = 0; run < tile_runs; ++run) {
        runs[delay * runs_stride + first + run] = tile[run * kernel_width + delay];
      }
    }
  }
}

SARLUT_VECTORIZED void add_powers(std::span<const Sample> tones, float* powers) {
  const auto* parts = reinterpret_cast<const float*>(tones.data());
  for (std::size_t n = 0; n < tones.size(); ++n) {
    powers[n] += parts[2 * n] * parts[2 * n] + parts[2 * n + 1] * parts[2 * n + 1];
  }
}

}  // namespace

std::vector<Replica> search_known(std::span<const Sample> stream, std::size_t first, std::size_t last,
                                  double half_width_hz, const DemodulatedBurst& known) {
  std::vector<Sample> on_i(((last - first + known_span) / level_run + 2) * level_run);
  for (std::size_t done = 0; done < on_i.size(); done += level_run) {
    level_chips(&stream[first + known_from + done], std::span(on_i).subspan(done, level_run));
  }
  std::vector<Sample> on_q(on_i.size());
  std::ranges::transform(on_i, on_q.begin(),
                         [](Sample sample) { return Sample(sample.imag(), -sample.real()); });
  const std::vector<float> levels = sent_levels(known);

  const Fft transform(segment_runs, Fft::Direction::forward);
  AlignedVector<Sample> runs(kernel_width * runs_stride);
  AlignedVector<Sample> tones(segment_runs);
  const std::size_t side =
      std::min(static_cast<std::size_t>(half_width_hz / segment_bin_hz) + 1, segment_runs / 2);
  std::vector<float> powers(2 * side * kernel_width);
  std::vector<std::pair<float, Replica>> peaks;
  for (std::size_t delay = 0; first + delay < last; delay += kernel_width) {
    std::ranges::fill(powers, 0.0F);
    for (std::size_t start = 0; start < known_span; start += segment_samples) {
      sum_segment(&on_i[delay + start], &on_q[delay + start], &levels[start], runs);
      for (std::size_t row = 0; row < kernel_width; ++row) {
        transform.run(&runs[row * runs_stride], tones.data());
        add_powers(std::span(tones).last(side), &powers[2 * row * side]);
        add_powers(std::span(tones).first(side), &powers[(2 * row + 1) * side]);
      }
    }
    const auto strong = [](float power) { return power > known_threshold * segment_samples; };
    if (std::ranges::count_if(powers, strong) > 0) {
      const std::size_t best = std::ranges::max_element(powers) - powers.begin();
      const std::size_t row = best / (2 * side);
      peaks.emplace_back(powers[best], Replica{first + delay + row, known.self_test,
                                               (1.0 * best - (2 * row + 1) * side) * segment_bin_hz});
    }
  }
  std::ranges::stable_sort(peaks, std::greater{}, &std::pair<float, Replica>::first);
  std::vector<Replica> replicas;
  for (const auto& [power, replica] : std::span(peaks).first(std::min(peaks.size(), known_candidates))) {
    replicas.push_back(replica);
  }
  return replicas;
}

std::optional<DemodulatedBurst> acquire_known(Despread burst, std::span<const Sample> stream,
                                              Correlator& correlator, const DemodulatedBurst& known) {
  const SymbolValues modulation = modulation_of(word_of(known.bits), known.q_sign);
  correlator.despread(stream, burst);
  burst.delay = find_delay(burst);
  burst.replica = find_carrier(burst, modulation);
  correlator.despread(stream, burst);

  // The carrier is now steady. It is taken from the symbols before the parity, which is to be the test.
  const SymbolValues symbols = filter_symbols(burst, chip_gains(ChipShape::half_sine), burst.delay);
  std::complex<double> carrier;
  double weight = 1e-30;
  double power = 0.0;
  double heard = 1e-30;
  for (std::size_t symbol = 0; symbol < preamble_symbols + message_bits; ++symbol) {
    const double share = burst.weights[symbol / 2];
    carrier += share * symbols[symbol] * std::conj(modulation[symbol]);
    power += share * std::norm(symbols[symbol]);
    weight += share;
    heard += share > 0.0 ? 1.0 : 0.0;
  }
  carrier /= weight;
  const double noise = (power - weight * std::norm(carrier)) / heard + 1e-30;
  if (weight * std::norm(carrier) < known_evidence * noise) {
    return std::nullopt;
  }

  DemodulatedBurst unread{.self_test = known.self_test};
  const SymbolValues zeros = modulation_of(std::vector<std::uint8_t>(word_bits), known.q_sign);
  for (std::size_t symbol = preamble_symbols; symbol < symbol_count; ++symbol) {
    const double for_zero = (symbols[symbol] * std::conj(carrier * zeros[symbol])).real();
    unread.llrs.push_back(static_cast<float>(-4 * burst.weights[symbol / 2] * for_zero / noise));
  }
  unread.despread = std::make_shared<const Despread>(std::move(burst));
  return with_message(unread, known.bits);
}

}  // namespace sarlut::dsp::spread
