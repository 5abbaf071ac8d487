// The probability of a whole message against C/N0, for each receiver. It draws the file that
// SARLUT_BENCH_PLOT names, if that is set.

#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <set>

#include "dsp/biphase/audio_demodulator.hpp"
#include "pipeline/beacon/acceptance.hpp"
#include "pipeline/beacon/message/encode.hpp"
#include "pipeline/output/report/plot.hpp"
#include "tools/measure/mixture.hpp"

namespace sarlut::bench {
namespace {

constexpr int curve_trials = 200;

/// Of the beacons, the share that gave a whole message. A wrong message ends the run.
double share_heard(const measure::Mixture& mixture, int beacons) {
  std::set<std::string> heard;
  for (const beacon::Burst& burst : measure::hear(measure::scene_of({mixture}))) {
    if (mixture.source_of(burst) == nullptr) {
      throw std::runtime_error("wrong message " + burst.message);
    }
    if (burst.complete) {
      heard.insert(burst.hex_id);
    }
  }
  return 1.0 * heard.size() / beacons;
}

double one_burst(double cn0_dbhz, std::uint64_t seed) {
  measure::Mixture mixture{.seconds = curve_trials + 1.0, .sample_rate_hz = 48e3, .seed = seed};
  for (const simulate::Beacon& beacon : measure::random_beacons(curve_trials, seed)) {
    const auto index = static_cast<double>(mixture.bursts.size());
    mixture.send(beacon, index + 0.5, 151.0 * index - 15e3, cn0_dbhz);
  }
  return share_heard(mixture, curve_trials);
}

double ten_minutes(double cn0_dbhz, std::uint64_t seed) {
  constexpr int beacons = 60;
  measure::Mixture mixture{
      .seconds = 600.0, .sample_rate_hz = 48e3, .link = calibration::Link::geo, .seed = seed};
  simulate::Random random(seed);
  for (const simulate::Beacon& beacon : measure::random_beacons(beacons, seed)) {
    const double frequency_hz = random.uniform(-20e3, 20e3);
    for (double time_s = random.uniform(1.0, 50.0); time_s < 599.0;) {
      mixture.send(beacon, time_s, frequency_hz, cn0_dbhz);
      time_s += random.uniform(47.5, 52.5);
    }
  }
  return share_heard(mixture, beacons);
}

double second_generation(double cn0_dbhz, std::uint64_t seed) {
  constexpr int bursts = curve_trials / 2;
  const std::string message = "0039823D32618658622811F0000000000003FFF004030680258";  // C/S T.018, appendix B
  measure::Mixture mixture{.seconds = 1.2 * bursts + 1.0, .seed = seed};
  simulate::Random random(seed);
  for (int burst = 0; burst < bursts; ++burst) {
    mixture.spread_bursts.push_back(
        {.bits = beacon::frame_bits(message),
         .time_s = 1.2 * burst + random.uniform(0.3, 0.4),
         .frequency_hz = random.uniform(-1200.0, 1200.0),
         .amplitude = simulate::amplitude_for_cn0(cn0_dbhz, mixture.sample_rate_hz)});
  }
  const auto heard = measure::hear(measure::scene_of({mixture}), {.beacons = receive::Beacons::second});
  return 1.0 * std::ranges::count(heard, message, &beacon::Burst::message) / bursts;
}

double fm_audio(double cn0_dbhz, std::uint64_t seed) {
  constexpr double rate_hz = 12e3;
  int heard = 0;
  for (simulate::Beacon& beacon : measure::random_beacons(curve_trials / 2, seed)) {
    beacon.waveform.time_s = 0.4;
    const auto audio = simulate::discriminator_audio(
        {&beacon.waveform, 1}, {.sample_rate_hz = rate_hz, .cn0_dbhz = cn0_dbhz, .seed = ++seed});
    const auto readings =
        dsp::biphase::demodulate_audio(std::vector<dsp::Sample>(audio.begin(), audio.end()), rate_hz);
    heard += static_cast<int>(std::ranges::any_of(readings, [&](const auto& reading) {
      const auto received = beacon::accept_frame(reading.frame);
      return received && received->complete && received->frame.sent(false) == beacon.waveform.bits;
    }));
  }
  return 2.0 * heard / curve_trials;
}

struct Curve {
  const char* name;
  const char* label;
  const char* colour;
  int lowest_dbhz;
  int highest_dbhz;
  double (*share)(double cn0_dbhz, std::uint64_t seed);
};

void sensitivity(benchmark::State& state) {
  const std::array curves{
      Curve{"geo", "GEO, a beacon in 10 minutes", "#1b8a4f", 20, 26, ten_minutes},
      Curve{"first", "First generation, one burst", "#c0392b", 26, 33, one_burst},
      Curve{"second", "Second generation, one burst", "#1f6fb2", 26, 33, second_generation},
      Curve{"audio", "FM audio, one burst", "#7a4ea3", 38, 47, fm_audio}};
  const output::Plot plot{{"C/N0, dB-Hz", 19.5, 47.5}, {"Whole messages, %", -2.0, 102.0}, {720, 300}};
  std::string content =
      "<style>text{font:11px sans-serif;fill:#48525f}.middle{text-anchor:middle}.end{text-anchor:end}"
      ".frame{fill:none;stroke:#8b95a3}.grid{stroke:#e0e4ea}.curve{fill:none;stroke:currentColor;stroke-"
      "width:2}"
      ".key{fill:currentColor}svg{background:#fff}</style>";
  for ([[maybe_unused]] auto iteration : state) {
    double key_percent = 100.0;
    for (const Curve& curve : curves) {
      std::vector<output::Pixel> points;
      for (int level = curve.lowest_dbhz; level <= curve.highest_dbhz; ++level) {
        const double percent = 100.0 * curve.share(level, level);
        state.counters[fmt::format("{}_{}", curve.name, level)] = percent;
        points.push_back(plot.at(level, percent));
      }
      content += fmt::format(R"(<g color="{}">{}{}</g>)", curve.colour,
                             output::svg_path("curve", output::svg_path_data(points)),
                             output::svg_text("key", plot.at(32.5, key_percent -= 9.0), curve.label));
    }
  }
  if (const char* path = std::getenv("SARLUT_BENCH_PLOT")) {
    std::ofstream(path)
        << plot.svg("Decoding probability", content).insert(4, R"( xmlns="http://www.w3.org/2000/svg")");
  }
}
BENCHMARK(sensitivity)->Iterations(1)->Unit(benchmark::kSecond);

}  // namespace
}  // namespace sarlut::bench
