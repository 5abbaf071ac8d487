#include "pipeline/receive/windows/window.hpp"

#include <algorithm>

#include "dsp/spread/receiver.hpp"

namespace sarlut::receive {

dsp::SampleReader reader_of(std::span<const BandBlock> blocks) {
  return [blocks](std::int64_t first, std::span<dsp::Sample> samples) {
    const std::int64_t end = first + std::ssize(samples);
    auto filled = samples.begin();
    for (auto block = std::ranges::upper_bound(blocks, first, {}, &BandBlock::end);
         block != blocks.end() && block->first < end; ++block) {
      const std::int64_t from = std::max(block->first, first);
      const auto place = samples.begin() + (from - first);
      std::fill(filled, place, dsp::Sample{});
      filled = std::copy_n(block->samples->begin() + (from - block->first), std::min(block->end, end) - from,
                           place);
    }
    std::fill(filled, samples.end(), dsp::Sample{});
  };
}

Window WindowAssembler::complete() {
  const ChannelPlan& plan = *next_.plan;
  const WindowShape& shape = plan.window;
  std::ranges::copy_if(blocks_, std::back_inserter(next_.blocks),
                       [this](const BandBlock& one) { return one.first < next_.end(); });
  const std::int64_t first_hop = next_.first_owned / shape.hop;
  const std::int64_t end_hop =
      (std::min(next_.end_owned(), next_.blocks.back().end) + shape.hop - 1) / shape.hop;
  next_.frames.move_to(first_hop - shape.lead_hops, end_hop + shape.trail_hops - 1);
  if (plan.second_generation) {
    const dsp::spread::TileRange tiles = dsp::spread::Receiver::tiles_for(
        next_.first_s(second_generation_border_s), next_.last_s(second_generation_border_s));
    next_.tiles.move_to(tiles.first, tiles.end);
  }
  Window window = next_;

  // Only what the next window shares is held on to.
  next_.blocks.clear();
  next_.first_owned += shape.owned;
  next_.frames.drop_before(next_.first_owned / shape.hop - shape.lead_hops);
  const double next_s = next_.first_s(second_generation_border_s);
  next_.tiles.drop_before(dsp::spread::Receiver::tiles_for(next_s, next_s).first);
  return window;
}

std::vector<Window> WindowAssembler::add(BandBlock block, bool last) {
  const std::int64_t known_until = block.end;
  if (block.end > block.first) {
    blocks_.push_back(std::move(block));
  }
  std::vector<Window> windows;
  while (true) {
    const auto unowned =
        std::ranges::find_if(blocks_, [this](const BandBlock& one) { return one.end > next_.first_owned; });
    if (unowned == blocks_.end()) {
      return windows;
    }
    const std::int64_t owned = next_.plan->window.owned;
    next_.first_owned = std::max(next_.first_owned, unowned->first / owned * owned);
    while (blocks_.front().end <= next_.first()) {
      blocks_.pop_front();
    }
    if (!last && known_until < next_.end()) {
      return windows;
    }
    windows.push_back(complete());
  }
}

}  // namespace sarlut::receive
