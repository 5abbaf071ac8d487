// One follower of 100 stations with 200 beacons.

#include <benchmark/benchmark.h>
#include <sys/resource.h>

#include <ctime>
#include <deque>
#include <thread>

#include "bench/support/fft_pass.hpp"
#include "bench/support/workloads.hpp"
#include "drivers/system/folder.hpp"
#include "pipeline/process/network/follow.hpp"
#include "tools/simulate/scene/scene.hpp"
#include "tools/simulate/signals/noise.hpp"
#include "tools/simulate/world/receiver.hpp"

namespace sarlut::bench {
namespace {

double thread_cpu_seconds() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

double peak_megabytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) / 1e3;
}

simulate::Scene crowded_network() {
  simulate::SceneOptions options{.link = calibration::Link::meo,
                                 .duration_s = 1.0,
                                 .random_beacons = 200,
                                 .channels = 1,
                                 .clock_error_s = 0.5};
  simulate::Random random(1);
  while (options.other_stations.size() < 99) {
    options.other_stations.push_back({random.uniform(-28.0, -4.0), random.uniform(-60.0, -36.0), 500.0});
  }
  simulate::Scene scene = simulate::make_scene(options);
  scene.channels = {};
  scene.bursts = {};
  return scene;
}

/// Works each transmission out as it is read, on the follower's reading thread, so that it holds next to
/// nothing.
class SimulatedFeed final : public network::Feed {
 public:
  SimulatedFeed(const simulate::Scene& scene, UtcTime start, double duration_s,
                std::atomic<std::int64_t>& total)
      : scene_(scene), total_(total) {
    calibration::OrbitCatalogue orbits;
    orbits.add_text(scene.info.orbits);
    for (std::size_t index = 0; index < scene.stations.size(); ++index) {
      const simulate::SceneStation& station = scene.stations[index];
      const drivers::ChannelInfo& info = scene.info.channels[index];
      const auto channel = std::make_shared<const calibration::Channel>(
          calibration::Channel{"dish", calibration::Link::meo, info.norad_id, station.site, station.id});
      receivers_.push_back(
          {channel,
           {start, *info.center_frequency_hz - calibration::band_center_hz + random_.uniform(-40.0, 40.0),
            orbits.orbit(*info.norad_id, start), calibration::LocalFrame(station.site),
            info.center_frequency_hz, std::nullopt},
           info.sample_rate_hz,
           37.0});
    }
    const simulate::Interval whole{0.0, duration_s};
    transmissions_ = simulate::schedule(scene.beacons, {&whole, 1}, random_);
  }

  std::optional<network::Delivery> next(double wait_s) override {
    while (letters_.empty() && next_ < transmissions_.size()) {
      transmit(transmissions_[next_++]);
    }
    if (letters_.empty()) {
      std::this_thread::sleep_for(std::chrono::duration<double>(wait_s));
      return std::nullopt;
    }
    network::Delivery letter = std::move(letters_.front());
    letters_.pop_front();
    return letter;
  }

  [[nodiscard]] bool has_caught_up() const override { return true; }

 private:
  void transmit(const simulate::Transmission& sent) {
    for (std::size_t index = 0; index < receivers_.size(); ++index) {
      for (beacon::Burst& burst : receivers_[index].receive({&sent, 1}, random_).truth) {
        const UtcTime arrived = add_seconds(receivers_[index].path.start, sent.time_s + 1.2);
        burst.time = add_seconds(
            burst.time, scene_.stations[index].clock_error_s + random_.normal(burst.time_sigma_s = 10e-6));
        *burst.frequency_hz += random_.normal(burst.frequency_sigma_hz = 0.05);
        letters_.push_back({scene_.stations[index].id, network::write_letter({&burst, 1}, arrived), arrived});
        ++made_;
      }
    }
    total_ = next_ == transmissions_.size() ? made_ : -1;
  }

  const simulate::Scene& scene_;
  std::atomic<std::int64_t>& total_;
  simulate::Random random_{2};
  std::vector<simulate::Receiver> receivers_;
  std::vector<simulate::Transmission> transmissions_;
  std::size_t next_ = 0;
  std::int64_t made_ = 0;
  std::deque<network::Delivery> letters_;
};

/// `share_of_core` is the CPU time of reading the letters, locating and writing the output folder, over the
/// time that the stream covers. `memory_ratio` is the peak at the end over that after three fifths.
void follow_network(benchmark::State& state) {
  const auto duration_s = static_cast<double>(state.range(0));
  const simulate::Scene scene = crowded_network();
  const UtcTime start =
      std::chrono::round<std::chrono::minutes>(scene.info.channels.front().start_time.value());
  for ([[maybe_unused]] auto iteration : state) {
    const drivers::TemporaryFolder folder("sarlut-bench");
    std::atomic<bool> stop = false;
    std::atomic<std::int64_t> total = -1;
    std::int64_t bursts = 0;
    double positions = 0.0;
    double warnings = 0.0;
    double early_megabytes = 0.0;
    process::Settings settings;
    settings.station.reference_beacons = scene.info.reference_beacons;
    settings.out = folder.path();
    settings.receiver.stop = &stop;
    process::Run run(settings, sink_of(
                                   [&](const beacon::Burst& burst) {
                                     early_megabytes = burst.time < add_seconds(start, 0.6 * duration_s)
                                                           ? peak_megabytes()
                                                           : early_megabytes;
                                     stop = ++bursts == total;
                                   },
                                   [&](const locate::Location& /*location*/) { ++positions; },
                                   [&](const Warning& /*warning*/) { ++warnings; }));
    run.adopt(scene.info);
    const double begun_s = thread_cpu_seconds();
    network::follow_stream(run, "stream", std::make_unique<SimulatedFeed>(scene, start, duration_s, total));
    const double seconds = thread_cpu_seconds() - begun_s;
    state.SetIterationTime(seconds);
    state.counters["bursts"] = static_cast<double>(bursts);
    state.counters["positions"] = positions;
    state.counters["warnings"] = warnings;
    state.counters["share_of_core"] = seconds / duration_s;
    state.counters["fft_samples_a_burst"] =
        seconds / static_cast<double>(bursts) / measure::fft_pass_seconds_per_sample();
    state.counters["peak_megabytes"] = peak_megabytes();
    state.counters["memory_ratio"] = peak_megabytes() / early_megabytes;
  }
}

BENCHMARK(follow_network)->Arg(1100)->Apply(once);

}  // namespace
}  // namespace sarlut::bench
