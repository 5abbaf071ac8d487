#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>

namespace sarlut::output {

using Colour = std::array<std::uint8_t, 3>;

[[nodiscard]] std::string base64(std::span<const std::uint8_t> bytes);

/// A PNG as a `data:` address. `pixels` are places in the palette, row by row from the top.
[[nodiscard]] std::string png_address(std::span<const std::uint8_t> pixels, std::size_t width,
                                      std::span<const Colour> palette);

}  // namespace sarlut::output
