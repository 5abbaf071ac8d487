#include "tests/support/files.hpp"

#include <cstdlib>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace sarlut::test {

ScratchFolder::ScratchFolder() {
  std::string pattern = std::filesystem::temp_directory_path() / "sarlut-test-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) {
    throw std::runtime_error("cannot make " + pattern);
  }
  path_ = pattern;
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string read_file(const std::filesystem::path& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) {
    throw std::runtime_error("cannot read " + path.string());
  }
  std::ostringstream content;
  content << file.rdbuf();
  return content.str();
}

void write_file(const std::filesystem::path& path, std::string_view content) {
  std::ofstream file(path, std::ios::binary);
  if (!(file << content << std::flush)) {
    throw std::runtime_error("cannot write " + path.string());
  }
}

std::filesystem::path fixture(std::string_view name) {
  return std::filesystem::path(SARLUT_SOURCE_DIR) / "tests" / "data" / name;
}

std::optional<std::filesystem::path> shared_file(std::string_view name) {
  const char* folder = std::getenv("SARLUT_SHARED");
  if (folder == nullptr) {
    return std::nullopt;
  }
  return std::filesystem::path(folder) / name;
}

}  // namespace sarlut::test
