#include "drivers/system/pending_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <random>

#include "drivers/system/file_error.hpp"

namespace sarlut::drivers {

PendingFile::PendingFile(std::filesystem::path path)
    : path_(std::move(path)),
      temporary_(path_.parent_path() / fmt::format(".sarlut-{:08x}.part", std::random_device()())),
      descriptor_(open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) {
    throw FileError(path_, std::string("cannot create it: ") + std::strerror(errno));
  }
}

PendingFile::~PendingFile() {
  close(descriptor_);
  if (!committed_) {
    unlink(temporary_.c_str());
  }
}

void PendingFile::write_at(std::int64_t offset, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = pwrite(descriptor_, bytes.data(), bytes.size(), offset);
    if (count >= 0) {
      bytes.remove_prefix(count);
      offset += count;
    } else if (errno != EINTR) {
      throw FileError(path_, std::string("cannot write: ") + std::strerror(errno));
    }
  }
  size_ = std::max(size_, offset);
}

void PendingFile::commit() {
  if (fsync(descriptor_) != 0 || rename(temporary_.c_str(), path_.c_str()) != 0) {
    throw FileError(path_, std::string("cannot write: ") + std::strerror(errno));
  }
  committed_ = true;
}

}  // namespace sarlut::drivers
