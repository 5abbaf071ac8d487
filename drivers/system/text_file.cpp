#include "drivers/system/text_file.hpp"

#include <fmt/core.h>

#include <array>

#include "calibration/base/text.hpp"
#include "drivers/system/file_error.hpp"
#include "drivers/system/input_file.hpp"

namespace sarlut::drivers {

std::string read_file_bytes(const std::filesystem::path& path, std::size_t limit_bytes) {
  InputFile file(path);
  std::string bytes;
  std::array<char, 1 << 16> block{};
  while (const std::size_t count = file.read(std::ssize(bytes), std::as_writable_bytes(std::span(block)))) {
    bytes.append(block.data(), count);
    if (std::max<std::size_t>(bytes.size(), file.size().value_or(0)) > limit_bytes) {
      throw FileError(file.name(),
                      fmt::format("is larger than the limit of {:.4g} MiB", limit_bytes / 1048576.0));
    }
  }
  return bytes;
}

std::string read_text_file(const std::filesystem::path& path, std::size_t limit_bytes) {
  return clean_text(read_file_bytes(path, limit_bytes));
}

}  // namespace sarlut::drivers
