#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "drivers/recording/source/recording.hpp"
#include "tools/simulate/radio/script.hpp"
#include "tools/simulate/scene/scene.hpp"

namespace sarlut::radio {

/// A scene or a capture as an antenna would deliver it: all channels in step, and on one time line.
class Player {
 public:
  /// A scene takes the rate and the centre that are given; a capture has its own.
  Player(const Script& script, std::optional<double> sample_rate_hz, std::optional<double> center_hz);

  [[nodiscard]] const drivers::RecordingInfo& info() const { return recording_->info(); }
  [[nodiscard]] double rate_hz() const { return info().channels.front().sample_rate_hz; }

  /// The place of the next row, past any gap. Empty at the end.
  [[nodiscard]] std::optional<std::int64_t> position();
  /// Copies up to `rows` from there, but not across a gap. Returns how many.
  std::size_t play(std::span<const std::size_t> channels, void* const* buffers, std::size_t rows);
  void skip_to(std::int64_t index);

 private:
  void refill();

  double error_ppm_;
  std::optional<simulate::Scene> scene_;
  std::unique_ptr<drivers::Recording> recording_;
  std::vector<std::vector<std::byte>> buffers_;
  drivers::SampleRun buffered_;
  std::size_t played_ = 0;  ///< Of those rows.
};

}  // namespace sarlut::radio
