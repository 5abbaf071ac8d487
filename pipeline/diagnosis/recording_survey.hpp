#pragma once

#include <filesystem>
#include <set>

#include "drivers/recording/source/overrides.hpp"
#include "pipeline/diagnosis/verdict.hpp"

namespace sarlut::diagnosis {

/// The names of the channels that gave a message. Empty where the recording was not decoded.
using Heard = std::optional<std::set<std::string>>;

/// Whether a recording is a pipe, which can be read only once.
[[nodiscard]] bool is_stream(const drivers::RecordingInfo& info);

/// Opens a file anew, and reads only what its looks need. Damage ends the looks; reporting it is left to
/// whoever reads the file whole.
class SurveyedFile {
 public:
  /// Takes the looks. They need no decoding, so they may be taken beside it.
  SurveyedFile(std::filesystem::path path, drivers::RecordingOverrides overrides,
               const receive::Settings& settings);

  /// Hunts for a burst in each channel that gave no message.
  [[nodiscard]] std::vector<Diagnosis> diagnoses(const Heard& heard) const;

 private:
  struct Channel {
    Subject subject;
    std::vector<Look> looks;
    bool damaged = false;
  };

  std::filesystem::path path_;
  drivers::RecordingOverrides overrides_;
  const std::atomic<bool>* stop_;
  std::vector<Channel> channels_;
};

/// A stream that is looked at while it is read.
class SurveyedStream final : public drivers::Recording {
 public:
  SurveyedStream(drivers::Recording& stream, const receive::Settings& settings);

  [[nodiscard]] const drivers::RecordingInfo& info() const override { return stream_.info(); }
  drivers::SampleRun read(std::size_t channel, std::span<std::byte> buffer) override;

  /// Of the last hour or so.
  [[nodiscard]] std::vector<Diagnosis> diagnoses(const Heard& heard) const;

 private:
  struct Channel {
    Surveyor surveyor;
    BurstHunt hunt;
    std::vector<Look> looks;
    std::optional<SeenBurst> burst;  ///< The first, which ends the hunt.
  };

  drivers::Recording& stream_;
  std::vector<Channel> channels_;
};

}  // namespace sarlut::diagnosis
