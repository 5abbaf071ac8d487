#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "dsp/spread/chips.hpp"
#include "dsp/spread/resampler.hpp"

namespace sarlut::dsp::spread {

/// Makes the stream: the nominal frequency moved to zero, at exactly two samples a chip, without pulses and
/// narrowband signals. Its sample 0 lies on the input's.
class FrontEnd {
 public:
  struct Input {
    const SampleReader& read;
    double nominal_hz;
    double size;  ///< The stream is divided by it, so that its powers neither overflow nor vanish.
  };

  /// A tile depends on the input up to this many samples of the stream past its ends, and a few of its own.
  static constexpr std::int64_t tile_margin = 1024;

  explicit FrontEnd(double sample_rate_hz);

  /// Of the input's ordinary samples under a stretch of the stream, whatever spikes and gaps it has.
  [[nodiscard]] double typical_size(const SampleReader& read, std::int64_t first, std::int64_t count) const;

  /// Stretches whose ends are multiples of `ChipTile::part_size` join without a seam.
  void run(const Input& input, std::int64_t first, std::span<Sample> stream);
  void make_tile(const SampleReader& read, double nominal_hz, std::int64_t index, ChipTile& tile);
  /// What a stretch of the stream is in the input's samples, as far as the pass band reaches.
  [[nodiscard]] SampleStretch restore(const Input& input, const SampleStretch& stream);

  /// The gain at this distance from the nominal frequency: 1 in the pass band.
  [[nodiscard]] double response(double frequency_hz) { return exact().response(frequency_hz); }

 private:
  /// Its filter takes long to design, and most channels never need it.
  Resampler& exact();
  /// Fills `stream_`, and blanks its pulses.
  void resample(Resampler& resampler, const Input& input, std::int64_t first, std::size_t count);
  void clean();
  [[nodiscard]] double cycles_at(const Input& input, std::int64_t index) const;

  double sample_rate_hz_;
  Resampler rough_;
  std::optional<Resampler> exact_;
  std::optional<Resampler> back_;
  AlignedVector<Sample> stream_;
};

}  // namespace sarlut::dsp::spread
