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

/// Finds the bursts that a window owns. It is the workspace of one thread, for channels of one band rate.
class WindowDecoder {
 public:
  explicit WindowDecoder(double band_rate_hz) : spectrogram_(band_rate_hz) {}

  void decode(const Window& window, Findings& findings);

 private:
  void analyse(const Window& window, Findings& findings);
  void detect_carriers(const Window& window, Findings& findings) const;
  void decode_audio(const Window& window, std::vector<PendingBurst>& pending_bursts) const;
  void decode_first_generation(const Window& window, Counters& counters,
                               std::vector<PendingBurst>& pending_bursts);
  void decode_second_generation(const Window& window, std::vector<PendingBurst>& pending_bursts);

  dsp::AlignedVector<dsp::Sample> samples_;
  dsp::Spectrogram spectrogram_;
  SecondGenerationSearch second_generation_;
};

}  // namespace sarlut::receive
