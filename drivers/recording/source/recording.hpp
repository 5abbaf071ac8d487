#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "calibration/base/site.hpp"
#include "calibration/base/utc.hpp"
#include "calibration/channels/link.hpp"
#include "calibration/channels/reference_beacon.hpp"
#include "drivers/recording/source/file_piece.hpp"
#include "dsp/core/samples.hpp"

namespace sarlut::drivers {

/// Where each fact about a channel was learnt, such as "file name (Gqrx)". Empty for an unknown fact.
struct Origins {
  std::string samples;
  std::string rate;
  std::string center;
  std::string start;
  std::string link;
  std::string satellite;
};

struct ChannelInfo {
  std::string name;
  bool audio = false;  ///< FM-discriminator audio, one value a row. Otherwise a row is I, then Q.
  dsp::SampleFormat format = dsp::SampleFormat::float32;  ///< Of what `Recording::read` delivers.
  double sample_rate_hz = 0.0;
  std::optional<double> center_frequency_hz;
  std::optional<UtcTime> start_time;  ///< Of sample 0.
  double start_sigma_s = 0.0;         ///< Its error, where the recording states one or it is unchecked.
  bool start_from_pc_clock = false;   ///< As a file's name has it, which is seldom right to a second.
  calibration::Link link = calibration::Link::direct;
  std::optional<int> norad_id;
  std::optional<std::int64_t> rows;  ///< Stored rows, without lost ones. Unknown for a stream.
  std::int64_t gaps = 0;
  std::int64_t lost_rows = 0;
  std::string stored_as;  ///< The file's own sample type, such as "cs24".
  bool rounded = false;   ///< The file's numbers have more digits than `format` holds.
  std::string damage;     ///< Why `rows` falls short, if that is known early. Reading ends with this error.
  Origins origins;

  [[nodiscard]] std::size_t bytes_per_row() const { return dsp::bytes_per_value(format) * (audio ? 1 : 2); }
};

struct RecordingInfo {
  std::string name;  ///< The path as the user gave it, for messages.
  std::string container;
  bool live = false;  ///< Samples arrive in real time, so results should not wait for long blocks.
  std::vector<ChannelInfo> channels;
  std::optional<int> station_id;
  std::optional<Site> station;
  std::string orbits;  ///< Element sets as text, or empty.
  std::vector<calibration::ReferenceBeacon> reference_beacons;
  std::vector<std::string> warnings;  ///< One line each, without the file's name.
  std::string station_origin;
  std::vector<std::filesystem::path> files;  ///< What is being read, so that nothing is written over it.
};

/// Consecutive samples.
struct SampleRun {
  std::int64_t first_index = 0;  ///< Sample periods since the start, lost samples included.
  std::size_t rows = 0;
};

/// Samples that are still in their file, just as `Recording::read` would deliver them.
struct ClaimedRun {
  SampleRun run;
  FilePiece piece;
};

/// A source of samples, read from start to end. One thread at a time may use it.
class Recording {
 public:
  virtual ~Recording() = default;

  /// Reading may add warnings, and changes nothing else.
  [[nodiscard]] virtual const RecordingInfo& info() const = 0;

  /// Puts the channel's next rows into `buffer`. A run may be short, and never spans a gap; no rows means
  /// the end. Where the file is damaged, all that precedes the damage is delivered before a FileError.
  virtual SampleRun read(std::size_t channel, std::span<std::byte> buffer) = 0;

  /// Passes over the channel's next rows, up to `most_rows`, and leaves reading them to the caller, on any
  /// thread. Empty where they must be had from `read`.
  virtual std::optional<ClaimedRun> claim(std::size_t /*channel*/, std::size_t /*most_rows*/) {
    return std::nullopt;
  }
};

}  // namespace sarlut::drivers
