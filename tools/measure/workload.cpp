#include "tools/measure/workload.hpp"

#include <algorithm>
#include <fstream>
#include <nlohmann/json.hpp>

#include "calibration/base/text.hpp"
#include "drivers/recording/open_recording.hpp"
#include "drivers/system/pending_file.hpp"
#include "drivers/system/text_file.hpp"
#include "tools/measure/fft_pass.hpp"
#include "tools/measure/station_config.hpp"
#include "tools/simulate/scene/scene_recording.hpp"

namespace sarlut::measure {

const std::vector<Workload>& workloads() {
  using calibration::Link;
  static const std::vector<Workload> all{
      {"leo", {.link = Link::onboard, .duration_s = 900.0, .random_beacons = 60}, {}},
      {"sarr",
       {.link = Link::leo_sarr, .duration_s = 240.0, .sample_rate_hz = 500e3, .random_beacons = 40},
       {}},
      {"meo", {.link = Link::meo, .duration_s = 240.0, .random_beacons = 40, .cn0_dbhz = 37.0}, {}},
      {"geo", {.link = Link::geo, .duration_s = 600.0, .random_beacons = 80, .cn0_dbhz = 26.0}, {}},
      {"wide",
       {.link = Link::direct,
        .duration_s = 30.0,
        .sample_rate_hz = 10e6,
        .center_frequency_hz = 405e6,
        .format = dsp::SampleFormat::int16},
       {}},
      {"second",
       {.link = Link::direct, .duration_s = 120.0, .sample_rate_hz = 120e3, .random_beacons = 0},
       {"--beacons", "second"}},
  };
  return all;
}

const Workload& find_workload(const std::string& name) {
  const auto found = std::ranges::find(workloads(), name, &Workload::name);
  if (found == workloads().end()) {
    throw std::invalid_argument("'" + excerpt(name) + "' is not leo, sarr, meo, geo, wide or second");
  }
  return *found;
}

std::filesystem::path ProcessTimer::write(const simulate::SceneOptions& scene) const {
  std::filesystem::path capture = folder() / "capture.h5";
  std::filesystem::remove(capture);
  simulate::write_capture(simulate::make_scene(scene), capture);
  return capture;
}

ProcessCost ProcessTimer::fastest(const std::vector<std::string>& command, int runs) const {
  ProcessCost cost;
  double unit_s = fft_pass_seconds_per_sample();
  for (int run = 0; run < runs; ++run) {
    std::filesystem::remove_all(folder() / "out");
    const RunCost taken = run_child(command, folder() / "log");
    cost.run = run == 0 || taken.wall_seconds < cost.run.wall_seconds ? taken : cost.run;
    unit_s = std::min(unit_s, fft_pass_seconds_per_sample());
  }
  cost.fft_passes = cost.run.cpu_seconds / unit_s;
  return cost;
}

ProcessCost ProcessTimer::time_live(const std::filesystem::path& capture, int radios,
                                    const std::vector<std::string>& options, int runs) const {
  const drivers::RecordingInfo info = drivers::open_recording(capture)->info();
  // A device string has no way to quote a file's name.
  const std::filesystem::path played = folder() / ("played" + capture.extension().string());
  std::filesystem::remove(played);
  std::filesystem::create_symlink(std::filesystem::absolute(capture), played);
  drivers::write_whole_file(folder() / "station.toml",
                            station_config(info, {"capture=" + played.string() + ",speed=max", radios}));
  std::vector<std::string> command{
      program_,         "run",      "--config",   folder() / "station.toml", "--out",
      folder() / "out", "--listen", "127.0.0.1:0"};
  command.insert(command.end(), options.begin(), options.end());
  ProcessCost cost = fastest(command, runs);
  for (const drivers::ChannelInfo& channel : info.channels) {
    cost.samples += 1.0 * radios * channel.rows.value_or(0);
    cost.signal_seconds += 1.0 * radios * channel.rows.value_or(0) / channel.sample_rate_hz;
  }
  cost.fft_passes /= cost.samples;
  std::ifstream bursts(folder() / "out" / "bursts.jsonl");
  cost.bursts = std::count(std::istreambuf_iterator<char>(bursts), {}, '\n');
  return cost;
}

ProcessCost ProcessTimer::time(const std::filesystem::path& capture, const std::vector<std::string>& options,
                               int threads, int runs) const {
  std::vector<std::string> command{program_,
                                   "process",
                                   std::filesystem::absolute(capture),
                                   "--out",
                                   folder() / "out",
                                   "--threads",
                                   std::to_string(threads)};
  command.insert(command.end(), options.begin(), options.end());
  ProcessCost cost = fastest(command, runs);
  const auto summary =
      nlohmann::ordered_json::parse(drivers::read_text_file(folder() / "out" / "summary.json"));
  cost.samples = summary.at("counters").at("samples");
  cost.bursts = summary.at("counters").at("bursts");
  cost.signal_seconds = summary.at("signal_seconds");
  cost.fft_passes /= cost.samples;
  double total_s = 0.0;
  for (const auto& [stage, seconds] : summary.at("stage_seconds").items()) {
    total_s += cost.stage_shares.emplace_back(stage, seconds).second;
  }
  for (auto& [stage, share] : cost.stage_shares) {
    share /= total_s;
  }
  return cost;
}

}  // namespace sarlut::measure
