#include "drivers/recording/hdf5/lzf.hpp"

#include <hdf5.h>
#include <lzf.h>

namespace sarlut::drivers::hdf5 {
namespace {

std::size_t lzf_filter(unsigned flags, std::size_t parameter_count, const unsigned* parameters,
                       std::size_t bytes, std::size_t* buffer_size, void** buffer) {
  if ((flags & H5Z_FLAG_REVERSE) == 0 || parameter_count < 3) {
    return 0;
  }
  const std::size_t chunk_bytes = parameters[2];
  void* expanded = H5allocate_memory(chunk_bytes, false);
  if (expanded == nullptr || bytes == 0 ||
      lzf_decompress(*buffer, bytes, expanded, chunk_bytes) != chunk_bytes) {
    H5free_memory(expanded);
    return 0;
  }
  H5free_memory(*buffer);
  *buffer = expanded;
  *buffer_size = chunk_bytes;
  return chunk_bytes;
}

}  // namespace

void register_lzf_filter() {
  static const H5Z_class2_t filter{H5Z_CLASS_T_VERS, lzf_filter_id, 0,         1, "lzf",
                                   nullptr,          nullptr,       lzf_filter};
  H5Zregister(&filter);
}

}  // namespace sarlut::drivers::hdf5
