#pragma once

#include <optional>
#include <vector>

#include "drivers/recording/source/recording.hpp"
#include "dsp/survey/snapshot.hpp"
#include "pipeline/diagnosis/row_gatherer.hpp"

namespace sarlut::diagnosis {

/// Something with the carrier and the bits of a first-generation burst.
struct SeenBurst {
  double frequency_hz = 0.0;  ///< From the centre.
  double true_rate_hz = 0.0;  ///< The sample rate at which its bits would be a beacon's, to about 1 %.
};

/// Seeks bursts of some 40 dB-Hz or more, at any frequency and whatever the true sample rate. It glances at
/// the channel several times a second, and examines what follows a tone that is new.
class BurstHunt {
 public:
  explicit BurstHunt(drivers::ChannelInfo info);

  /// The next row that it has a use for, and how many from there on.
  [[nodiscard]] std::int64_t next_index() const { return gathered_.end_index(); }
  [[nodiscard]] std::size_t rows_wanted() const { return rows_of_step() - gathered_.rows(); }
  /// Takes the channel's rows in order, with or without gaps.
  std::optional<SeenBurst> add(std::span<const std::byte> rows, std::int64_t first_index);

 private:
  [[nodiscard]] std::size_t rows_of_step() const { return suspect_hz_ ? burst_rows_ : glance_rows_; }
  [[nodiscard]] std::optional<double> glance();
  /// Bounds the work in a band full of other signals.
  [[nodiscard]] bool may_try();

  drivers::ChannelInfo info_;
  std::size_t glance_rows_;
  std::size_t burst_rows_;
  RowGatherer gathered_;
  std::vector<dsp::Tone> tones_before_;
  std::optional<double> suspect_hz_;  ///< The new tone whose burst is being gathered.
  std::int64_t minute_ = 0;
  int tries_in_minute_ = 0;
};

}  // namespace sarlut::diagnosis
