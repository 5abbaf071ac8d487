#include "pipeline/receive/windows/window.hpp"

#include <algorithm>

namespace sarlut::receive {

void Window::gather(dsp::AlignedVector<dsp::Sample>& samples) const {
  samples.resize(std::min(end(), blocks.back().end + plan->window.trail) - first());
  auto filled = samples.begin();
  for (const BandBlock& block : blocks) {
    const std::int64_t from = std::max(block.first, first());
    const std::int64_t to = std::min(block.end, end());
    const auto place = samples.begin() + (from - first());
    std::fill(filled, place, dsp::Sample{});
    filled = std::copy_n(block.samples->begin() + (from - block.first), to - from, place);
  }
  std::fill(filled, samples.end(), dsp::Sample{});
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
    windows.push_back(next_);
    std::ranges::copy_if(blocks_, std::back_inserter(windows.back().blocks),
                         [this](const BandBlock& one) { return one.first < next_.end(); });
    next_.first_owned += owned;
  }
}

}  // namespace sarlut::receive
