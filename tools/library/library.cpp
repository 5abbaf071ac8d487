#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <stdexcept>

#include "drivers/recording/open_recording.hpp"
#include "drivers/system/file_error.hpp"
#include "pipeline/beacon/message/decoded.hpp"
#include "pipeline/beacon/message/encode.hpp"
#include "pipeline/graph/receiver.hpp"

// Last: once the installed function `receive` is declared, clang refuses the namespace of that name.
#include "measurements.hpp"

namespace sarlut {
inline namespace v1 {
namespace {

class SourceRecording final : public drivers::Recording {
 public:
  SourceRecording(const Signal& signal, const SampleSource& source) : source_(source) {
    const auto link = calibration::parse_link(signal.link);
    if (!link) {
      throw std::invalid_argument("the link is not direct, onboard, leo-sarr, meo or geo");
    }
    if (!(signal.sample_rate_hz >= drivers::lowest_sample_rate_hz) ||
        signal.sample_rate_hz > drivers::highest_sample_rate_hz) {
      throw std::invalid_argument("the sample rate is not from 8 kS/s to 100 MS/s");
    }
    if (!std::isfinite(signal.center_frequency_hz) || signal.threads < 0 || signal.threads > 256) {
      throw std::invalid_argument("the centre frequency is no number, or the threads are not from 0 to 256");
    }
    info_.name = "the signal";
    info_.channels.push_back({.sample_rate_hz = signal.sample_rate_hz,
                              .center_frequency_hz = signal.center_frequency_hz,
                              .start_time = UtcTime(std::chrono::nanoseconds(signal.start_time_ns)),
                              .link = *link});
  }

  [[nodiscard]] const drivers::RecordingInfo& info() const override { return info_; }

  drivers::SampleRun read(std::size_t /*channel*/, std::span<std::byte> buffer) override {
    const std::span room(reinterpret_cast<dsp::Sample*>(buffer.data()), buffer.size() / sizeof(dsp::Sample));
    const drivers::SampleRun run{next_index_, std::min(source_(room), room.size())};
    next_index_ += static_cast<std::int64_t>(run.rows);
    return run;
  }

 private:
  const SampleSource& source_;
  drivers::RecordingInfo info_;
  std::int64_t next_index_ = 0;
};

}  // namespace

void measure(const Signal& signal, const SampleSource& source,
             const std::function<void(const Measurement&)>& on_measurement) {
  SourceRecording recording(signal, source);
  const auto deliver = [&](const beacon::Burst& burst) {
    if (burst.kind == beacon::BurstKind::message) {
      on_measurement(library::measurement_of(burst));
    }
  };
  const auto beacons = signal.first_generation_only ? std::optional(receive::Beacons::first) : std::nullopt;
  try {
    (void)graph::receive(
        recording, {.threads = signal.threads, .beacons = beacons, .look_back = receive::LookBack::never},
        sink_of(deliver));
  } catch (const drivers::FileError& error) {
    throw std::invalid_argument(error.what());
  }
}

void receive(const Signal& signal, const SampleSource& source,
             const std::function<void(const Burst&)>& on_burst) {
  measure(signal, source, on_burst);
}

std::vector<Burst> find_bursts(const Signal& signal, std::span<const std::complex<float>> samples) {
  std::vector<Burst> bursts;
  const auto source = [&samples](std::span<std::complex<float>> room) {
    const std::size_t count = std::min(room.size(), samples.size());
    std::copy_n(samples.begin(), count, room.begin());
    samples = samples.subspan(count);
    return count;
  };
  receive(signal, source, [&bursts](const Burst& burst) { bursts.push_back(burst); });
  return bursts;
}

std::string decode(std::string_view hex) { return beacon::to_json(beacon::decode_typed(hex)).dump(); }

std::string encode(std::string_view json) {
  std::vector<beacon::Fields> objects = beacon::parse_fields(json);
  if (objects.size() != 1) {
    throw std::invalid_argument("one JSON object is wanted");
  }
  return beacon::encode_frame(std::move(objects.front())).message();
}

std::string_view version() { return SARLUT_VERSION; }

}  // namespace v1
}  // namespace sarlut
