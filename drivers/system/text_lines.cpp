#include "drivers/system/text_lines.hpp"

#include <fmt/core.h>

#include <stdexcept>

namespace sarlut::drivers {

TextStream text_of(InputFile& file) {
  return TextStream([&file, offset = std::int64_t{0}]() mutable {
    std::string bytes(1 << 16, '\0');
    bytes.resize(file.read(offset, std::as_writable_bytes(std::span(bytes))));
    offset += std::ssize(bytes);
    return bytes;
  });
}

void for_each_line(TextStream& text, std::size_t most_bytes,
                   const std::function<bool(std::size_t, std::string_view)>& take) {
  for (std::size_t number = 1;; ++number) {
    const std::string_view ahead = text.ahead(most_bytes + 1);
    const std::string_view line = ahead.substr(0, ahead.find('\n'));
    if (line.size() > most_bytes) {
      throw std::invalid_argument(
          fmt::format("line {}: it is longer than the limit of {} KiB", number, most_bytes >> 10U));
    }
    if (ahead.empty() || (!trim(line).empty() && !take(number, line))) {
      return;
    }
    text.skip(std::min(line.size() + 1, ahead.size()));
  }
}

}  // namespace sarlut::drivers
