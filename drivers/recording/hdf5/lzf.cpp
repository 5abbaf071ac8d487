#include "drivers/recording/hdf5/lzf.hpp"

#include <hdf5.h>

namespace sarlut::drivers::hdf5 {
namespace {

std::size_t lzf_filter(unsigned flags, std::size_t parameter_count, const unsigned* parameters,
                       std::size_t bytes, std::size_t* buffer_size, void** buffer) {
  if ((flags & H5Z_FLAG_REVERSE) == 0 || parameter_count < 3) {
    return 0;
  }
  const std::size_t chunk_bytes = parameters[2];
  auto* expanded = static_cast<std::uint8_t*>(H5allocate_memory(chunk_bytes, false));
  if (expanded == nullptr || expand_lzf({static_cast<const std::uint8_t*>(*buffer), bytes},
                                        {expanded, chunk_bytes}) != chunk_bytes) {
    H5free_memory(expanded);
    return 0;
  }
  H5free_memory(*buffer);
  *buffer = expanded;
  *buffer_size = chunk_bytes;
  return chunk_bytes;
}

}  // namespace

std::optional<std::size_t> expand_lzf(std::span<const std::uint8_t> in, std::span<std::uint8_t> out) {
  std::size_t written = 0;
  while (!in.empty()) {
    // The top three bits of a control byte are 0 for literal bytes, or else the length of a repeat.
    const std::size_t code = in[0] >> 5;
    const std::size_t low_bits = in[0] & 31;
    const std::size_t used = code == 0 ? low_bits + 2 : code == 7 ? 3 : 2;
    if (used > in.size()) {
      return std::nullopt;
    }
    const std::size_t length = code == 0 ? low_bits + 1 : code + 2 + (code == 7 ? in[1] : 0);
    const std::size_t distance = code == 0 ? 0 : 256 * low_bits + in[used - 1] + 1;
    if (length > out.size() - written || distance > written) {
      return std::nullopt;
    }
    // A repeat may overlap its own output, so it goes byte by byte.
    const std::uint8_t* from = code == 0 ? &in[1] : &out[written - distance];
    for (std::size_t count = 0; count < length; ++count) {
      out[written++] = from[count];
    }
    in = in.subspan(used);
  }
  return written;
}

void register_lzf_filter() {
  static const H5Z_class2_t filter{H5Z_CLASS_T_VERS, lzf_filter_id, 0,         1, "lzf",
                                   nullptr,          nullptr,       lzf_filter};
  H5Zregister(&filter);
}

}  // namespace sarlut::drivers::hdf5
