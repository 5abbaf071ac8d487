#pragma once

#include <cstdint>
#include <filesystem>
#include <string_view>

/// Files that never hold half a record. Every failure is a FileError.
namespace sarlut::drivers {

/// A new file that grows by whole pieces.
class AppendFile {
 public:
  /// Errors name `reported_path`, where one is given.
  explicit AppendFile(const std::filesystem::path& path, const std::filesystem::path& reported_path = {});
  struct Continued {};
  /// Goes on after what the file holds, if it exists.
  AppendFile(const std::filesystem::path& path, Continued /*tag*/);
  AppendFile(const AppendFile&) = delete;
  AppendFile& operator=(const AppendFile&) = delete;
  ~AppendFile();

  /// Hands all of `text` to the system, or none of it.
  void append(std::string_view text);
  /// A network file system may report a full disk only here.
  void close();

 private:
  std::filesystem::path reported_path_;
  int descriptor_;
  std::int64_t size_ = 0;
};

/// Writes `partial`, then renames it to `path`.
void write_whole_file(const std::filesystem::path& path, std::string_view content,
                      const std::filesystem::path& partial);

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

}  // namespace sarlut::drivers
