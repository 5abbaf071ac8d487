#include "dsp/spread/stream.hpp"

#include <algorithm>

#include "dsp/spread/power.hpp"

namespace sarlut::dsp::spread {

void Stream::reset(const SampleReader& read, double nominal_hz, std::int64_t first, std::int64_t end) {
  read_ = &read;
  nominal_hz_ = nominal_hz;
  size_.reset();
  first_index_ = divide_down(first, ChipTile::part_size) * ChipTile::part_size;
  loaded_.assign((end - first_index_) / ChipTile::part_size + 1, false);
}

std::span<Sample> Stream::load(std::size_t first, std::size_t count) {
  constexpr std::size_t part_size = ChipTile::part_size;
  // Short enough to stay in the cache while it is cleaned.
  constexpr std::size_t most_parts = 12;
  samples_.resize(std::max(samples_.size(), loaded_.size() * part_size));
  if (!size_) {
    size_ = front_end_.typical_size(*read_, first_index_ + first, count);
  }
  const std::size_t end = (first + count + part_size - 1) / part_size;
  for (std::size_t part = first / part_size; part < end; ++part) {
    std::size_t missing = 0;
    for (; missing < most_parts && part + missing < end && !loaded_.at(part + missing); ++missing) {
      loaded_[part + missing] = true;
    }
    if (missing > 0) {
      front_end_.run({*read_, nominal_hz_, *size_}, first_index_ + part * part_size,
                     samples().subspan(part * part_size, missing * part_size));
    }
  }
  return samples().subspan(first, count);
}

float Stream::power(std::size_t first, std::size_t count) { return mean_power(load(first, count)); }

void Stream::read_chips(std::int64_t first, std::size_t count, Parts<Short> chips) {
  const std::size_t whole_runs = (count + level_run - 1) / level_run * level_run;
  quantise_chips(load(first - first_index_ - 1, whole_runs + 2).subspan(1, whole_runs), chips);
}

SampleStretch Stream::restore(const SampleStretch& stretch) {
  return front_end_.restore({*read_, nominal_hz_, size_.value_or(1.0)}, stretch);
}

}  // namespace sarlut::dsp::spread
