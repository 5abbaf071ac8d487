#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <vector>

#include "dsp/core/frame_analyser.hpp"
#include "dsp/core/sample_reader.hpp"
#include "dsp/spread/chips.hpp"
#include "pipeline/receive/setup/channel_plan.hpp"
#include "pipeline/receive/windows/shared_work.hpp"

namespace sarlut::receive {

/// What the front end made of one block.
struct BandBlock {
  std::shared_ptr<const dsp::AlignedVector<dsp::Sample>> samples;
  std::int64_t first = 0;
  std::int64_t end = 0;
  std::optional<dsp::DownlinkLock> lock;
};

/// Reads blocks that are in order of time, with zeros for lost samples. They must outlive it.
[[nodiscard]] dsp::SampleReader reader_of(std::span<const BandBlock> blocks);

/// A stretch of one channel that is decoded by itself. Windows that overlap share their blocks, and the
/// frames and tiles that are made of them.
struct Window {
  const ChannelPlan* plan = nullptr;
  std::int64_t first_owned = 0;
  std::vector<BandBlock> blocks;
  SharedWork<dsp::SpectrumFrame> frames;
  SharedWork<dsp::spread::ChipTile> tiles;

  [[nodiscard]] std::int64_t first() const { return first_owned - plan->window.lead; }
  [[nodiscard]] std::int64_t end_owned() const { return first_owned + plan->window.owned; }
  [[nodiscard]] std::int64_t end() const { return end_owned() + plan->window.trail; }

  /// The times of the bursts that it reports, from the channel's start, as far as it has samples. Two windows
  /// may time a burst on their border a little differently, so both report it, rather than neither.
  [[nodiscard]] double first_s(double border_s) const { return first_owned / plan->band_rate_hz - border_s; }
  [[nodiscard]] double last_s(double border_s) const {
    return std::min(end_owned(), blocks.back().end) / plan->band_rate_hz + border_s;
  }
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
  [[nodiscard]] Window complete();

  Window next_;
  std::deque<BandBlock> blocks_;
};

}  // namespace sarlut::receive
