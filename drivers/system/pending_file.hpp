#pragma once

#include <cstdint>
#include <filesystem>
#include <string_view>

namespace sarlut::drivers {

/// A file that has a hidden, temporary name until it is whole, and is removed if it never gets so far.
/// Every failure is a FileError.
class PendingFile {
 public:
  explicit PendingFile(std::filesystem::path path);
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;
  ~PendingFile();

  /// For a library that writes the file itself.
  [[nodiscard]] const std::filesystem::path& temporary_path() const { return temporary_; }
  [[nodiscard]] std::int64_t size() const { return size_; }

  void append(std::string_view bytes) { write_at(size_, bytes); }
  void write_at(std::int64_t offset, std::string_view bytes);
  /// Gives the file its name, once it is safely on the disk.
  void commit();

 private:
  std::filesystem::path path_;
  std::filesystem::path temporary_;
  int descriptor_;
  std::int64_t size_ = 0;
  bool committed_ = false;
};

}  // namespace sarlut::drivers
