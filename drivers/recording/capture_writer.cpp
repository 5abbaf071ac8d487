#include "drivers/recording/capture_writer.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "drivers/recording/formats/capture.hpp"
#include "drivers/recording/hdf5/growing_table.hpp"

namespace sarlut::drivers {
namespace {

using hdf5::GrowingTable;
using hdf5::Handle;
using hdf5::timeless_properties;
using hdf5::writing;

constexpr hsize_t sample_chunk_rows = 1 << 15;
constexpr hsize_t gap_chunk_rows = 64;

Handle text_type(std::size_t length) {
  Handle type(H5Tcopy(H5T_C_S1), writing);
  H5Tset_size(type, std::max<std::size_t>(length, 1));
  H5Tset_strpad(type, H5T_STR_NULLPAD);
  H5Tset_cset(type, H5T_CSET_UTF8);
  return type;
}

void write_attribute(hid_t owner, const char* name, hid_t type, const void* value) {
  const Handle space(H5Screate(H5S_SCALAR), writing);
  const Handle attribute(H5Acreate2(owner, name, type, space, H5P_DEFAULT, H5P_DEFAULT), writing);
  hdf5::check(H5Awrite(attribute, type, value), writing);
}

void write_number(hid_t owner, const char* name, double value) {
  write_attribute(owner, name, H5T_NATIVE_DOUBLE, &value);
}

void write_integer(hid_t owner, const char* name, std::int64_t value) {
  write_attribute(owner, name, H5T_NATIVE_INT64, &value);
}

void write_text(hid_t owner, const char* name, const std::string& text) {
  write_attribute(owner, name, text_type(text.size()), text.c_str());
}

void write_dataset(hid_t owner, const char* name, hid_t type, hid_t space, const void* values) {
  const Handle dataset(
      H5Dcreate2(owner, name, type, space, H5P_DEFAULT, timeless_properties(H5P_DATASET_CREATE), H5P_DEFAULT),
      writing);
  hdf5::check(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values), writing);
}

Handle create_group(hid_t owner, const std::string& name) {
  return {H5Gcreate2(owner, name.c_str(), H5P_DEFAULT, timeless_properties(H5P_GROUP_CREATE), H5P_DEFAULT),
          "create the group " + name};
}

void write_reference_beacons(hid_t root, const std::vector<calibration::ReferenceBeacon>& beacons) {
  struct Row {
    std::array<char, 24> hex_id;
    std::array<double, 4> numbers;
  };
  std::vector<Row> rows;
  for (const auto& beacon : beacons) {
    rows.push_back(
        {{}, {beacon.site.lat_deg, beacon.site.lon_deg, beacon.site.height_m, beacon.frequency_hz}});
    beacon.hex_id.copy(rows.back().hex_id.data(), sizeof(Row::hex_id));
  }
  const Handle type(H5Tcreate(H5T_COMPOUND, sizeof(Row)), writing);
  H5Tinsert(type, "hex_id", 0, text_type(sizeof(Row::hex_id)));
  std::size_t offset = offsetof(Row, numbers);
  for (const char* name : {"lat_deg", "lon_deg", "height_m", "frequency_hz"}) {
    H5Tinsert(type, name, offset, H5T_NATIVE_DOUBLE);
    offset += sizeof(double);
  }
  const hsize_t count = rows.size();
  write_dataset(root, "reference_beacons", type, Handle(H5Screate_simple(1, &count, nullptr), writing),
                rows.data());
}

void write_bursts(hid_t root, const std::string& path, const std::vector<Annotation>& bursts) {
  struct Row {
    std::int64_t first_row;
    std::int64_t rows;
    double frequency_hz;
    std::array<char, 24> hex_id;
    std::array<char, 56> message;
  };
  std::vector<Row> rows;
  for (const Annotation& burst : bursts) {
    rows.push_back({burst.first, burst.count, burst.frequency_hz.value_or(NAN)});
    burst.hex_id.copy(rows.back().hex_id.data(), sizeof(Row::hex_id));
    burst.message.copy(rows.back().message.data(), sizeof(Row::message));
  }
  const Handle type(H5Tcreate(H5T_COMPOUND, sizeof(Row)), writing);
  H5Tinsert(type, "first_row", offsetof(Row, first_row), H5T_NATIVE_INT64);
  H5Tinsert(type, "rows", offsetof(Row, rows), H5T_NATIVE_INT64);
  H5Tinsert(type, "frequency_hz", offsetof(Row, frequency_hz), H5T_NATIVE_DOUBLE);
  H5Tinsert(type, "hex_id", offsetof(Row, hex_id), text_type(sizeof(Row::hex_id)));
  H5Tinsert(type, "message", offsetof(Row, message), text_type(sizeof(Row::message)));
  const hsize_t count = rows.size();
  write_dataset(root, path.c_str(), type, Handle(H5Screate_simple(1, &count, nullptr), writing), rows.data());
}

void write_root(hid_t root, const RecordingInfo& info) {
  write_text(root, "format", capture_format_name);
  write_integer(root, "version", capture_version);
  if (info.station_id) {
    write_integer(root, "station_id", *info.station_id);
  }
  if (info.station) {
    write_number(root, "station_lat_deg", info.station->lat_deg);
    write_number(root, "station_lon_deg", info.station->lon_deg);
    write_number(root, "station_height_m", info.station->height_m);
  }
  if (!info.orbits.empty()) {
    write_dataset(root, "orbits", text_type(info.orbits.size()), Handle(H5Screate(H5S_SCALAR), writing),
                  info.orbits.data());
  }
  if (!info.reference_beacons.empty()) {
    write_reference_beacons(root, info.reference_beacons);
  }
}

void write_channel_attributes(hid_t samples, const ChannelInfo& channel) {
  write_number(samples, "sample_rate_hz", channel.sample_rate_hz);
  write_text(samples, "link", std::string(calibration::link_name(channel.link)));
  if (channel.center_frequency_hz) {
    write_number(samples, "center_frequency_hz", *channel.center_frequency_hz);
  }
  if (channel.start_time) {
    write_integer(samples, "start_time_ns", channel.start_time->time_since_epoch().count());
  }
  if (channel.start_sigma_s > 0.0) {
    write_number(samples, "start_sigma_s", channel.start_sigma_s);
  }
  if (channel.norad_id) {
    write_integer(samples, "norad_id", *channel.norad_id);
  }
}

hid_t stored_type(dsp::SampleFormat format) {
  if (format == dsp::SampleFormat::float32) {
    return H5T_NATIVE_FLOAT;
  }
  return format == dsp::SampleFormat::int8 ? H5T_NATIVE_INT8 : H5T_NATIVE_INT16;
}

}  // namespace

struct CaptureWriter::State {
  struct Channel {
    ChannelInfo info;
    GrowingTable samples;
    GrowingTable gaps;
  };

  std::filesystem::path path;
  Handle file;
  std::vector<Channel> channels;
  std::vector<std::int16_t> widened;
};

CaptureWriter::CaptureWriter(const std::filesystem::path& path, const RecordingInfo& info,
                             bool readable_meanwhile)
    : state_(std::make_unique<State>()) {
  state_->path = path;
  hdf5::guarded(path, [&] {
    const Handle access(H5Pcreate(H5P_FILE_ACCESS), writing);
    if (readable_meanwhile) {
      H5Pset_libver_bounds(access, H5F_LIBVER_V110, H5F_LIBVER_V110);
    }
    state_->file = Handle(
        H5Fcreate(path.c_str(), H5F_ACC_TRUNC, timeless_properties(H5P_FILE_CREATE), access), "create it");
    write_root(state_->file, info);
    const Handle channels = create_group(state_->file, "channels");
    for (const ChannelInfo& channel : info.channels) {
      const Handle group = create_group(channels, channel.name);
      GrowingTable samples(group, channel.audio ? "audio" : "iq", stored_type(channel.format),
                           channel.audio ? 1 : 2, sample_chunk_rows);
      write_channel_attributes(samples.dataset(), channel);
      state_->channels.push_back(
          {channel, std::move(samples), {group, "gaps", H5T_NATIVE_INT64, 2, gap_chunk_rows}});
    }
  });
  if (readable_meanwhile) {
    hdf5::guarded(path, [&] { hdf5::check(H5Fstart_swmr_write(state_->file), writing); });
  }
  flush();  // The description then lies before the samples, and outlives the loss of the file's end.
}

CaptureWriter::~CaptureWriter() = default;

void CaptureWriter::append(std::size_t channel, std::span<const std::byte> rows) {
  State::Channel& target = state_->channels.at(channel);
  const void* values = rows.data();
  if (target.info.format == dsp::SampleFormat::uint8) {
    state_->widened.resize(rows.size());
    std::transform(rows.begin(), rows.end(), state_->widened.begin(), [](std::byte value) {
      return static_cast<std::int16_t>(2 * std::to_integer<int>(value) - 255);
    });
    values = state_->widened.data();
  }
  if (!rows.empty()) {
    hdf5::guarded(state_->path,
                  [&] { target.samples.append(values, rows.size() / target.info.bytes_per_row()); });
  }
}

void CaptureWriter::skip(std::size_t channel, std::int64_t lost_rows) {
  State::Channel& target = state_->channels.at(channel);
  const std::array<std::int64_t, 2> gap{target.samples.rows(), lost_rows};
  if (lost_rows > 0) {
    hdf5::guarded(state_->path, [&] { target.gaps.append(gap.data(), 1); });
  }
}

void CaptureWriter::annotate(std::size_t channel, const std::vector<Annotation>& bursts) {
  const std::string path = "/channels/" + state_->channels.at(channel).info.name + "/bursts";
  if (!bursts.empty()) {
    hdf5::guarded(state_->path, [&] { write_bursts(state_->file, path, bursts); });
  }
}

void CaptureWriter::flush() {
  hdf5::guarded(state_->path, [&] { hdf5::check(H5Fflush(state_->file, H5F_SCOPE_LOCAL), writing); });
}

void CaptureWriter::close() {
  flush();
  state_->channels.clear();
  hdf5::guarded(state_->path, [&] { hdf5::check(H5Fclose(state_->file.release()), writing); });
}

}  // namespace sarlut::drivers
