#include "drivers/system/append_file.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>
#include <tuple>
#include <utility>

#include "drivers/system/file_error.hpp"

namespace sarlut::drivers {
namespace {

[[noreturn]] void fail_to_write(const std::filesystem::path& path, int error_number) {
  throw FileError(path, "cannot write: " + std::generic_category().message(error_number));
}

}  // namespace

AppendFile::AppendFile(const std::filesystem::path& path, const std::filesystem::path& reported_path)
    : reported_path_(reported_path.empty() ? path : reported_path),
      descriptor_(::open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_APPEND | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) {
    fail_to_write(reported_path_, errno);
  }
}

AppendFile::AppendFile(const std::filesystem::path& path, Continued /*tag*/)
    : reported_path_(path),
      descriptor_(::open(path.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) {
    fail_to_write(reported_path_, errno);
  }
  size_ = ::lseek(descriptor_, 0, SEEK_END);
}

AppendFile::~AppendFile() {
  if (descriptor_ >= 0) {
    ::close(descriptor_);
  }
}

void AppendFile::append(std::string_view text) {
  for (std::string_view rest = text; !rest.empty();) {
    const ssize_t written = ::write(descriptor_, rest.data(), rest.size());
    if (written >= 0) {
      rest.remove_prefix(written);
    } else if (const int cause = errno; cause != EINTR) {
      std::ignore = ::ftruncate(descriptor_, size_);
      fail_to_write(reported_path_, cause);
    }
  }
  size_ += std::ssize(text);
}

void AppendFile::close() {
  if (descriptor_ >= 0 && ::close(std::exchange(descriptor_, -1)) != 0) {
    fail_to_write(reported_path_, errno);
  }
}

void write_whole_file(const std::filesystem::path& path, std::string_view content,
                      const std::filesystem::path& partial) {
  try {
    AppendFile file(partial, path);
    file.append(content);
    file.close();
    if (::rename(partial.c_str(), path.c_str()) != 0) {
      fail_to_write(path, errno);
    }
  } catch (const FileError&) {
    ::unlink(partial.c_str());
    throw;
  }
}

void make_folder(const std::filesystem::path& path) {
  std::error_code error;
  std::filesystem::create_directories(path, error);
  if (error) {
    throw FileError(path, "cannot make the folder: " + error.message());
  }
}

FolderLock::FolderLock(const std::filesystem::path& path) {
  make_folder(path);
  descriptor_ = ::open(path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor_ < 0) {
    fail_to_write(path, errno);
  }
  // Any other failure means a file system without locks, which is no reason to lose results.
  if (::flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    ::close(descriptor_);
    throw FileError(path, "another run is writing to this folder");
  }
}

FolderLock::~FolderLock() { ::close(descriptor_); }

}  // namespace sarlut::drivers
