#include "drivers/system/output_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <tuple>
#include <utility>

#include "drivers/system/file_error.hpp"

namespace sarlut::drivers {

OutputFile::OutputFile(const std::filesystem::path& path, Opening opening,
                       const std::filesystem::path& reported_path)
    : reported_path_(reported_path.empty() ? path : reported_path),
      descriptor_(::open(path.c_str(),
                         O_WRONLY | O_CREAT | O_CLOEXEC | (opening == Opening::create ? O_EXCL : O_APPEND),
                         0666)) {
  if (descriptor_ < 0) {
    throw FileError(reported_path_, "cannot create it: " + std::generic_category().message(errno));
  }
  size_ = std::max<std::int64_t>(::lseek(descriptor_, 0, SEEK_END), 0);
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) {
    ::close(descriptor_);
  }
}

void OutputFile::fail_to_write(int error_number) const {
  throw FileError(reported_path_, "cannot write: " + std::generic_category().message(error_number));
}

void OutputFile::write_at(std::int64_t offset, std::string_view bytes) {
  while (!bytes.empty()) {
    if (const ssize_t count = ::pwrite(descriptor_, bytes.data(), bytes.size(), offset); count >= 0) {
      bytes.remove_prefix(count);
      offset += count;
    } else if (const int cause = errno; cause != EINTR) {
      std::ignore = ::ftruncate(descriptor_, size_);
      fail_to_write(cause);
    }
  }
  size_ = std::max(size_, offset);
}

void OutputFile::sync() const {
  if (::fsync(descriptor_) != 0 && errno != EINVAL) {
    fail_to_write(errno);
  }
}

void OutputFile::close() {
  if (descriptor_ >= 0 && ::close(std::exchange(descriptor_, -1)) != 0) {
    fail_to_write(errno);
  }
}

}  // namespace sarlut::drivers
