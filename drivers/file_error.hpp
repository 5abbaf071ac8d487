#pragma once

#include <filesystem>
#include <stdexcept>
#include <string>

namespace sarlut::drivers {

/// A file cannot be read or written. `what()` is one line: the file, then the cause.
class FileError : public std::runtime_error {
 public:
  FileError(const std::filesystem::path& path, const std::string& cause)
      : std::runtime_error(path.string() + ": " + cause) {}
};

}  // namespace sarlut::drivers
