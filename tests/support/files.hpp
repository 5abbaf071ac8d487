#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace sarlut::test {

/// A new, empty folder that is removed with the object.
class ScratchFolder {
 public:
  ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] std::filesystem::path operator/(const std::filesystem::path& name) const {
    return path_ / name;
  }

 private:
  std::filesystem::path path_;
};

[[nodiscard]] std::string read_file(const std::filesystem::path& path);
void write_file(const std::filesystem::path& path, std::string_view content);

/// A file under `tests/data`.
[[nodiscard]] std::filesystem::path fixture(std::string_view name);

/// A file of the outside reference data, which `SARLUT_SHARED` may point to. A test skips itself without it.
[[nodiscard]] std::optional<std::filesystem::path> shared_file(std::string_view name);

}  // namespace sarlut::test
