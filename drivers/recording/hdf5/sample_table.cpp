#include "drivers/recording/hdf5/sample_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "drivers/recording/source/reader.hpp"

namespace sarlut::drivers::hdf5 {
namespace {

constexpr std::size_t max_row_bytes = 4096;
constexpr double max_compressed_chunk_bytes = 1 << 30;
constexpr double max_unwritten_rows = 1e9;
/// HDF5 spends some kilobytes on each chunk that one read touches.
constexpr hsize_t max_chunks_per_read = 1024;

void require_filters(hid_t creation, int count) {
  for (int index = 0; index < count; ++index) {
    std::array<char, 32> name{};
    const H5Z_filter_t filter =
        H5Pget_filter2(creation, index, nullptr, nullptr, nullptr, name.size() - 1, name.data(), nullptr);
    if (H5Zfilter_avail(filter) <= 0) {
      throw Error(fmt::format("is compressed with HDF5 filter {} ({}), for which no plug-in is installed",
                              filter, name.data()));
    }
  }
}

}  // namespace

SampleTable::SampleTable(const File& file, const std::string& path)
    : path_(path),
      dataset_(H5Dopen2(file.handle, path.c_str(), H5P_DEFAULT), "open " + path),
      type_(H5Dget_type(dataset_), "open " + path),
      cell_bytes_(H5Tget_size(type_)) {
  const std::vector<hsize_t> shape = shape_of(dataset_);
  if (shape.empty() || shape.size() > 2 || H5Tdetect_class(type_, H5T_VLEN) > 0) {
    throw Error(path + " is not a table of samples");
  }
  columns_ = shape.size() == 2 ? shape[1] : 1;
  if (columns_ == 0 || cell_bytes_ == 0 || columns_ > max_row_bytes / cell_bytes_ || shape[0] > max_rows) {
    throw Error(fmt::format("{} has {} rows of {} values; the limits are 2^52 rows and {} bytes a row", path,
                            shape[0], columns_, max_row_bytes));
  }
  rows_ = static_cast<std::int64_t>(shape[0]);
  choose_cache(file);
  if (file.truncated) {
    if (const std::int64_t rows = rows_before_cut(file); rows < rows_) {
      damage_ = fmt::format("is truncated: {} has only {} of its {} samples", path, rows, rows_);
      rows_ = rows;
    }
  }
}

void SampleTable::choose_cache(const File& file) {
  const Handle creation(H5Dget_create_plist(dataset_), "open " + path_);
  const int filters = H5Pget_nfilters(creation);
  require_filters(creation, filters);
  filtered_ = filters != 0;
  // Rows that were never written read as zeros, so a tiny file could keep the receiver busy for years.
  const double best_compression = filters > 0 ? 1100.0 : 1.0;
  if (!file.truncated && H5Pget_layout(creation) != H5D_VIRTUAL &&
      rows_ > max_unwritten_rows + best_compression * file.size_bytes) {
    throw Error(
        fmt::format("{} claims {} samples in a file of {} bytes; the limit for samples that were "
                    "never written is 10^9",
                    path_, rows_, file.size_bytes));
  }
  std::array<hsize_t, 2> chunk{0, 1};
  if (H5Pget_layout(creation) != H5D_CHUNKED || H5Pget_chunk(creation, 2, chunk.data()) < 0 ||
      chunk[1] == 0) {
    return;
  }
  chunk_rows_ = chunk[0];
  chunk_columns_ = chunk[1];
  // Without a cache, HDF5 reads plain chunks straight into the caller's buffer. Compressed ones need room for
  // one chunk of each column, or a chunk that two reads share is inflated twice.
  const hsize_t across = (columns_ + chunk_columns_ - 1) / chunk_columns_;
  const double cache_bytes = filters > 0 ? 1.0 * chunk_rows_ * chunk_columns_ * across * cell_bytes_ : 0.0;
  if (cache_bytes > max_compressed_chunk_bytes) {
    throw Error(path_ + " has compressed chunks above the limit of 1 GiB; rewrite it with h5repack");
  }
  const Handle access(H5Pcreate(H5P_DATASET_ACCESS), "open " + path_);
  H5Pset_chunk_cache(access, 10007, static_cast<std::size_t>(cache_bytes), 0.0);
  dataset_ = Handle();  // A dataset takes its cache from the first to open it.
  dataset_ = Handle(H5Dopen2(file.handle, path_.c_str(), access), "open " + path_);
  expander_ = ChunkExpander::create(dataset_, creation, {chunk_rows_, chunk_columns_, columns_, cell_bytes_});
}

bool SampleTable::is_stored_plainly() const {
  constexpr std::size_t least_chunk_bytes = 4096;
  return !filtered_ && (chunk_rows_ == 0 ||
                        (chunk_columns_ == columns_ && chunk_rows_ * bytes_per_row() >= least_chunk_bytes));
}

bool SampleTable::is_chunk_stored(const File& file, hsize_t row) const {
  for (hsize_t column = 0; column < columns_; column += chunk_columns_) {
    const std::array<hsize_t, 2> corner{row, column};
    haddr_t address = HADDR_UNDEF;
    hsize_t bytes = 0;
    unsigned skipped_filters = 0;
    if (H5Dget_chunk_info_by_coord(dataset_, corner.data(), &skipped_filters, &address, &bytes) < 0 ||
        address > file.size_bytes || bytes > file.size_bytes - address) {
      return false;
    }
  }
  return true;
}

std::int64_t SampleTable::rows_before_cut(const File& file) const {
  const auto rows = static_cast<hsize_t>(rows_);
  if (chunk_rows_ == 0) {
    const haddr_t address = H5Dget_offset(dataset_);
    return address > file.size_bytes ? 0 : std::min(rows, (file.size_bytes - address) / bytes_per_row());
  }
  // Recorders write chunks in order, and each look-up walks the whole index: so bisect.
  hsize_t stored = 0;
  hsize_t limit = (rows + chunk_rows_ - 1) / chunk_rows_;
  while (stored < limit) {
    const hsize_t middle = (stored + limit) / 2;
    if (is_chunk_stored(file, middle * chunk_rows_)) {
      stored = middle + 1;
    } else {
      limit = middle;
    }
  }
  return static_cast<std::int64_t>(std::min(rows, stored * chunk_rows_));
}

bool SampleTable::read_block(hsize_t first_row, hsize_t rows, hsize_t first_column, hsize_t columns,
                             std::byte* into) const {
  const std::array<hsize_t, 2> corner{first_row, first_column};
  const std::array<hsize_t, 2> size{rows, columns};
  const Handle stored(H5Dget_space(dataset_), "read " + path_);
  // With selections of the same shape HDF5 copies whole runs; otherwise it maps every value by itself.
  const Handle memory(H5Screate_simple(H5Sget_simple_extent_ndims(stored), size.data(), nullptr),
                      "read " + path_);
  H5Sselect_hyperslab(stored, H5S_SELECT_SET, corner.data(), nullptr, size.data(), nullptr);
  if (H5Dread(dataset_, type_, memory, stored, H5P_DEFAULT, into) >= 0) {
    return true;
  }
  if (rows == 1) {
    throw_last_error(fmt::format("read {}, which is damaged at sample {}", path_, first_row));
  }
  return false;
}

bool SampleTable::read_rows(hsize_t first_row, hsize_t rows, std::byte* into) {
  if (chunk_rows_ == 0 || chunk_columns_ >= columns_) {
    return read_block(first_row, rows, 0, columns_, into);
  }
  // h5py's automatic chunks part I from Q. HDF5 would interleave them one value at a time.
  for (hsize_t column = 0; column < columns_; column += chunk_columns_) {
    const hsize_t count = std::min<hsize_t>(chunk_columns_, columns_ - column);
    const std::size_t width = count * cell_bytes_;
    strip_.resize(std::max<std::size_t>(strip_.size(), rows * width));
    if (!read_block(first_row, rows, column, count, strip_.data())) {
      return false;
    }
    copy_strip(strip_.data(), width, rows, width, into + column * cell_bytes_, bytes_per_row());
  }
  return true;
}

std::size_t SampleTable::read(std::int64_t first_row, std::span<std::byte> stored) {
  if (const std::size_t rows = expander_ ? expander_->read(first_row, rows_, stored) : 0; rows > 0) {
    return rows;
  }
  const auto held = lock();
  hsize_t rows = stored.size() / bytes_per_row();
  if (chunk_rows_ > 0) {
    rows = std::min(rows, max_chunks_per_read * chunk_rows_);
  }
  while (!read_rows(first_row, rows, stored.data())) {
    rows /= 2;
  }
  return rows;
}

Encoding encoding_of(hid_t type) {
  const std::size_t bytes = H5Tget_size(type);
  const bool big_endian = H5Tget_order(type) == H5T_ORDER_BE && bytes > 1;
  if (H5Tget_class(type) == H5T_FLOAT && (bytes == 4 || bytes == 8)) {
    return {Encoding::Kind::floating, bytes, big_endian};
  }
  if (H5Tget_class(type) == H5T_INTEGER && bytes >= 1 && bytes <= 4) {
    const bool is_signed = H5Tget_sign(type) == H5T_SGN_2;
    return {is_signed ? Encoding::Kind::signed_integer : Encoding::Kind::unsigned_integer, bytes, big_endian};
  }
  throw Error("its samples are neither integers of up to 32 bits, nor float32 or float64");
}

RowLayout complex_layout(hid_t type, const std::string& i_name, const std::string& q_name) {
  const int i_member = H5Tget_member_index(type, i_name.c_str());
  const int q_member = H5Tget_member_index(type, q_name.c_str());
  if (i_member < 0 || q_member < 0) {
    throw Error(fmt::format("its samples have no members {} and {}", i_name, q_name));
  }
  const RowLayout layout{encoding_of(Handle(H5Tget_member_type(type, i_member), "read the sample type")),
                         false, H5Tget_size(type), H5Tget_member_offset(type, i_member),
                         H5Tget_member_offset(type, q_member)};
  if (layout.encoding != encoding_of(Handle(H5Tget_member_type(type, q_member), "read the sample type")) ||
      std::max(layout.i_offset, layout.q_offset) + layout.encoding.bytes > layout.stride) {
    throw Error("its I and Q are of different types");
  }
  return layout;
}

}  // namespace sarlut::drivers::hdf5
