#pragma once

#include <optional>
#include <vector>

#include "pipeline/receive/search/pending_burst.hpp"
#include "pipeline/receive/search/second_generation_search.hpp"
#include "pipeline/receive/windows/window.hpp"

namespace sarlut::receive {

struct PictureLine {
  std::int64_t band_index = 0;
  std::vector<float> levels_db;
};

/// What one or more windows of a channel held.
struct Findings {
  std::vector<PendingBurst> pending_bursts;
  std::vector<beacon::Burst> carriers;
  std::vector<BandBlock> blocks;  ///< Their samples, where second-generation bursts are sought.
  std::vector<PictureLine> picture;
  std::vector<dsp::DownlinkLock> locks;  ///< Of a downlink's blocks, in order.
  Counters counters;
  StageSeconds seconds;
  double signal_seconds = 0.0;
};

/// What one window leaves to the next.
struct Legacy {
  int gain_log2 = 0;  ///< Of the spectrogram in which the attempts were made.
  Attempts attempts;
};

/// Where one thread's frames and tiles come from.
struct WindowPools {
  Pool<dsp::SpectrumFrame> frames;
  Pool<dsp::spread::ChipTile> tiles;
};

/// Finds the bursts that a window owns. It is the workspace of one thread, for channels of one band rate.
class WindowDecoder {
 public:
  /// `search` is the same thread's, and must outlive it.
  WindowDecoder(double band_rate_hz, WindowPools pools, SecondGenerationSearch& search)
      : pools_(std::move(pools)),
        analyser_(band_rate_hz),
        spectrogram_(band_rate_hz),
        second_generation_(search) {}

  /// `handed_on` is empty, or what the channel's last window left in it. It is left for the next.
  void decode(const Window& window, Legacy& handed_on, Findings& findings);

 private:
  [[nodiscard]] std::shared_ptr<dsp::SpectrumFrame> make_frame(const Window& window, std::int64_t index);
  void analyse(const Window& window, Legacy& handed_on, Findings& findings);
  void detect_carriers(const Window& window, Findings& findings) const;
  void decode_audio(const Window& window, Findings& findings);
  void decode_first_generation(const Window& window, Legacy& handed_on, Findings& findings);
  void decode_second_generation(const Window& window, Findings& findings);

  WindowPools pools_;
  dsp::AlignedVector<dsp::Sample> samples_;
  dsp::FrameAnalyser analyser_;
  dsp::Spectrogram spectrogram_;
  SecondGenerationSearch& second_generation_;
};

}  // namespace sarlut::receive
