#include "tools/simulate/radio/player.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>
#include <numbers>

#include "drivers/recording/open_recording.hpp"
#include "drivers/system/file_error.hpp"
#include "tools/simulate/scene/scene_recording.hpp"

namespace sarlut::radio {
namespace {

constexpr std::size_t player_rows = 1 << 15;

template <typename Value>
void detune(std::span<std::byte> bytes, std::int64_t first_index, double cycles_per_row) {
  constexpr double zero = std::is_unsigned_v<Value> ? 127.5 : 0.0;
  const auto stored = [](double value) {
    using Limits = std::numeric_limits<Value>;
    return static_cast<Value>(std::is_integral_v<Value> ? std::clamp<double>(std::round(value + zero),
                                                                             Limits::lowest(), Limits::max())
                                                        : value);
  };
  const auto phasor = [](double cycles) {
    return std::polar(1.0, 2 * std::numbers::pi * std::fmod(cycles, 1.0));
  };
  const std::complex<double> step = phasor(cycles_per_row);
  std::complex<double> turn = phasor(cycles_per_row * static_cast<double>(first_index));
  auto* values = reinterpret_cast<Value*>(bytes.data());
  for (std::size_t at = 0; at < bytes.size() / sizeof(Value); at += 2, turn *= step) {
    const std::complex<double> sample = std::complex(values[at] - zero, values[at + 1] - zero) * turn;
    values[at] = stored(sample.real());
    values[at + 1] = stored(sample.imag());
  }
}

}  // namespace

Player::Player(const Script& script, std::optional<double> sample_rate_hz, std::optional<double> center_hz)
    : error_ppm_(script.error_ppm) {
  if (script.capture.empty()) {
    simulate::SceneOptions options = script.scene;
    options.sample_rate_hz = sample_rate_hz;
    options.center_frequency_hz = center_hz;
    recording_ = std::make_unique<simulate::SceneRecording>(scene_.emplace(simulate::make_scene(options)));
  } else {
    recording_ = drivers::open_recording(script.capture);
  }
  const drivers::ChannelInfo& first = info().channels.at(0);
  for (const drivers::ChannelInfo& channel : info().channels) {
    if (channel.audio || channel.format != first.format || channel.sample_rate_hz != first.sample_rate_hz ||
        channel.start_time != first.start_time) {
      throw drivers::FileError(info().name, "a radio plays only I and Q of one format, rate and start");
    }
    buffers_.emplace_back(player_rows * channel.bytes_per_row());
  }
}

void Player::refill() {
  const std::size_t row_bytes = info().channels.front().bytes_per_row();
  played_ = 0;
  buffered_ = recording_->read(0, buffers_.front());
  for (std::size_t channel = 0; channel < buffers_.size(); ++channel) {
    const std::span bytes = std::span(buffers_[channel]).first(buffered_.rows * row_bytes);
    for (std::size_t rows = 0; channel > 0 && rows < buffered_.rows;) {
      const drivers::SampleRun run = recording_->read(channel, bytes.subspan(rows * row_bytes));
      if (run.rows > 0 && run.first_index != buffered_.first_index + static_cast<std::int64_t>(rows)) {
        throw drivers::FileError(info().name, "a radio cannot play channels whose gaps differ");
      }
      rows += run.rows;
      buffered_.rows = run.rows == 0 ? rows : buffered_.rows;
    }
    if (error_ppm_ != 0.0) {
      const drivers::ChannelInfo& played = info().channels[channel];
      constexpr std::array by_format{detune<std::uint8_t>, detune<std::int8_t>, detune<std::int16_t>,
                                     detune<float>};
      by_format.at(static_cast<std::size_t>(played.format))(
          bytes, buffered_.first_index,
          -1e-6 * error_ppm_ * played.center_frequency_hz.value_or(0.0) / rate_hz());
    }
  }
}

std::optional<std::int64_t> Player::position() {
  if (played_ == buffered_.rows) {
    refill();
  }
  return buffered_.rows > 0 ? std::optional(buffered_.first_index + static_cast<std::int64_t>(played_))
                            : std::nullopt;
}

std::size_t Player::play(std::span<const std::size_t> channels, void* const* buffers, std::size_t rows) {
  const std::size_t row_bytes = info().channels.front().bytes_per_row();
  const std::optional<std::int64_t> first = position();
  std::size_t done = 0;
  while (first && done < rows && position() == *first + static_cast<std::int64_t>(done)) {
    const std::size_t count = std::min(rows - done, buffered_.rows - played_);
    for (std::size_t place = 0; place < channels.size(); ++place) {
      std::memcpy(static_cast<std::byte*>(buffers[place]) + done * row_bytes,
                  buffers_.at(channels[place]).data() + played_ * row_bytes, count * row_bytes);
    }
    played_ += count;
    done += count;
  }
  return done;
}

void Player::skip_to(std::int64_t index) {
  for (auto now = position(); now && *now < index; now = position()) {
    played_ += std::min<std::size_t>(index - *now, buffered_.rows - played_);
  }
}

}  // namespace sarlut::radio
