// Each stage of the first-generation receiver by itself, in memory.

#include "bench/support/fft_pass.hpp"
#include "dsp/biphase/burst_fit.hpp"
#include "dsp/clean/impulse_blanker.hpp"
#include "pipeline/beacon/acceptance.hpp"
#include "pipeline/receive/setup/front_end.hpp"
#include "tests/dsp/core/analysed.hpp"
#include "tools/simulate/signals/waveform.hpp"

namespace sarlut::bench {
namespace {

constexpr double stage_band_rate_hz = 100e3;

dsp::AlignedVector<dsp::Sample> stage_noise(std::size_t count) {
  dsp::AlignedVector<dsp::Sample> samples(count);
  simulate::fill_noise(samples, 0, 1);
  return samples;
}

void run_front_end(benchmark::State& state, const receive::FrontEnd& front_end, double carrier) {
  constexpr std::size_t rows = 1 << 17;
  std::vector<std::int16_t> stored;
  for (const dsp::Sample sample : stage_noise(rows)) {
    stored.push_back(static_cast<std::int16_t>(100.0F * sample.real() + carrier));
    stored.push_back(static_cast<std::int16_t>(100.0F * sample.imag()));
  }
  const std::int64_t margin = front_end.reach() / front_end.factor() + 1;
  dsp::AlignedVector<dsp::Sample> band(rows / front_end.factor() - 2 * margin);
  run_in_fft_passes(state, static_cast<double>(band.size() * front_end.factor()), [&] {
    front_end.run({dsp::SampleFormat::int16, false, std::as_bytes(std::span(stored))}, margin, band);
  });
}

void stage_decimate_10_msps(benchmark::State& state) {
  run_front_end(state, receive::FrontEnd::band(10e6, 1.3e6), 0.0);
}
BENCHMARK(stage_decimate_10_msps);

void stage_sarr_downlink(benchmark::State& state) {
  run_front_end(state, receive::FrontEnd::phase_modulated(500e3, 0.0, std::array{170e3}), 1000.0);
}
BENCHMARK(stage_sarr_downlink);

void stage_detect(benchmark::State& state) {
  auto samples = stage_noise(800'000);
  test::Analysed spectrogram(stage_band_rate_hz);
  run_in_fft_passes(state, static_cast<double>(samples.size()), [&] {
    benchmark::DoNotOptimize(dsp::blank_impulses(samples));
    spectrogram.analyse(samples);
    benchmark::DoNotOptimize(dsp::biphase::find_candidates(
        spectrogram, spectrogram.frames(), {-spectrogram.bins() / 2, spectrogram.bins() / 2}));
  });
}
BENCHMARK(stage_detect);

/// One burst at 33 dB-Hz. The stages after detection cost so much for each burst, here one a second.
struct OneBurst {
  OneBurst() {
    auto samples = stage_noise(150'000);
    const beacon::Bits bits = beacon::bits_from_hex("FFFE2F8E2E3258697FDFFD1F79F783E0F66C");
    simulate::add_burst(
        samples, 0, stage_band_rate_hz,
        simulate::BurstWaveform{
            .bits = bits, .time_s = 0.7, .amplitude = simulate::amplitude_for_cn0(33.0, stage_band_rate_hz)});
    spectrogram.analyse(samples);
    candidate = dsp::biphase::find_candidates(spectrogram, spectrogram.frames(), {-100, 100}).at(0);
    snippet = extract_candidate(spectrogram, candidate);
    demodulation =
        demodulate(snippet, dsp::biphase::acquire_candidate(snippet).track, dsp::biphase::PhaseModel::rigid)
            .value();
    sent = beacon::accept_frame(demodulation.frame).value().sent;
  }

  test::Analysed spectrogram{stage_band_rate_hz};
  dsp::biphase::Candidate candidate;
  dsp::Snippet snippet;
  dsp::biphase::Demodulation demodulation;
  beacon::Bits sent;
};

void stage_demodulate(benchmark::State& state) {
  OneBurst burst;
  run_in_fft_passes(state, stage_band_rate_hz, [&] {
    const dsp::Snippet snippet = extract_candidate(burst.spectrogram, burst.candidate);
    benchmark::DoNotOptimize(
        demodulate(snippet, dsp::biphase::acquire_candidate(snippet).track, dsp::biphase::PhaseModel::rigid));
  });
}
BENCHMARK(stage_demodulate);

void stage_decode(benchmark::State& state) {
  const OneBurst burst;
  run_in_fft_passes(state, stage_band_rate_hz,
                    [&] { benchmark::DoNotOptimize(beacon::accept_frame(burst.demodulation.frame)); });
}
BENCHMARK(stage_decode);

void stage_measure_and_subtract(benchmark::State& state) {
  OneBurst burst;
  run_in_fft_passes(state, stage_band_rate_hz, [&] {
    burst.spectrogram.add(fit_burst(burst.snippet, burst.demodulation, burst.sent).rebuilt, -1.0F);
  });
}
BENCHMARK(stage_measure_and_subtract);

}  // namespace
}  // namespace sarlut::bench
