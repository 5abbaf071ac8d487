#include "bench/support/fft_pass.hpp"
#include "dsp/downlink/sarr_demodulator.hpp"
#include "pipeline/receive/search/sarp_decoder.hpp"
#include "tools/simulate/scene/scene.hpp"
#include "tools/simulate/scene/scene_recording.hpp"

namespace sarlut::bench {
namespace {

/// Bits, frames and records of a full stream, in FFT passes of its 500 kS/s downlink. The means of the phase
/// that it starts from are part of `stage_sarr_downlink`.
void stage_processed_data(benchmark::State& state) {
  const simulate::Scene scene =
      simulate::make_scene({.link = calibration::Link::leo_sarr, .duration_s = 4.0, .stored_beacons = 20});
  std::vector<std::string> warnings;
  simulate::SceneRecording planned(scene);
  receive::PreviewedRecording previewed(planned);
  const receive::ChannelPlan plan = receive::plan_channels(previewed, {}, warnings).front();
  std::vector<dsp::Sample> samples(*plan.info.rows);
  scene.channels[0].signal->render(0, samples);
  std::vector<dsp::Sample> band(samples.size() / plan.front_end.factor());
  const dsp::PhaseMeans phases =
      plan.front_end.run({dsp::SampleFormat::float32, false, std::as_bytes(std::span(samples))}, 0, band)
          .stream;
  receive::SarpDecoder decoder(plan);
  run_in_fft_passes(state, static_cast<double>(samples.size()), [&] {
    decoder.add(phases, true);
    state.counters["records"] = static_cast<double>(decoder.take().records.size());
  });
}
BENCHMARK(stage_processed_data);

}  // namespace
}  // namespace sarlut::bench
