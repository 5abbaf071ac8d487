// The whole run on a wide capture, against two other front ends alone, on the same file.

#include <benchmark/benchmark.h>

#include <algorithm>
#include <complex>
#include <fstream>

// After <complex>, which decides its complex type.
#include <liquid/liquid.h>

#include "tools/measure/fft_pass.hpp"
#include "tools/measure/workload.hpp"
#include "tools/simulate/scene/scene_recording.hpp"

namespace sarlut::bench {
namespace {

/// liquid-dsp's fastest way: a twice oversampled polyphase bank, here of 80 channels of 250 kS/s.
double liquid_cpu_seconds(const std::filesystem::path& samples) {
  constexpr std::size_t channels = 80;
  const double start = measure::cpu_seconds();
  firpfbch2_crcf bank = firpfbch2_crcf_create_kaiser(LIQUID_ANALYZER, channels, 3, 72.0F);
  std::ifstream file(samples, std::ios::binary);
  std::vector<std::int16_t> stored(1000 * channels);
  std::vector<dsp::Sample> input(stored.size() / 2);
  std::vector<dsp::Sample> output(channels);
  while (file.read(reinterpret_cast<char*>(stored.data()), std::ssize(std::as_bytes(std::span(stored))))) {
    std::ranges::copy(stored, reinterpret_cast<float*>(input.data()));
    for (std::size_t first = 0; first < input.size(); first += channels / 2) {
      firpfbch2_crcf_execute(bank, &input[first], output.data());
    }
  }
  firpfbch2_crcf_destroy(bank);
  return measure::cpu_seconds() - start;
}

void write_raw(const simulate::SceneOptions& options, const std::filesystem::path& path) {
  const simulate::Scene scene = simulate::make_scene(options);
  simulate::SceneRecording recording(scene);
  std::ofstream file(path, std::ios::binary);
  std::vector<char> block(1 << 20);
  while (const std::size_t rows = recording.read(0, std::as_writable_bytes(std::span(block))).rows) {
    file.write(block.data(), static_cast<std::streamsize>(rows * scene.info.channels[0].bytes_per_row()));
  }
}

void peers(benchmark::State& state) {
  const measure::ProcessTimer timer(SARLUT_PROGRAM);
  const std::filesystem::path samples = timer.folder() / "wide.cs16";
  const std::filesystem::path result = timer.folder() / "gnuradio.txt";
  write_raw(measure::find_workload("wide").scene, samples);
  for ([[maybe_unused]] auto iteration : state) {
    const double ours =
        timer.time(samples, {"--rate", "10M", "--center", "405MHz", "--beacons", "first"}, 1, 3)
            .run.cpu_seconds;
    state.SetIterationTime(ours);
    state.counters["over_liquid"] = ours / liquid_cpu_seconds(samples);
    try {
      (void)measure::run_child({"/usr/bin/python3",
                                std::string(SARLUT_BENCH_FOLDER) + "/dsp/gnuradio_front_end.py", samples,
                                "10e6", "1.05e6", "41", result});
      double theirs = 0.0;
      std::ifstream(result) >> theirs;
      state.counters["over_gnuradio"] = ours / theirs;
    } catch (const std::runtime_error&) {
      state.SetLabel("the other peer needs Debian's gnuradio");
    }
  }
}
BENCHMARK(peers)->Iterations(1)->UseManualTime()->Unit(benchmark::kSecond);

}  // namespace
}  // namespace sarlut::bench
