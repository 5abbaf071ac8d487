#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <vector>

#include "pipeline/receive/setup/channel_plan.hpp"
#include "pipeline/receive/windows/buffer_pool.hpp"

namespace sarlut::receive {

/// What the front end made of one block.
struct BandBlock {
  std::shared_ptr<const BufferPool<dsp::Sample>::Buffer> samples;
  std::int64_t first = 0;
  std::int64_t end = 0;
  std::optional<dsp::DownlinkLock> lock;
};

/// A stretch of one channel that is decoded by itself. Windows share their blocks.
struct Window {
  const ChannelPlan* plan = nullptr;
  std::int64_t first_owned = 0;
  std::vector<BandBlock> blocks;

  [[nodiscard]] std::int64_t first() const { return first_owned - plan->window.lead; }
  [[nodiscard]] std::int64_t end_owned() const { return first_owned + plan->window.owned; }
  [[nodiscard]] std::int64_t end() const { return end_owned() + plan->window.trail; }

  /// Writes the samples from `first()` on, with zeros for lost ones, up to a little past the last block.
  void gather(dsp::AlignedVector<dsp::Sample>& samples) const;
};

/// Collects one channel's blocks into windows, and leaves out those that fall wholly into a gap.
class WindowAssembler {
 public:
  explicit WindowAssembler(const ChannelPlan& plan) : next_{&plan} {}

  /// The windows that this block completes.
  std::vector<Window> add(BandBlock block, bool last);
  /// No later window owns anything before this band sample.
  [[nodiscard]] std::int64_t first_unassembled() const { return next_.first_owned; }

 private:
  Window next_;
  std::deque<BandBlock> blocks_;
};

}  // namespace sarlut::receive
