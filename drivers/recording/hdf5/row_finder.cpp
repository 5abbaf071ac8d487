#include "drivers/recording/hdf5/row_finder.hpp"

#include <algorithm>
#include <array>
#include <limits>

#if H5_VERSION_GE(1, 13, 0)
#include <H5FDdevelop.h>
#endif

// Asked for a chunk's address, HDF5 1.10 walks the whole index, which takes the square of a recording's
// length. Asked to read the chunk, it looks it up at once. So the file is opened again, through a driver that
// notes where it was to read.
namespace sarlut::drivers::hdf5 {
namespace {

/// Given to HDF5 in place of a chunk's buffer.
struct ChunkPlace {
  haddr_t address = HADDR_UNDEF;
  std::size_t bytes = 0;
};
ChunkPlace noted_place;  // Guarded by the library's lock.

struct NotingFile : H5FD_t {
  explicit NotingFile(const char* name) : H5FD_t{}, input(name) {}

  InputFile input;
  haddr_t end_of_addresses = 0;
};

H5FD_t* open_noting(const char* name, unsigned /*flags*/, hid_t /*access*/, haddr_t /*greatest*/) {
  try {
    return new NotingFile(name);
  } catch (const std::exception&) {
    return nullptr;
  }
}

herr_t read_or_note(H5FD_t* file, H5FD_mem_t /*kind*/, hid_t /*transfer*/, haddr_t address, std::size_t bytes,
                    void* buffer) {
  if (buffer == &noted_place) {
    noted_place = {address, bytes};
    return 0;
  }
  try {
    const std::span room(static_cast<std::byte*>(buffer), bytes);
    const std::size_t read =
        static_cast<NotingFile*>(file)->input.read(static_cast<std::int64_t>(address), room);
    std::ranges::fill(room.subspan(read), std::byte{});
    return 0;
  } catch (const std::exception&) {
    return -1;
  }
}

hid_t register_noting_driver() {
  H5FD_class_t driver{};
#if H5_VERSION_GE(1, 13, 0)
  driver.version = H5FD_CLASS_VERSION;
  driver.value = H5_VFD_RESERVED;  // The first of the numbers that are free for private use.
#endif
  driver.name = "sarlut_noting";
  driver.maxaddr = std::numeric_limits<std::int64_t>::max();
  driver.fc_degree = H5F_CLOSE_WEAK;
  driver.open = open_noting;
  driver.close = [](H5FD_t* file) -> herr_t {
    delete static_cast<NotingFile*>(file);
    return 0;
  };
  driver.get_eoa = [](const H5FD_t* file, H5FD_mem_t) {
    return static_cast<const NotingFile*>(file)->end_of_addresses;
  };
  driver.set_eoa = [](H5FD_t* file, H5FD_mem_t, haddr_t address) -> herr_t {
    static_cast<NotingFile*>(file)->end_of_addresses = address;
    return 0;
  };
  driver.get_eof = [](const H5FD_t* file, H5FD_mem_t) -> haddr_t {
    return static_cast<const NotingFile*>(file)->input.size().value_or(0);
  };
  driver.read = read_or_note;
  driver.write = [](H5FD_t*, H5FD_mem_t, hid_t, haddr_t, std::size_t, const void*) -> herr_t { return -1; };
  return H5FDregister(&driver);
}

std::string file_name_of(hid_t object) {
  std::string name(check(H5Fget_name(object, nullptr, 0), "name a file"), '\0');
  H5Fget_name(object, name.data(), name.size() + 1);
  return name;
}

}  // namespace

std::optional<Handle> RowFinder::open(const SampleTable& table) {
  // A link may lead to another file.
  if (!table.is_stored_plainly() || file_name_of(table.dataset()) != path_.string()) {
    return std::nullopt;
  }
  try {
    if (!input_) {
      static const hid_t driver = register_noting_driver();
      const Handle access(H5Pcreate(H5P_FILE_ACCESS), "open it again");
      check(H5Pset_driver(access, driver, nullptr), "open it again");
      file_ = Handle(H5Fopen(path_.c_str(), H5F_ACC_RDONLY, access), "open it again");
      input_ = std::make_shared<InputFile>(path_);
    }
    return Handle(H5Dopen2(file_, table.path().c_str(), H5P_DEFAULT), "open it again");
  } catch (const std::runtime_error&) {
    // It is cut off or still being written, which HDF5's own driver can bear.
    return std::nullopt;
  }
}

std::optional<FilePiece> RowFinder::find(const SampleTable& table, std::int64_t first_row) {
  const auto held = lock();
  if (!datasets_.contains(&table)) {
    datasets_.emplace(&table, open(table));
  }
  const std::optional<Handle>& dataset = datasets_.at(&table);
  if (!dataset) {
    return std::nullopt;
  }
  const hsize_t chunk_rows = table.chunk_rows() > 0 ? table.chunk_rows() : table.rows();
  const std::size_t chunk_bytes = chunk_rows * table.bytes_per_row();
  noted_place = {};
  if (table.chunk_rows() == 0) {
    noted_place = {H5Dget_offset(*dataset), chunk_bytes};
  } else {
    const std::array<hsize_t, 2> corner{first_row / chunk_rows * chunk_rows, 0};
    std::uint32_t skipped_filters = 0;
    H5Dread_chunk(*dataset, H5P_DEFAULT, corner.data(), &skipped_filters, &noted_place);
  }
  const auto file_bytes = static_cast<haddr_t>(input_->size().value_or(0));
  if (noted_place.bytes != chunk_bytes || noted_place.address > file_bytes ||
      chunk_bytes > file_bytes - noted_place.address) {
    return std::nullopt;
  }
  const std::size_t skipped_bytes = first_row % chunk_rows * table.bytes_per_row();
  return FilePiece{input_, static_cast<std::int64_t>(noted_place.address + skipped_bytes),
                   chunk_bytes - skipped_bytes};
}

}  // namespace sarlut::drivers::hdf5
