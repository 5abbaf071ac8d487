#pragma once

#include <exception>
#include <map>
#include <vector>

#include "drivers/recording/source/recording.hpp"
#include "dsp/core/decimator.hpp"

namespace sarlut::receive {

/// A recording whose channels can be looked at before they are read.
class PreviewedRecording final : public drivers::Recording {
 public:
  explicit PreviewedRecording(drivers::Recording& recording) : recording_(recording) {}

  /// The channel's first rows, as far as they are unbroken. Once for a channel, and before it is read.
  dsp::StoredSamples preview(std::size_t channel, std::size_t rows);

  [[nodiscard]] const drivers::RecordingInfo& info() const override { return recording_.info(); }
  drivers::SampleRun read(std::size_t channel, std::span<std::byte> buffer) override;
  std::optional<drivers::ClaimedRun> claim(std::size_t channel, std::size_t most_rows) override;

 private:
  struct Ahead {
    std::vector<std::byte> bytes;
    std::size_t bytes_read = 0;
    std::vector<drivers::SampleRun> runs;
    std::exception_ptr error;
  };

  [[nodiscard]] bool is_ahead(std::size_t channel) const;

  drivers::Recording& recording_;
  std::map<std::size_t, Ahead> ahead_;
};

}  // namespace sarlut::receive
