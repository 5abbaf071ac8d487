#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "drivers/system/file_error.hpp"
#include "drivers/system/input_file.hpp"

namespace sarlut::drivers {

/// Bytes of a regular file, which any thread may read.
struct FilePiece {
  std::shared_ptr<InputFile> file;
  std::int64_t offset = 0;
  std::size_t bytes = 0;

  void read_into(std::byte* buffer) const {
    if (file->read(offset, {buffer, bytes}) < bytes) {
      throw FileError(file->name(), "was truncated while it was being read");
    }
  }
};

}  // namespace sarlut::drivers
