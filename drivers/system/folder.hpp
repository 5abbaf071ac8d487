#pragma once

#include <filesystem>
#include <vector>

namespace sarlut::drivers {

/// What is directly in `folder`, sorted, without hidden files. Throws FileError.
[[nodiscard]] std::vector<std::filesystem::path> folder_entries(const std::filesystem::path& folder);

// These two are false where the answer cannot be had.
[[nodiscard]] bool is_folder(const std::filesystem::path& path);
[[nodiscard]] bool is_present(const std::filesystem::path& path);

/// A claim on a folder or a file, which the system takes back however its holder ends.
class PathLock {
 public:
  /// Makes a file if nothing is there. Throws FileError.
  explicit PathLock(const std::filesystem::path& path);
  PathLock(const PathLock&) = delete;
  PathLock& operator=(const PathLock&) = delete;
  ~PathLock();

  /// Why the lock was not given: `operation_would_block` if another holds it.
  [[nodiscard]] std::error_code refusal() const { return refusal_; }

 private:
  int descriptor_;
  std::error_code refusal_;
};

/// Makes a folder and keeps other runs out of it.
struct FolderLock : PathLock {
  explicit FolderLock(const std::filesystem::path& path);
};

/// Returns `path`.
std::filesystem::path make_folder(const std::filesystem::path& path);

/// A new, empty folder that is removed with the object.
class TemporaryFolder {
 public:
  explicit TemporaryFolder(const std::string& name_prefix);
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  [[nodiscard]] std::filesystem::path path() const { return path_; }

 private:
  std::string path_;
};

}  // namespace sarlut::drivers
