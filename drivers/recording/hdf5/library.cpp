#include "drivers/recording/hdf5/library.hpp"

#include <algorithm>
#include <string_view>

#include "drivers/recording/hdf5/lzf.hpp"

namespace sarlut::drivers::hdf5 {
namespace {

constexpr hsize_t max_members = 65536;
/// While a file is marked as being written, HDF5 reads again whatever fails its checksum, and waits twice as
/// long each time, from 1 ns. These attempts outlast one write; its own 100 would outlast the reader.
constexpr unsigned read_attempts_while_written = 21;

/// The system's own message, such as "No space left on device", where HDF5 quotes one.
std::string short_reason(std::string_view description) {
  constexpr std::string_view marker = "error message = '";
  if (const std::size_t at = description.find(marker); at != std::string_view::npos) {
    description.remove_prefix(at + marker.size());
    return std::string(description.substr(0, description.find('\'')));
  }
  return std::string(description.substr(0, description.find('\n')));
}

herr_t keep_deepest_reason(unsigned depth, const H5E_error2_t* error, void* reason) {
  if (depth == 0 && error->desc != nullptr) {
    *static_cast<std::string*>(reason) = short_reason(error->desc);
  }
  return 0;
}

}  // namespace

std::unique_lock<std::recursive_mutex> lock() {
  static std::recursive_mutex mutex;
  std::unique_lock held(mutex);
  static bool started = false;
  if (!std::exchange(started, true)) {
    H5dont_atexit();  // HDF5's clean-up at exit crashes on a file that a full disk kept from closing.
    register_lzf_filter();
  }
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  return held;
}

void throw_last_error(const std::string& action) {
  std::string reason = "unknown HDF5 error";
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_deepest_reason, &reason);
  throw Error("cannot " + action + ": " + reason);
}

Handle::~Handle() {
  if (id_ >= 0) {
    const auto held = lock();
    H5Idec_ref(id_);
  }
}

File::File(const std::filesystem::path& path) {
  const std::string action = "open it as HDF5";
  const Handle access(H5Pcreate(H5P_FILE_ACCESS), action);
  H5Pset_file_locking(access, false, true);
  // The property that h5clear uses to open a truncated file. HDF5 then reads zeros beyond the end.
  hbool_t skip_eof_check = true;
  H5Pset(access, "skip_eof_check", &skip_eof_check);
  hid_t id = H5Fopen(path.c_str(), H5F_ACC_RDONLY, access);
  if (id < 0) {
    H5Pset_metadata_read_attempts(access, read_attempts_while_written);
    id = H5Fopen(path.c_str(), H5F_ACC_RDONLY | H5F_ACC_SWMR_READ, access);
  }
  handle = Handle(id, action + " (it is truncated or damaged)");

  std::error_code ignored;
  size_bytes = std::filesystem::file_size(path, ignored);
  hsize_t claimed_bytes = 0;
  H5Fget_filesize(handle, &claimed_bytes);
  truncated = claimed_bytes > size_bytes;
}

bool has_member(hid_t group, const std::string& name) {
  return check(H5Lexists(group, name.c_str(), H5P_DEFAULT), "look for " + name) > 0;
}

std::vector<std::string> member_names(hid_t group) {
  H5G_info_t info{};
  check(H5Gget_info(group, &info), "list a group");
  if (info.nlinks > max_members) {
    throw Error("a group has more members than the limit of " + std::to_string(max_members));
  }
  std::vector<std::string> names;
  const auto add = [](hid_t /*group*/, const char* name, const H5L_info_t* link, void* list) -> herr_t {
    if (link->type == H5L_TYPE_HARD) {
      static_cast<std::vector<std::string>*>(list)->emplace_back(name);
    }
    return 0;
  };
  // Asked to sort a group that is cut off, HDF5 1.10 frees names that it never read, and crashes.
  check(H5Literate(group, H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, add, &names), "list a group");
  std::ranges::sort(names);
  return names;
}

Handle open_member(hid_t group, const std::string& name) {
  return {H5Oopen(group, name.c_str(), H5P_DEFAULT), "open " + name};
}

std::vector<hsize_t> shape_of(hid_t dataset) {
  const Handle space(H5Dget_space(dataset), "read a dataset's shape");
  std::vector<hsize_t> shape(check(H5Sget_simple_extent_ndims(space), "read a dataset's shape"));
  H5Sget_simple_extent_dims(space, shape.data(), nullptr);
  return shape;
}

}  // namespace sarlut::drivers::hdf5
