#pragma once

namespace sarlut::drivers::hdf5 {

inline constexpr int lzf_filter_id = 32000;

/// Lets HDF5 read what h5py writes with `compression="lzf"`, a filter that h5py keeps to itself.
void register_lzf_filter();

}  // namespace sarlut::drivers::hdf5
