#include "pipeline/station/receiving/take_recording.hpp"

#include <algorithm>
#include <numeric>

namespace sarlut::station {

drivers::SampleRun TakeRecording::read(std::size_t channel, std::span<std::byte> buffer) {
  std::int64_t& position = positions_.at(channel);
  if (blocks_.empty() || blocks_.back()->end_index() <= position) {
    BlockPointer block = ended_ ? nullptr : next_();
    ended_ = !block;
    if (ended_) {
      return {};
    }
    blocks_.push_back(std::move(block));
    // The graph reads the channels in step, so none is as far behind as this.
    const auto add_length = [](double sum_s, const BlockPointer& one) { return sum_s + one->seconds(); };
    while (std::accumulate(blocks_.begin() + 1, blocks_.end(), 0.0, add_length) > overlap_s) {
      blocks_.pop_front();
    }
  }
  const drivers::radio::Block& block =
      **std::ranges::upper_bound(blocks_, position, {}, &drivers::radio::Block::end_index);
  position = std::max(position, block.first_index);
  const std::size_t row_bytes = block.stream->bytes_per_row();
  const drivers::SampleRun run{
      position - take_.first_index,
      std::min<std::size_t>(block.end_index() - position, buffer.size() / row_bytes)};
  std::ranges::copy(
      block.channel(channel).subspan((position - block.first_index) * row_bytes, run.rows * row_bytes),
      buffer.begin());
  position += static_cast<std::int64_t>(run.rows);
  return run;
}

}  // namespace sarlut::station
