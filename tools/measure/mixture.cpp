#include "tools/measure/mixture.hpp"

#include <algorithm>
#include <cmath>

#include "dsp/biphase/format.hpp"
#include "dsp/core/oscillator.hpp"
#include "pipeline/beacon/message/encode.hpp"
#include "tools/simulate/scene/scene_recording.hpp"

namespace sarlut::measure {
namespace {

class MixtureSignal final : public simulate::Signal {
 public:
  explicit MixtureSignal(const Mixture& mixture)
      : mixture_(mixture), bursts_(mixture.bursts, mixture.sample_rate_hz) {}

  void render(std::int64_t first_index, std::span<dsp::Sample> samples) const override {
    const double rate_hz = mixture_.sample_rate_hz;
    const auto part = [&](double start_s, double end_s) {
      const auto index = [&](double time_s) {
        return static_cast<std::size_t>(
            std::clamp(time_s * rate_hz - first_index, 0.0, 1.0 * samples.size()));
      };
      return samples.subspan(index(start_s), index(end_s) - index(start_s));
    };
    simulate::fill_noise(samples, first_index, mixture_.seed);
    for (const Pulse& pulse : mixture_.pulses) {
      for (dsp::Sample& sample : part(pulse.start_s, pulse.start_s + pulse.length_s)) {
        sample *= pulse.to_noise;
      }
    }
    for (const Tone& tone : mixture_.tones) {
      if (const auto lit = part(tone.start_s, tone.end_s); !lit.empty()) {
        add_tone(tone, (first_index + (lit.data() - samples.data())) / rate_hz - tone.start_s, lit);
      }
    }
    bursts_.add_to(first_index, samples);
    for (const simulate::SpreadWaveform& burst : mixture_.spread_bursts) {
      add_burst(samples, first_index, rate_hz, burst);
    }
  }

  [[nodiscard]] double largest_amplitude() const override { return bursts_.largest_amplitude(); }

 private:
  void add_tone(const Tone& tone, double elapsed_s, std::span<dsp::Sample> samples) const {
    const double rate_hz = mixture_.sample_rate_hz;
    std::vector<dsp::Sample> wave(samples.size(),
                                  static_cast<float>(simulate::amplitude_for_cn0(tone.cn0_dbhz, rate_hz)));
    const double now_hz = tone.frequency_hz + tone.rate_hz_per_s * elapsed_s;
    dsp::mix(wave,
             {(tone.frequency_hz + now_hz) / 2.0 * elapsed_s, now_hz / rate_hz,
              tone.rate_hz_per_s / (rate_hz * rate_hz)},
             wave.data());
    std::ranges::transform(samples, wave, samples.begin(), std::plus{});
  }

  Mixture mixture_;
  simulate::BurstTrain bursts_;
};

}  // namespace

simulate::BurstWaveform& Mixture::send(const simulate::Beacon& beacon, double time_s, double frequency_hz,
                                       double cn0_dbhz) {
  simulate::BurstWaveform& burst = bursts.emplace_back(beacon.waveform);
  burst.time_s = time_s;
  burst.frequency_hz = frequency_hz;
  burst.phase_rad = static_cast<double>(simulate::random_bits(seed, bursts.size()) % 6283) / 1000.0;
  burst.amplitude = simulate::amplitude_for_cn0(cn0_dbhz, sample_rate_hz);
  return burst;
}

const simulate::BurstWaveform* Mixture::source_of(const beacon::Burst& record) const {
  const beacon::Bits bits = beacon::frame_bits(record.message, record.self_test);
  const std::size_t claimed =
      record.complete && bits.size() > dsp::biphase::short_bits ? bits.size() : beacon::first_field_bits.last;
  const auto found = std::ranges::find_if(bursts, [&](const simulate::BurstWaveform& burst) {
    return std::abs(seconds_between({}, record.time) - burst.time_s) < 1e-3 && burst.bits.size() >= claimed &&
           std::equal(bits.begin(), bits.begin() + claimed, burst.bits.begin());
  });
  return found != bursts.end() ? &*found : nullptr;
}

void Mixture::add_clutter() {
  constexpr int sweep_s = 600;
  simulate::Random random(seed);
  const double edge_hz = 0.4 * sample_rate_hz;
  tones.push_back({0.0, seconds, 0.0, 0.0, 55.0});
  for (int second = 0; second < seconds; ++second) {
    const double now_s = second + random.uniform(0.0, 1.0);
    pulses.push_back({now_s, random.uniform(1e-4, 1e-3), static_cast<float>(random.uniform(3.0, 30.0))});
    if (second % 5 == 0) {
      tones.push_back({now_s, now_s + random.uniform(0.1, 1.0), random.uniform(-edge_hz, edge_hz), 0.0,
                       random.uniform(25.0, 60.0)});
    }
    if (second % sweep_s == 0) {
      tones.push_back({now_s, now_s + sweep_s, -edge_hz, 2.0 * edge_hz / sweep_s, 45.0});
    }
  }
}

std::vector<simulate::Beacon> random_beacons(int count, std::uint64_t seed) {
  simulate::Random random(seed);
  return simulate::make_beacons({.random_beacons = count}, {}, std::array{calibration::band_center_hz},
                                random);
}

simulate::Scene scene_of(const std::vector<Mixture>& channels) {
  simulate::Scene scene;
  for (const Mixture& mixture : channels) {
    const auto rows = std::llround(mixture.seconds * mixture.sample_rate_hz);
    scene.info.channels.push_back({.name = std::to_string(scene.channels.size()),
                                   .sample_rate_hz = mixture.sample_rate_hz,
                                   .center_frequency_hz = calibration::band_center_hz,
                                   .start_time = UtcTime{},
                                   .link = mixture.link,
                                   .rows = rows});
    scene.channels.push_back(
        {std::make_shared<MixtureSignal>(mixture), {{0, static_cast<std::size_t>(rows)}}});
  }
  return scene;
}

std::vector<beacon::Burst> hear(const simulate::Scene& scene, const receive::Settings& settings) {
  simulate::SceneRecording recording(scene);
  std::vector<beacon::Burst> heard;
  const receive::Report report = graph::receive(recording, settings, sink_of([&](const beacon::Burst& burst) {
                                                  if (burst.kind == beacon::BurstKind::message) {
                                                    heard.push_back(burst);
                                                  }
                                                }));
  if (report.error) {
    throw std::runtime_error(*report.error);
  }
  return heard;
}

}  // namespace sarlut::measure
