#pragma once

#include <array>
#include <cstdint>

#include "drivers/recording/hdf5/library.hpp"

namespace sarlut::drivers::hdf5 {

inline constexpr const char* writing = "write";

/// Without the time stamps that would make two files of the same content differ.
[[nodiscard]] inline Handle timeless_properties(hid_t kind) {
  Handle properties(H5Pcreate(kind), writing);
  H5Pset_obj_track_times(properties, false);
  return properties;
}

/// A dataset that grows by rows.
class GrowingTable {
 public:
  GrowingTable(hid_t group, const char* name, hid_t type, hsize_t columns, hsize_t chunk_rows)
      : type_(type), size_{0, columns} {
    const std::array<hsize_t, 2> limit{H5S_UNLIMITED, columns};
    const std::array<hsize_t, 2> chunk{chunk_rows, columns};
    const Handle creation = timeless_properties(H5P_DATASET_CREATE);
    H5Pset_chunk(creation, 2, chunk.data());
    const Handle space(H5Screate_simple(2, size_.data(), limit.data()), writing);
    dataset_ = Handle(H5Dcreate2(group, name, type, space, H5P_DEFAULT, creation, H5P_DEFAULT), writing);
  }

  [[nodiscard]] hid_t dataset() const { return dataset_; }
  [[nodiscard]] std::int64_t rows() const { return static_cast<std::int64_t>(size_[0]); }

  void append(const void* values, hsize_t rows) {
    const std::array<hsize_t, 2> corner{size_[0], 0};
    const std::array<hsize_t, 2> added{rows, size_[1]};
    size_[0] += rows;
    check(H5Dset_extent(dataset_, size_.data()), writing);
    const Handle stored(H5Dget_space(dataset_), writing);
    H5Sselect_hyperslab(stored, H5S_SELECT_SET, corner.data(), nullptr, added.data(), nullptr);
    const Handle memory(H5Screate_simple(2, added.data(), nullptr), writing);
    check(H5Dwrite(dataset_, type_, memory, stored, H5P_DEFAULT, values), writing);
  }

 private:
  hid_t type_;
  std::array<hsize_t, 2> size_;
  Handle dataset_;
};

}  // namespace sarlut::drivers::hdf5
