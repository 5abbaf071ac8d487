#pragma once

#include <filesystem>
#include <vector>

namespace sarlut::drivers {

/// What is directly in `folder`, sorted, without hidden files. Throws FileError.
[[nodiscard]] std::vector<std::filesystem::path> folder_entries(const std::filesystem::path& folder);

// These two are false where the answer cannot be had.
[[nodiscard]] bool is_folder(const std::filesystem::path& path);
[[nodiscard]] bool is_present(const std::filesystem::path& path);

/// Makes a folder and keeps other runs out of it.
class FolderLock {
 public:
  explicit FolderLock(const std::filesystem::path& path);
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock();

 private:
  int descriptor_;
};

void make_folder(const std::filesystem::path& path);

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
