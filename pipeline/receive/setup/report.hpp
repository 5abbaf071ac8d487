#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "calibration/base/utc.hpp"
#include "dsp/core/waterfall.hpp"

namespace sarlut::receive {

struct Counters {
  std::int64_t samples = 0;
  std::int64_t gaps = 0;
  std::int64_t lost_samples = 0;
  std::int64_t unusable_values = 0;     ///< Not finite, and taken as zero.
  std::int64_t candidates = 0;          ///< Carriers that were demodulated.
  std::int64_t skipped_candidates = 0;  ///< The weakest of a window that had too many.
  std::int64_t undecoded_bursts = 0;    ///< A carrier and bits, but no message.
  std::int64_t second_look_bursts = 0;  ///< Borne out against a message that was already known.
  std::int64_t combined_bursts = 0;     ///< Decoded from the sum of several.
  std::int64_t sarp_frames = 0;
  std::int64_t sarp_records = 0;         ///< Repeats included.
  std::int64_t sarp_unread_records = 0;  ///< Damaged, or in another layout.

  Counters& operator+=(const Counters& other);
  [[nodiscard]] std::vector<std::pair<std::string, std::int64_t>> named() const;
};

/// Where a recording can be cut. Two runs that agree on `memory` here deliver the same from here on, wherever
/// each began, provided that they cut the samples into the same blocks.
struct Checkpoint {
  UtcTime complete_until;
  std::uint64_t memory = 0;
  Counters counters;  ///< So far, without those of samples and gaps.
  double signal_seconds = 0.0;
};

/// Summed over the threads.
struct StageSeconds {
  double read = 0.0;
  double downconvert = 0.0;
  double detect = 0.0;
  double first_generation = 0.0;
  double second_generation = 0.0;
  double processed_data = 0.0;
  double deliver = 0.0;  ///< The second look, and all that the sink does.

  StageSeconds& operator+=(const StageSeconds& other);
  [[nodiscard]] std::vector<std::pair<std::string, double>> named() const;
};

struct ChannelPicture {
  std::string channel;
  UtcTime start;
  dsp::Waterfall waterfall;
};

struct Report {
  Counters counters;
  StageSeconds seconds;
  double signal_seconds = 0.0;
  std::vector<ChannelPicture> pictures;
  std::optional<std::string> error;  ///< What ended the reading early, with the file's name.
};

}  // namespace sarlut::receive
