#pragma once

#include <hdf5.h>

#include <filesystem>
#include <mutex>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "drivers/system/file_error.hpp"

namespace sarlut::drivers::hdf5 {

/// A cause without its file. `guarded` adds the file's name.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Held round every call into HDF5, which is not thread safe in all builds. It also turns off HDF5's own
/// printing of errors, which is a setting of each thread.
[[nodiscard]] std::unique_lock<std::recursive_mutex> lock();

/// Runs `work`, and turns an Error into a FileError.
template <typename Work>
auto naming(const std::filesystem::path& path, Work work) {
  try {
    return work();
  } catch (const Error& error) {
    throw FileError(path, error.what());
  }
}

/// The same under the lock.
template <typename Work>
auto guarded(const std::filesystem::path& path, Work work) {
  const auto held = lock();
  return naming(path, work);
}

/// Throws "cannot `action`", with HDF5's reason.
[[noreturn]] void throw_last_error(const std::string& action);

template <typename Result>
Result check(Result result, const std::string& action) {
  if (result < 0) {
    throw_last_error(action);
  }
  return result;
}

/// Owns an identifier of any kind.
class Handle {
 public:
  Handle() = default;
  /// Throws if `id` is HDF5's sign of failure.
  Handle(hid_t id, const std::string& action) : id_(check(id, action)) {}
  Handle(Handle&& other) noexcept : id_(other.release()) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  ~Handle();

  operator hid_t() const { return id_; }
  [[nodiscard]] hid_t release() { return std::exchange(id_, H5I_INVALID_HID); }

 private:
  hid_t id_ = H5I_INVALID_HID;
};

/// A file open for reading, even if it is truncated or its writer died.
struct File {
  explicit File(const std::filesystem::path& path);

  Handle handle;
  hsize_t size_bytes = 0;
  bool truncated = false;
};

[[nodiscard]] bool has_member(hid_t group, const std::string& name);
/// In alphabetical order, without links to elsewhere. More than 65,536 are refused.
[[nodiscard]] std::vector<std::string> member_names(hid_t group);
[[nodiscard]] Handle open_member(hid_t group, const std::string& name);
[[nodiscard]] std::vector<hsize_t> shape_of(hid_t dataset);

}  // namespace sarlut::drivers::hdf5
