#include "drivers/recording/formats/digital_rf.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "drivers/recording/formats/digital_rf_fill.hpp"
#include "drivers/recording/hdf5/sample_table.hpp"
#include "drivers/recording/hdf5/values.hpp"
#include "drivers/recording/names/wall_clock.hpp"
#include "drivers/system/folder.hpp"

namespace sarlut::drivers {
namespace {

using Path = std::filesystem::path;

constexpr const char* properties_name = "drf_properties.h5";

/// The files `PREFIX…h5` in the dated subfolders, in order of time. An unfinished one begins with `tmp.`.
std::vector<Path> dated_files(const Path& folder, const std::string& prefix) {
  std::vector<Path> files;
  for (const Path& subfolder : is_folder(folder) ? folder_entries(folder) : std::vector<Path>{}) {
    for (const Path& file : is_folder(subfolder) ? folder_entries(subfolder) : std::vector<Path>{}) {
      const std::string name = file.filename().string();
      if ((name.starts_with(prefix) || name.starts_with("tmp." + prefix)) && name.ends_with(".h5")) {
        files.push_back(file);
      }
    }
  }
  return files;
}

/// Samples per second, as a fraction.
struct ExactRate {
  std::int64_t numerator = 0;
  std::int64_t denominator = 1;

  /// A double cannot hold the count of samples since 1970.
  [[nodiscard]] std::optional<UtcTime> time_of(std::int64_t index) const {
    __extension__ using Wide = __int128;
    const Wide scaled = Wide{index} * denominator;
    return unix_time(static_cast<std::int64_t>(std::min<Wide>(scaled / numerator, INT64_MAX)),
                     static_cast<std::int64_t>(scaled % numerator * 1'000'000'000 / numerator));
  }
};

ExactRate read_exact_rate(const Path& path) {
  return hdf5::guarded(path, [&] {
    const hdf5::File file(path);
    const auto numerator = hdf5::integer_attribute(file.handle, "sample_rate_numerator");
    const ExactRate rate{
        numerator ? *numerator : hdf5::integer_attribute(file.handle, "samples_per_second").value_or(0),
        hdf5::integer_attribute(file.handle, "sample_rate_denominator").value_or(1)};
    if (rate.numerator <= 0 || rate.denominator <= 0) {
      throw hdf5::Error("has no valid sample rate");
    }
    return rate;
  });
}

/// Each record of Digital Metadata is a group, named after the sample from which it holds.
std::vector<std::vector<double>> read_tunings(const Path& path) {
  return hdf5::guarded(path, [&] {
    const hdf5::File file(path);
    std::vector<std::vector<double>> tunings;
    for (const std::string& record : hdf5::member_names(file.handle)) {
      if (const auto centers =
              hdf5::Values::dataset(hdf5::open_member(file.handle, record), "center_frequencies")) {
        tunings.push_back(centers->numbers());
      }
    }
    return tunings;
  });
}

/// One file of samples.
struct DataFile {
  explicit DataFile(const Path& path) : file(path), table(file, "rf_data") {}

  [[nodiscard]] RowLayout cell_layout() const { return hdf5::complex_layout(table.type(), "r", "i"); }

  /// With sample numbers counted from 1970.
  [[nodiscard]] std::vector<Extent> extents(std::int64_t source) const {
    const auto index = hdf5::Values::dataset(file.handle, "rf_data_index");
    if (!index || index->size() % 2 != 0 || !table.damage().empty()) {
      throw hdf5::Error(table.damage().empty() ? "has no valid rf_data_index" : table.damage());
    }
    const std::vector<std::int64_t> pairs = index->integers();
    std::vector<Extent> runs;
    for (std::size_t at = 0; at < pairs.size(); at += 2) {
      const std::int64_t end = at + 2 < pairs.size() ? pairs[at + 3] : table.rows();
      if (pairs[at] < 0 || pairs[at + 1] < 0 || pairs[at + 1] > end || end > table.rows()) {
        throw hdf5::Error("its rf_data_index points outside rf_data");
      }
      runs.push_back({pairs[at], end - pairs[at + 1], pairs[at + 1], source});
    }
    return runs;
  }

  hdf5::File file;
  hdf5::SampleTable table;
};

/// An extent's `source` is a place in `info().files`.
class DigitalRfReader : public Reader {
 public:
  explicit DigitalRfReader(const Path& folder) : Reader(folder, "Digital RF") {}

  void add_folder(const Path& folder) {
    const ExactRate rate = read_exact_rate(folder / properties_name);
    description().files.push_back(folder / properties_name);
    Contents contents;
    for (const Path& path : dated_files(folder, "rf@")) {
      try {
        hdf5::guarded(path, [&] { add_file(path, contents); });
      } catch (const FileError& error) {
        warn(fmt::format("a file is left out: {}", error.what()));
      }
    }
    if (contents.extents.empty()) {
      warn(folder.string() + " holds no samples");
      return;
    }
    std::stable_sort(contents.extents.begin(), contents.extents.end(),
                     [](const Extent& a, const Extent& b) { return a.first_index < b.first_index; });
    const std::int64_t first_index = contents.extents.front().first_index;
    for (Extent& extent : contents.extents) {
      extent.first_index -= first_index;
    }
    ChannelInfo channel{.sample_rate_hz = static_cast<double>(rate.numerator) / rate.denominator,
                        .start_time = rate.time_of(first_index)};
    if (!channel.start_time) {
      fail("its first sample lies after the year 2200");
    }
    channel.origins = {.samples = "rf_data", .rate = properties_name, .start = "rf_data_index"};
    add_subchannels(folder, channel, contents);
  }

 private:
  struct Contents {
    RowLayout cell;
    std::size_t subchannels = 0;
    std::vector<Extent> extents;
  };
  struct OpenFile {
    RowLayout layout;
    std::int64_t source = -1;
    std::unique_ptr<DataFile> data;
    std::vector<RowRange> fill;

    /// The first fill that ends after `row`.
    [[nodiscard]] RowRange fill_from(std::int64_t row) const {
      const auto next = std::ranges::upper_bound(fill, row, {}, &RowRange::end);
      return next == fill.end() ? RowRange{max_rows, max_rows} : *next;
    }
  };

  void add_file(const Path& path, Contents& contents) {
    const DataFile data(path);
    const RowLayout cell = data.cell_layout();
    if (contents.subchannels > 0 && (data.table.columns() != contents.subchannels || cell != contents.cell)) {
      throw hdf5::Error("its samples are not of the same type as those before");
    }
    const std::vector<Extent> runs = data.extents(std::ssize(info().files));
    contents.cell = cell;
    contents.subchannels = data.table.columns();
    contents.extents.insert(contents.extents.end(), runs.begin(), runs.end());
    description().files.push_back(path);
  }

  std::vector<double> read_centers(const Path& folder) {
    std::vector<double> first;
    try {
      for (const Path& path : dated_files(folder / "metadata", "metadata@")) {
        for (const std::vector<double>& centers : read_tunings(path)) {
          if (first.empty()) {
            first = centers;
          } else if (centers != first) {
            warn("the radio was retuned during the recording; frequencies after that are wrong");
          }
        }
      }
    } catch (const FileError& error) {
      warn(fmt::format("metadata are left out: {}", error.what()));
    }
    return first;
  }

  void add_subchannels(const Path& folder, const ChannelInfo& common, const Contents& contents) {
    const std::vector<double> centers_hz = read_centers(folder);
    const std::string name =
        (std::filesystem::absolute(folder) / "").lexically_normal().parent_path().filename();
    for (std::size_t index = 0; index < contents.subchannels; ++index) {
      ChannelInfo channel = common;
      channel.name = contents.subchannels == 1 ? name : fmt::format("{}.{}", name, index);
      if (index < centers_hz.size()) {
        channel.center_frequency_hz = centers_hz[index];
        channel.origins.center = "Digital Metadata";
      }
      const RowLayout layout = contents.cell.interleaved(index, contents.subchannels);
      add_channel(channel, layout, contents.extents);
      open_files_.push_back({layout});
    }
  }

  OpenFile& file_of(std::size_t channel, const Extent& extent) {
    OpenFile& open = open_files_[channel];
    if (open.source == extent.source) {
      return open;
    }
    const Path& path = info().files[extent.source];
    hdf5::guarded(path, [&] {
      auto data = std::make_unique<DataFile>(path);
      if (data->table.bytes_per_row() != open.layout.stride) {
        throw hdf5::Error("changed while it was being read");
      }
      const bool continuous = hdf5::integer_attribute(data->table.dataset(), "is_continuous") != 0;
      open.fill = continuous ? find_fill(data->table, open.layout) : std::vector<RowRange>{};
      open.data = std::move(data);
    });
    open.source = extent.source;
    return open;
  }

  std::int64_t filled_rows(std::size_t channel, const Extent& extent) override {
    const RowRange fill = file_of(channel, extent).fill_from(extent.first_row);
    return fill.first > extent.first_row ? 0 : std::min(fill.end - extent.first_row, extent.rows);
  }

  std::size_t fetch(std::size_t channel, const Extent& extent, std::span<std::byte> stored) override {
    OpenFile& open = file_of(channel, extent);
    const std::size_t rows = std::min<std::size_t>(stored.size() / open.layout.stride,
                                                   open.fill_from(extent.first_row).first - extent.first_row);
    return hdf5::guarded(info().files[extent.source], [&] {
      return open.data->table.read(extent.first_row, stored.first(rows * open.layout.stride));
    });
  }

  std::vector<OpenFile> open_files_;
};

}  // namespace

bool is_digital_rf_channel(const Path& folder) { return is_present(folder / properties_name); }

bool is_digital_rf(const Path& folder) {
  const std::vector<Path> entries = folder_entries(folder);
  return is_digital_rf_channel(folder) || std::any_of(entries.begin(), entries.end(), is_digital_rf_channel);
}

std::unique_ptr<Reader> open_digital_rf(const Path& folder) {
  auto reader = std::make_unique<DigitalRfReader>(folder);
  for (const Path& channel : is_digital_rf_channel(folder) ? std::vector{folder} : folder_entries(folder)) {
    if (is_digital_rf_channel(channel)) {
      reader->add_folder(channel);
    }
  }
  return reader;
}

}  // namespace sarlut::drivers
