#include "drivers/recording/formats/sm2117.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "drivers/recording/hdf5/table_reader.hpp"
#include "drivers/recording/hdf5/values.hpp"
#include "drivers/recording/names/wall_clock.hpp"

namespace sarlut::drivers {
namespace {

constexpr std::size_t max_hdf5_objects = 4096;
constexpr std::ptrdiff_t max_group_depth = 16;

std::vector<std::string> find_iq_datasets(hid_t root) {
  std::vector<std::string> found;
  std::vector<std::string> paths{"/"};
  for (std::size_t next = 0; next < paths.size(); ++next) {
    const std::string path = paths[next];
    if (paths.size() > max_hdf5_objects || std::count(path.begin(), path.end(), '/') > max_group_depth) {
      throw hdf5::Error(
          fmt::format("is not a capture, and has more than the limit of {} objects or {} levels of groups",
                      max_hdf5_objects, max_group_depth));
    }
    const hdf5::Handle object = hdf5::open_member(root, path);
    if (H5Iget_type(object) == H5I_GROUP) {
      for (const std::string& name : hdf5::member_names(object)) {
        paths.push_back(std::filesystem::path(path) / name);
      }
    } else if (hdf5::text_attribute(object, "ITU-R data set class") == "I/Q") {
      found.push_back(path);
    }
  }
  return found;
}

ChannelInfo read_sm2117_attributes(hid_t dataset) {
  const std::string origin = "SM.2117 attribute";
  ChannelInfo channel;
  channel.origins.samples = "SM.2117 dataset";
  if (const auto rate_hz = hdf5::number_attribute(dataset, "Sampling frequency (Hz)")) {
    channel.sample_rate_hz = *rate_hz;
    channel.origins.rate = origin;
  }
  // Zero stands for an unknown frequency.
  if (const double center_hz = hdf5::number_attribute(dataset, "RF carrier frequency (Hz)").value_or(0.0);
      center_hz != 0.0) {
    channel.center_frequency_hz = center_hz;
    channel.origins.center = origin;
  }
  if (const auto seconds = hdf5::integer_attribute(dataset, "Timestamp coarse (s)")) {
    channel.start_time =
        unix_time(*seconds, hdf5::integer_attribute(dataset, "Timestamp fine (ns)").value_or(0));
    if (!channel.start_time) {
      throw hdf5::Error("its time stamp is outside 1970 to 2200");
    }
    channel.origins.start = origin;
  }
  return channel;
}

void add_sm2117_channels(hdf5::TableReader& reader, const std::string& path, bool name_after_dataset) {
  const auto table = std::make_shared<hdf5::SampleTable>(reader.file(), path);
  ChannelInfo channel = read_sm2117_attributes(table->dataset());
  std::string prefix = name_after_dataset ? path.substr(1) + "." : "";
  std::replace(prefix.begin(), prefix.end(), '/', '.');
  for (int member = 0; member < H5Tget_nmembers(table->type()); ++member) {
    const std::unique_ptr<char, decltype(&H5free_memory)> name(H5Tget_member_name(table->type(), member),
                                                               H5free_memory);
    if (!name || !std::string_view(name.get()).starts_with("Channel_")) {
      continue;
    }
    const hdf5::Handle pair(H5Tget_member_type(table->type(), member), "read the sample type");
    RowLayout layout = hdf5::complex_layout(pair, "Real", "Imag");
    const std::size_t offset = H5Tget_member_offset(table->type(), member);
    if (table->columns() != 1 || offset + layout.stride > table->bytes_per_row()) {
      throw hdf5::Error(path + " is not a list of samples");
    }
    layout = {layout.encoding, false, table->bytes_per_row(), offset + layout.i_offset,
              offset + layout.q_offset};
    channel.name = prefix + name.get();
    reader.add_table_channel(table, channel, layout, {{0, table->rows()}});
  }
}

}  // namespace

std::unique_ptr<Reader> open_sm2117(const std::filesystem::path& path, hdf5::File file) {
  const std::vector<std::string> datasets = find_iq_datasets(file.handle);
  if (datasets.empty()) {
    return nullptr;
  }
  auto reader = std::make_unique<hdf5::TableReader>(path, "ITU-R SM.2117", std::move(file));
  for (const std::string& dataset : datasets) {
    add_sm2117_channels(*reader, dataset, datasets.size() > 1);
  }
  return reader;
}

}  // namespace sarlut::drivers
