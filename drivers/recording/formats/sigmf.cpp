#include "drivers/recording/formats/sigmf.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "calibration/base/text.hpp"
#include "drivers/recording/formats/flat_reader.hpp"
#include "drivers/recording/formats/sigmf_meta.hpp"
#include "drivers/recording/formats/tar.hpp"
#include "drivers/recording/names/file_name.hpp"
#include "drivers/recording/source/overrides.hpp"
#include "drivers/system/file_error.hpp"
#include "drivers/system/folder.hpp"
#include "drivers/system/text_file.hpp"

namespace sarlut::drivers {
namespace {

/// A computer's clock wanders against the radio's. Less than this between time stamps is taken for that.
constexpr double clock_jitter_s = 0.005;

/// The samples of one recording.
struct SigmfData {
  std::shared_ptr<InputFile> file;
  std::int64_t offset = 0;
  std::int64_t size = 0;
  std::string name;  ///< For its channel.
};

/// Puts each segment in its place in time, and parts them by their tuning.
class Timeline {
 public:
  Timeline(Reader& reader, double rate_hz) : reader_(reader), rate_hz_(rate_hz) {}

  void add(const SigmfSegment& segment, std::int64_t rows, std::int64_t byte_offset) {
    index_ += lost_before(segment);
    if (index_ > max_rows) {
      reader_.fail("its sample numbers run past the limit of 2^52");
    }
    if (segment.time && !start_time && rate_hz_ >= lowest_sample_rate_hz && index_ / rate_hz_ < 1e9) {
      start_time = add_seconds(*segment.time, -static_cast<double>(index_) / rate_hz_);
      start_resolution_s_ = segment.time_resolution_s;
    }
    frequency_hz_ = segment.frequency_hz ? segment.frequency_hz : frequency_hz_;
    if (rows > 0) {
      tunings[frequency_hz_].push_back({index_, rows, 0, byte_offset});
    }
    index_ += rows;
    global_index_ = segment.global_index.value_or(global_index_) + rows;
    is_first_ = false;
  }

  std::optional<UtcTime> start_time;
  std::map<std::optional<double>, std::vector<Extent>> tunings;

 private:
  std::int64_t lost_before(const SigmfSegment& segment) {
    if (is_first_) {
      return 0;
    }
    if (segment.global_index && *segment.global_index > global_index_) {
      return *segment.global_index - global_index_;
    }
    if (segment.global_index && *segment.global_index < global_index_) {
      reader_.warn("core:global_index runs backwards, so later times may be wrong");
    }
    if (!segment.time || !start_time) {
      return 0;
    }
    // Where the count of samples shows no loss, only a pause in the recording can overrule it.
    const double late_s = seconds_between(*start_time, *segment.time) - index_ / rate_hz_;
    const double tolerance_s = std::max(
        {segment.global_index ? 1.0 : clock_jitter_s, start_resolution_s_, segment.time_resolution_s});
    if (late_s < -tolerance_s) {
      reader_.warn("core:datetime runs backwards against the count of samples, so later times may be wrong");
    }
    return late_s >= tolerance_s ? std::llround(std::min(late_s * rate_hz_, 2.0 * max_rows)) : 0;
  }

  Reader& reader_;
  double rate_hz_;
  bool is_first_ = true;
  std::int64_t index_ = 0;
  std::int64_t global_index_ = 0;
  double start_resolution_s_ = 0.0;
  std::optional<double> frequency_hz_;
};

Timeline lay_out_segments(FlatReader& reader, const SigmfMeta& meta, const SigmfData& data, double rate_hz) {
  const RowLayout layout = meta.layout.interleaved(0, std::max<std::size_t>(meta.channels, 1));
  std::vector<SigmfSegment> segments = meta.segments;
  // The segments of a split recording may be numbered from the start of the whole, or of this file.
  const std::int64_t base = segments.front().sample_start >= meta.offset ? meta.offset : 0;
  if (segments.front().sample_start > base) {
    const std::int64_t lead = segments.front().sample_start - base;
    const std::int64_t global_index = segments.front().global_index.value_or(lead);
    segments.insert(segments.begin(), {base, 0, global_index - lead, segments.front().frequency_hz});
  } else if (!segments.front().global_index) {
    segments.front().global_index = segments.front().sample_start;
  }

  Timeline timeline(reader, rate_hz);
  const auto stride = static_cast<std::int64_t>(layout.stride);
  const std::int64_t end = data.size - meta.trailing_bytes;
  std::int64_t position = 0;
  for (std::size_t index = 0; index < segments.size(); ++index) {
    position += segments[index].header_bytes;
    const std::int64_t bytes_left = std::max<std::int64_t>(end - position, 0);
    const bool last = index + 1 == segments.size();
    const std::int64_t rows = last ? reader.whole_rows(bytes_left, layout)
                                   : segments[index + 1].sample_start - segments[index].sample_start;
    timeline.add(segments[index], std::min(rows, bytes_left / stride), data.offset + position);
    if (rows > bytes_left / stride) {
      reader.warn("is truncated: its captures go on after the end of the samples");
      break;
    }
    position += rows * stride;
  }
  return timeline;
}

void take_station(const RecordingInfo& from, RecordingInfo& info) {
  if (!info.station && from.station) {
    info.station = from.station;
    info.station_origin = "SigMF core:geolocation";
  }
  info.station_id = info.station_id ? info.station_id : from.station_id;
  if (info.orbits.find(from.orbits) == std::string::npos) {
    info.orbits += from.orbits;
  }
  if (info.reference_beacons.empty()) {
    info.reference_beacons = from.reference_beacons;
  }
}

std::string unused_channel_name(const RecordingInfo& info, std::string name) {
  std::replace(name.begin(), name.end(), '/', '.');
  const auto taken = [&](const ChannelInfo& other) { return other.name == name; };
  return std::any_of(info.channels.begin(), info.channels.end(), taken)
             ? fmt::format("{}-{}", name, info.channels.size())
             : name;
}

void add_sigmf_recording(FlatReader& reader, const SigmfMeta& meta, const SigmfData& data,
                         std::optional<double> rate_hz) {
  take_station(meta.station, reader.description());
  const Timeline timeline =
      lay_out_segments(reader, meta, data, rate_hz.value_or(meta.sample_rate_hz.value_or(0.0)));
  ChannelInfo channel{.sample_rate_hz = meta.sample_rate_hz.value_or(0.0),
                      .start_time = timeline.start_time,
                      .link = meta.link.value_or(calibration::Link::direct),
                      .norad_id = meta.norad_id};
  channel.start_sigma_s = meta.start_sigma_s;
  channel.origins = {.samples = "SigMF core:datatype",
                     .rate = meta.sample_rate_hz ? "SigMF core:sample_rate" : "",
                     .start = timeline.start_time ? "SigMF core:datetime" : "",
                     .link = meta.link ? "SigMF sarlut:link" : "",
                     .satellite = meta.norad_id ? "SigMF sarlut:norad_id" : ""};
  // A channel has one centre, so each tuning becomes a channel with gaps where the radio was elsewhere.
  for (const auto& [frequency_hz, extents] : timeline.tunings) {
    channel.center_frequency_hz = frequency_hz;
    channel.origins.center = frequency_hz ? "SigMF core:frequency" : "";
    for (std::size_t index = 0; index < meta.channels; ++index) {
      std::string name = meta.channel_name.empty() ? data.name : meta.channel_name;
      name += meta.channels > 1 ? fmt::format(".{}", index) : "";
      name += timeline.tunings.size() > 1 ? fmt::format("@{:.0f}", frequency_hz.value_or(0.0)) : "";
      channel.name = unused_channel_name(reader.info(), name);
      reader.add_flat_channel(data.file, channel, meta.layout.interleaved(index, meta.channels), extents);
    }
  }
}

SigmfMeta parse_meta_of(const std::filesystem::path& path, std::string_view text) {
  try {
    return parse_sigmf_meta(text);
  } catch (const std::invalid_argument& error) {
    throw FileError(path, error.what());
  }
}

std::vector<TarMember> members_ending(std::vector<TarMember> members, std::string_view ending) {
  std::erase_if(members, [ending](const TarMember& member) {
    // macOS adds a `._NAME` for each file's attributes.
    return !member.name.ends_with(ending) ||
           std::filesystem::path(member.name).filename().string().starts_with("._");
  });
  return members;
}

/// Many writers put the metadata last, where a cut takes them first.
void add_undescribed_samples(FlatReader& reader, const std::shared_ptr<InputFile>& file,
                             const std::vector<TarMember>& samples, const std::optional<RowLayout>& layout) {
  if (samples.empty() || !layout) {
    reader.fail(fmt::format("is an archive without a .sigmf-meta file; it may be truncated{}",
                            samples.empty() ? "" : ". Give --format and --rate to read the samples in it"));
  }
  reader.warn("has lost its metadata, so any gaps in it are unknown");
  reader.takes_format_option = true;
  ChannelInfo channel{.name = "main"};
  channel.origins.samples = "--format";
  reader.add_flat_channel(file, channel, *layout,
                          {{0, reader.whole_rows(samples.front().size, *layout), 0, samples.front().offset}});
}

}  // namespace

std::optional<std::filesystem::path> sigmf_meta_path(const std::filesystem::path& path) {
  const std::string extension = extension_of(path);
  if (extension == "sigmf-meta") {
    return path;
  }
  const bool is_stem = !is_present(path);
  const std::filesystem::path meta =
      (is_stem ? path : path.parent_path() / path.stem()).string() + ".sigmf-meta";
  const bool is_data = extension == "sigmf-data";
  return (is_stem || is_data) && is_present(meta) ? std::optional(meta) : std::nullopt;
}

std::unique_ptr<Reader> open_sigmf_pair(const std::filesystem::path& meta_path,
                                        std::optional<double> rate_hz) {
  const SigmfMeta meta = parse_meta_of(meta_path, read_text_file(meta_path, max_sigmf_meta_bytes));
  auto reader = std::make_unique<FlatReader>(meta_path, "SigMF");
  if (meta.dataset.find('/') != std::string::npos) {
    reader->fail("core:dataset must name a file in the same folder");
  }
  const std::filesystem::path folder = meta_path.has_parent_path() ? meta_path.parent_path() : ".";
  const std::filesystem::path data_path =
      folder / (meta.dataset.empty() ? meta_path.stem().string() + ".sigmf-data" : meta.dataset);
  const auto file = std::make_shared<InputFile>(data_path);
  if (!file->size()) {
    throw FileError(data_path, "is not a regular file");
  }
  reader->description().files.push_back(data_path);
  add_sigmf_recording(*reader, meta, {file, 0, *file->size(), "main"}, rate_hz);
  return reader;
}

std::unique_ptr<Reader> open_sigmf_archive(const std::shared_ptr<InputFile>& file,
                                           std::optional<double> rate_hz,
                                           const std::optional<RowLayout>& layout) {
  auto reader = std::make_unique<FlatReader>(file->name(), "SigMF archive");
  const std::vector<TarMember> members = list_tar(*file);
  std::vector<TarMember> metas = members_ending(members, ".sigmf-meta");
  const std::vector<TarMember> samples = members_ending(members, ".sigmf-data");
  std::erase_if(metas, [](const TarMember& member) { return member.truncated; });
  if (metas.empty()) {
    add_undescribed_samples(*reader, file, samples, layout);
  } else if (samples.size() > metas.size()) {
    reader->warn("is incomplete: it lacks the metadata of " + samples.back().name);
  }
  for (const TarMember& member : metas) {
    const std::filesystem::path inside = member.name;
    if (member.size > static_cast<std::int64_t>(max_sigmf_meta_bytes)) {
      reader->fail(member.name + " is larger than the limit of 16 MiB");
    }
    const SigmfMeta meta = parse_meta_of(file->name().string() + ": " + member.name,
                                         clean_text(file->peek(member.offset, member.size)));
    const std::string data_name =
        inside.parent_path() / (meta.dataset.empty() ? inside.stem().string() + ".sigmf-data" : meta.dataset);
    const auto data = std::find_if(members.begin(), members.end(),
                                   [&](const TarMember& other) { return other.name == data_name; });
    if (data == members.end()) {
      reader->warn("is incomplete: it lacks " + data_name);
      continue;
    }
    if (data->truncated) {
      reader->warn("is truncated inside " + data_name);
    }
    add_sigmf_recording(*reader, meta,
                        {file, data->offset, data->size, metas.size() == 1 ? "main" : inside.stem().string()},
                        rate_hz);
  }
  return reader;
}

}  // namespace sarlut::drivers
