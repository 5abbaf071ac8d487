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
[[nodiscard]] std::vector<Diagnosis> diagnose_file(const std::filesystem::path& path,
                                                   const drivers::RecordingOverrides& overrides,
                                                   const receive::Settings& settings, const Heard& heard);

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
