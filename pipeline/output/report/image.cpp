#include "pipeline/output/report/image.hpp"

#include <png.h>

#include <stdexcept>
#include <string_view>
#include <vector>

namespace sarlut::output {

std::string base64(std::span<const std::uint8_t> bytes) {
  constexpr std::string_view alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (std::size_t first = 0; first < bytes.size(); first += 3) {
    std::uint32_t group = 0;
    for (std::size_t index = first; index < first + 3; ++index) {
      group = group << 8U | (index < bytes.size() ? bytes[index] : 0U);
    }
    for (std::size_t digit = 0; digit < 4; ++digit) {
      text += first + digit <= bytes.size() ? alphabet[group >> (18 - 6 * digit) & 63U] : '=';
    }
  }
  return text;
}

std::string png_address(std::span<const std::uint8_t> pixels, std::size_t width,
                        std::span<const Colour> palette) {
  png_image image{.version = PNG_IMAGE_VERSION,
                  .width = static_cast<png_uint_32>(width),
                  .height = static_cast<png_uint_32>(pixels.size() / width),
                  .format = PNG_FORMAT_RGB_COLORMAP,
                  .flags = PNG_IMAGE_FLAG_FAST,
                  .colormap_entries = static_cast<png_uint_32>(palette.size())};
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
  std::vector<std::uint8_t> file(size);
  if (png_image_write_to_memory(&image, file.data(), &size, 0, pixels.data(), 0, palette.data()) == 0) {
    throw std::runtime_error(std::string("cannot draw a picture for the report: ") + image.message);
  }
  return "data:image/png;base64," + base64(std::span(file).first(size));
}

}  // namespace sarlut::output
