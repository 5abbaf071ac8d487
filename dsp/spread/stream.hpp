#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "dsp/spread/front_end.hpp"

namespace sarlut::dsp::spread {

/// The part of the stream that one window may need. Most windows hold no burst, so only the stretches that
/// are asked for are made. They keep what is subtracted from them.
class Stream {
 public:
  explicit Stream(FrontEnd& front_end) : front_end_(front_end) {}

  /// Starts afresh, to cover at least these samples of the whole stream. `read` must outlive that use.
  void reset(const SampleReader& read, double nominal_hz, std::int64_t first, std::int64_t end);

  /// Where `samples()` begin in the whole stream. All other indices count from there.
  [[nodiscard]] std::int64_t first_index() const { return first_index_; }
  /// Makes `count` samples from `first` on, and returns them.
  std::span<Sample> load(std::size_t first, std::size_t count);
  /// Only what has been loaded means anything.
  [[nodiscard]] std::span<Sample> samples() { return samples_; }

  [[nodiscard]] float power(std::size_t first, std::size_t count);
  /// As a ChipReader, for indices in the whole stream.
  void read_chips(std::int64_t first, std::size_t count, Parts<Short> chips);
  /// What a stretch of the whole stream is in the input's samples.
  [[nodiscard]] SampleStretch restore(const SampleStretch& stretch);

 private:
  FrontEnd& front_end_;
  const SampleReader* read_ = nullptr;
  double nominal_hz_ = 0.0;
  std::optional<double> size_;
  std::int64_t first_index_ = 0;
  std::vector<bool> loaded_;  ///< For each `ChipTile::part_size` samples.
  std::vector<Sample> samples_;
};

}  // namespace sarlut::dsp::spread
