#pragma once

#include <filesystem>
#include <stdexcept>
#include <string>

namespace sarlut::drivers {

/// A file cannot be read or written. `what()` is one line: the file, then the cause.
class FileError : public std::runtime_error {
 public:
  FileError(const std::filesystem::path& path, const std::string& cause)
      : std::runtime_error(path.string() + ": " + cause), cause_offset_(path.string().size() + 2) {}

  /// The message without the file's name.
  [[nodiscard]] const char* cause() const { return what() + cause_offset_; }

 private:
  std::size_t cause_offset_;
};

}  // namespace sarlut::drivers
