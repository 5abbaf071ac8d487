#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "drivers/system/input_file.hpp"

namespace sarlut::drivers {

inline constexpr std::int64_t tar_block = 512;

struct TarMember {
  std::string name;
  std::int64_t offset = 0;
  std::int64_t size = 0;  ///< What is there of it.
  bool truncated = false;
};

[[nodiscard]] bool is_tar(std::string_view head);

/// The regular files in a ustar, GNU or pax archive. Nothing is unpacked. Throws FileError.
[[nodiscard]] std::vector<TarMember> list_tar(InputFile& file);

/// The block that goes before a regular file, whose name has at most 100 bytes.
[[nodiscard]] std::string tar_header(const std::string& name, std::int64_t size);
/// What goes after a file of this size.
[[nodiscard]] std::string tar_padding(std::int64_t size);

}  // namespace sarlut::drivers
