#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "drivers/recording/hdf5/row_finder.hpp"
#include "drivers/recording/source/reader.hpp"

namespace sarlut::drivers::hdf5 {

/// Reads channels that each lie in one dataset of one file.
class TableReader : public Reader {
 public:
  TableReader(const std::filesystem::path& path, std::string container, File file)
      : Reader(path, std::move(container)), file_(std::move(file)), finder_(path) {}

  [[nodiscard]] const File& file() const { return file_; }

  void add_table_channel(std::shared_ptr<SampleTable> table, ChannelInfo channel, const RowLayout& layout,
                         std::vector<Extent> extents) {
    channel.damage = table->damage();
    add_channel(std::move(channel), layout, std::move(extents));
    tables_.push_back(std::move(table));
  }

 private:
  std::size_t fetch(std::size_t channel, const Extent& extent, std::span<std::byte> stored) override {
    return naming(info().name, [&] { return tables_[channel]->read(extent.first_row, stored); });
  }

  std::optional<FilePiece> locate(std::size_t channel, const Extent& extent) override {
    return naming(info().name, [&] { return finder_.find(*tables_[channel], extent.first_row); });
  }

  File file_;
  RowFinder finder_;
  std::vector<std::shared_ptr<SampleTable>> tables_;
};

}  // namespace sarlut::drivers::hdf5
