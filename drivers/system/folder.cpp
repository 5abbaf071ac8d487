#include "drivers/system/folder.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>

#include "drivers/system/file_error.hpp"

namespace sarlut::drivers {

std::vector<std::filesystem::path> folder_entries(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> entries;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder, error); !error && entry != end(entry);
       entry.increment(error)) {
    if (!entry->path().filename().string().starts_with('.')) {
      entries.push_back(entry->path());
    }
  }
  if (error) {
    throw FileError(folder, error.message());
  }
  std::sort(entries.begin(), entries.end());
  return entries;
}

bool is_folder(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::is_directory(path, ignored);
}

bool is_present(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::exists(path, ignored);
}

std::filesystem::path make_folder(const std::filesystem::path& path) {
  std::error_code error;
  std::filesystem::create_directories(path, error);
  if (error) {
    throw FileError(path, "cannot make the folder: " + error.message());
  }
  return path;
}

PathLock::PathLock(const std::filesystem::path& path)
    : descriptor_(::open(path.c_str(), O_CLOEXEC | (is_folder(path) ? O_RDONLY : O_RDWR | O_CREAT), 0666)) {
  if (descriptor_ < 0) {
    throw FileError(path, "cannot write: " + std::generic_category().message(errno));
  }
  refusal_.assign(::flock(descriptor_, LOCK_EX | LOCK_NB) == 0 ? 0 : errno, std::generic_category());
}

PathLock::~PathLock() { ::close(descriptor_); }

FolderLock::FolderLock(const std::filesystem::path& path) : PathLock(make_folder(path)) {
  // Any other refusal means a file system without locks, which is no reason to lose results.
  if (refusal() == std::errc::operation_would_block) {
    throw FileError(path, "another run is writing to this folder");
  }
}

TemporaryFolder::TemporaryFolder(const std::string& name_prefix)
    : path_(std::filesystem::temp_directory_path() / (name_prefix + "-XXXXXX")) {
  if (::mkdtemp(path_.data()) == nullptr) {
    throw FileError(path_, "cannot make the folder: " + std::generic_category().message(errno));
  }
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

}  // namespace sarlut::drivers
