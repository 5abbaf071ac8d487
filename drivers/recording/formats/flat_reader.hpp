#pragma once

#include <memory>
#include <vector>

#include "drivers/recording/source/reader.hpp"
#include "drivers/system/input_file.hpp"

namespace sarlut::drivers {

/// Reads rows that lie one after another in a file or pipe. An extent's `source` is a byte offset.
class FlatReader : public Reader {
 public:
  using Reader::Reader;

  void add_flat_channel(std::shared_ptr<InputFile> file, ChannelInfo channel, const RowLayout& layout,
                        std::vector<Extent> extents);

  /// The rows in `bytes` bytes, with a warning if the last is cut off. No size stands for a pipe.
  [[nodiscard]] std::int64_t whole_rows(std::optional<std::int64_t> bytes, const RowLayout& layout);

 private:
  std::size_t fetch(std::size_t channel, const Extent& extent, std::span<std::byte> stored) override;
  std::optional<FilePiece> locate(std::size_t channel, const Extent& extent) override;

  struct Source {
    std::shared_ptr<InputFile> file;
    std::size_t stride;
  };
  std::vector<Source> sources_;
};

}  // namespace sarlut::drivers
