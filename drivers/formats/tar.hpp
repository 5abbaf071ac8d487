#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "drivers/input_file.hpp"

namespace sarlut::drivers {

struct TarMember {
  std::string name;
  std::int64_t offset = 0;
  std::int64_t size = 0;  ///< What is there of it.
  bool truncated = false;
};

[[nodiscard]] bool is_tar(std::string_view head);

/// The regular files in a ustar, GNU or pax archive. Nothing is unpacked. Throws FileError.
[[nodiscard]] std::vector<TarMember> list_tar(InputFile& file);

}  // namespace sarlut::drivers
