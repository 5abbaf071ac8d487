#include "tools/simulate/scene/scene_recording.hpp"

#include <algorithm>
#include <cstring>
#include <limits>

#include "drivers/recording/capture_writer.hpp"

namespace sarlut::simulate {
namespace {

constexpr std::size_t render_block_rows = 1U << 18U;

/// Rounds and clips, as a converter would. `zero` is the code for no signal.
template <class Value>
void store(std::span<const dsp::Sample> samples, float scale, float zero, std::byte* bytes) {
  const auto* values = reinterpret_cast<const float*>(samples.data());
  for (std::size_t index = 0; index < 2 * samples.size(); ++index) {
    Value value{};
    if constexpr (std::is_floating_point_v<Value>) {
      value = scale * values[index];
    } else {
      // Counting up from the lowest code makes truncation round, and the loop vectorises.
      constexpr int lowest = std::is_signed_v<Value> ? -std::numeric_limits<Value>::max() - 1 : 0;
      constexpr int span = std::numeric_limits<Value>::max() - lowest;
      const auto code = static_cast<int>(scale * values[index] + (zero - lowest + 0.5F));
      value = static_cast<Value>(std::clamp(code, 0, span) + lowest);
    }
    std::memcpy(bytes + index * sizeof(Value), &value, sizeof(Value));
  }
}

void store_as(dsp::SampleFormat format, std::span<const dsp::Sample> samples, float scale, std::byte* bytes) {
  switch (format) {
    case dsp::SampleFormat::uint8:
      return store<std::uint8_t>(samples, scale, 127.5F, bytes);
    case dsp::SampleFormat::int8:
      return store<std::int8_t>(samples, scale, 0.0F, bytes);
    case dsp::SampleFormat::int16:
      return store<std::int16_t>(samples, scale, 0.0F, bytes);
    case dsp::SampleFormat::float32:
      return store<float>(samples, scale, 0.0F, bytes);
  }
}

}  // namespace

drivers::SampleRun SceneRecording::read(std::size_t channel, std::span<std::byte> buffer) {
  const SceneChannel& source = scene_->channels.at(channel);
  const drivers::ChannelInfo& channel_info = scene_->info.channels.at(channel);
  Cursor& cursor = cursors_.at(channel);
  if (cursor.run == source.runs.size()) {
    return {};
  }
  const drivers::SampleRun& run = source.runs[cursor.run];
  const drivers::SampleRun piece{
      run.first_index + static_cast<std::int64_t>(cursor.row),
      std::min({run.rows - cursor.row, buffer.size() / channel_info.bytes_per_row(), render_block_rows})};
  samples_.resize(piece.rows);
  source.signal->render(piece.first_index, samples_);
  store_as(channel_info.format, samples_, source.noise_rms, buffer.data());
  cursor.row += piece.rows;
  if (cursor.row == run.rows) {
    cursor = {cursor.run + 1, 0};
  }
  return piece;
}

void write_capture(const Scene& scene, const std::filesystem::path& path) {
  SceneRecording recording(scene);
  drivers::CaptureWriter writer(path, scene.info);
  for (std::size_t channel = 0; channel < scene.channels.size(); ++channel) {
    const std::size_t row_bytes = scene.info.channels[channel].bytes_per_row();
    std::vector<std::byte> buffer(render_block_rows * row_bytes);
    std::int64_t next_index = 0;
    for (auto run = recording.read(channel, buffer); run.rows > 0; run = recording.read(channel, buffer)) {
      if (run.first_index > next_index) {
        writer.skip(channel, run.first_index - next_index);
      }
      writer.append(channel, std::span(buffer).first(run.rows * row_bytes));
      next_index = run.first_index + static_cast<std::int64_t>(run.rows);
    }
  }
  writer.close();
}

}  // namespace sarlut::simulate
