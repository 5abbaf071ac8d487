#include "drivers/recording/formats/capture.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <climits>

#include "drivers/recording/hdf5/table_reader.hpp"
#include "drivers/recording/hdf5/values.hpp"

namespace sarlut::drivers {
namespace {

using hdf5::Values;

constexpr const char* capture_origin = "capture attribute";

std::optional<int> identifier_attribute(hid_t owner, const std::string& name) {
  const auto value = hdf5::integer_attribute(owner, name);
  if (value && (*value < 0 || *value > INT_MAX)) {
    throw hdf5::Error(fmt::format("{} is {}, which is out of range", name, *value));
  }
  return value;
}

void read_station(hid_t root, RecordingInfo& info) {
  info.station_id = identifier_attribute(root, "station_id");
  const auto lat_deg = hdf5::number_attribute(root, "station_lat_deg");
  const auto lon_deg = hdf5::number_attribute(root, "station_lon_deg");
  if (lat_deg && lon_deg) {
    info.station = {*lat_deg, *lon_deg, hdf5::number_attribute(root, "station_height_m").value_or(0.0)};
    info.station_origin = capture_origin;
  }
}

void read_orbits(hid_t root, RecordingInfo& info) {
  if (const auto orbits = Values::dataset(root, "orbits")) {
    for (const std::string& text : orbits->texts()) {
      info.orbits += text + (text.ends_with('\n') || text.empty() ? "" : "\n");
    }
  }
}

void read_reference_beacons(hid_t root, RecordingInfo& info) {
  if (!hdf5::has_member(root, "reference_beacons")) {
    return;
  }
  const auto column = [root](const char* name) {
    return Values::dataset(root, "reference_beacons").value().column(name);
  };
  const auto hex_id = column("hex_id").texts();
  const auto lat_deg = column("lat_deg").numbers();
  const auto lon_deg = column("lon_deg").numbers();
  const auto height_m = column("height_m").numbers();
  const auto frequency_hz = column("frequency_hz").numbers();
  for (std::size_t row = 0; row < hex_id.size(); ++row) {
    info.reference_beacons.push_back(
        {hex_id[row], {lat_deg[row], lon_deg[row], height_m[row]}, frequency_hz[row]});
  }
}

ChannelInfo read_channel_attributes(hid_t samples) {
  ChannelInfo channel;
  channel.origins.samples = "capture dataset";
  if (const auto rate_hz = hdf5::number_attribute(samples, "sample_rate_hz")) {
    channel.sample_rate_hz = *rate_hz;
    channel.origins.rate = capture_origin;
  }
  channel.center_frequency_hz = hdf5::number_attribute(samples, "center_frequency_hz");
  channel.origins.center = channel.center_frequency_hz ? capture_origin : "";
  if (const auto start_ns = hdf5::integer_attribute(samples, "start_time_ns")) {
    channel.start_time = UtcTime(std::chrono::nanoseconds(*start_ns));
    channel.origins.start = capture_origin;
    const double sigma_s = hdf5::number_attribute(samples, "start_sigma_s").value_or(0.0);
    channel.start_sigma_s = sigma_s > 0.0 ? std::min(sigma_s, 3600.0) : 0.0;
  }
  if (const auto name = hdf5::text_attribute(samples, "link")) {
    const auto link = calibration::parse_link(*name);
    if (!link) {
      throw hdf5::Error(fmt::format("has the unknown link '{:.40}'", *name));
    }
    channel.link = *link;
    channel.origins.link = capture_origin;
  }
  channel.norad_id = identifier_attribute(samples, "norad_id");
  channel.origins.satellite = channel.norad_id ? capture_origin : "";
  return channel;
}

std::vector<Extent> extents_between_gaps(hid_t group, std::int64_t rows) {
  std::vector<std::pair<std::int64_t, std::int64_t>> gaps;
  if (const auto table = Values::dataset(group, "gaps"); table && table->size() > 0) {
    const std::vector<hsize_t> shape = hdf5::shape_of(hdf5::open_member(group, "gaps"));
    if (shape.size() != 2 || shape[1] != 2) {
      throw hdf5::Error("gaps must have two columns");
    }
    const std::vector<std::int64_t> values = table->integers();
    for (std::size_t at = 0; at < values.size(); at += 2) {
      gaps.emplace_back(values[at], values[at + 1]);
    }
  }
  std::sort(gaps.begin(), gaps.end());
  std::vector<Extent> extents{{0, rows, 0}};
  std::int64_t lost_so_far = 0;
  for (const auto& [row, lost] : gaps) {
    if (row < 0 || lost < 0 || lost > max_rows - lost_so_far) {
      throw hdf5::Error(fmt::format("has an impossible gap of {} samples before row {}", lost, row));
    }
    lost_so_far += lost;
    if (row < rows) {
      extents.back().rows = row - extents.back().first_row;
      extents.push_back({row + lost_so_far, rows - row, row});
    }
  }
  return extents;
}

RowLayout capture_layout(const hdf5::SampleTable& table, bool audio) {
  if (!audio && table.columns() == 1 && H5Tget_class(table.type()) == H5T_COMPOUND) {
    return hdf5::complex_layout(table.type(), "r", "i");  // How h5py stores complex numbers.
  }
  if (table.columns() != (audio ? 1U : 2U)) {
    throw hdf5::Error(
        fmt::format("its samples have {} columns instead of {}", table.columns(), audio ? 1 : 2));
  }
  return RowLayout::packed(hdf5::encoding_of(table.type()), audio);
}

void add_capture_channel(hdf5::TableReader& reader, const std::string& name) {
  const std::string path = "/channels/" + name;
  const hdf5::Handle group = hdf5::open_member(reader.file().handle, path);
  const bool audio = hdf5::has_member(group, "audio");
  const auto table = std::make_shared<hdf5::SampleTable>(reader.file(), path + (audio ? "/audio" : "/iq"));
  const bool on_group =
      H5Aexists(table->dataset(), "sample_rate_hz") == 0 && H5Aexists(group, "sample_rate_hz") > 0;
  ChannelInfo channel = read_channel_attributes(on_group ? hid_t{group} : table->dataset());
  channel.name = name;
  reader.add_table_channel(table, channel, capture_layout(*table, audio),
                           extents_between_gaps(group, table->rows()));
}

/// Reads a part without which the rest is still of use.
template <typename Read>
void read_or_warn(hdf5::TableReader& reader, const std::string& part, Read read) {
  try {
    read();
  } catch (const hdf5::Error& error) {
    reader.warn(fmt::format("going on without {}: {}", part,
                            reader.file().truncated ? "the file is truncated" : error.what()));
  }
}

}  // namespace

bool is_capture(const hdf5::File& file) {
  return H5Aexists(file.handle, "format") > 0 &&
         hdf5::text_attribute(file.handle, "format") == capture_format_name;
}

std::unique_ptr<Reader> open_capture(const std::filesystem::path& path, hdf5::File file) {
  const auto version = hdf5::integer_attribute(file.handle, "version");
  if (!version || *version < 1) {
    throw hdf5::Error("is a capture without a valid version");
  }
  if (*version > capture_version) {
    throw hdf5::Error(
        fmt::format("is a capture of version {}, which needs a newer sarlut: this one reads version {}",
                    *version, capture_version));
  }
  auto reader = std::make_unique<hdf5::TableReader>(path, "capture", std::move(file));
  const hid_t root = reader->file().handle;
  const std::vector<std::string> names = hdf5::member_names(hdf5::open_member(root, "channels"));
  for (const std::string& name : names) {
    // A file that was written channel by channel loses its later ones altogether when it is cut.
    if (reader->file().truncated && names.size() > 1) {
      read_or_warn(*reader, "channel " + name, [&] { add_capture_channel(*reader, name); });
    } else {
      add_capture_channel(*reader, name);
    }
  }
  RecordingInfo& info = reader->description();
  read_or_warn(*reader, "the station", [&] { read_station(root, info); });
  read_or_warn(*reader, "the orbits", [&] { read_orbits(root, info); });
  read_or_warn(*reader, "the reference beacons", [&] { read_reference_beacons(root, info); });
  return reader;
}

}  // namespace sarlut::drivers
