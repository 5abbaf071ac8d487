#pragma once

#include <cstdint>
#include <filesystem>
#include <string_view>

namespace sarlut::drivers {

/// A file that grows by whole pieces, and so never ends in half a record. Every failure is a FileError.
class OutputFile {
 public:
  enum class Opening { create, create_or_continue };

  /// Errors name `reported_path`, where one is given.
  explicit OutputFile(const std::filesystem::path& path, Opening opening = Opening::create,
                      const std::filesystem::path& reported_path = {});
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  [[nodiscard]] std::int64_t size() const { return size_; }
  /// Hands all of `bytes` to the system, or none of them.
  void append(std::string_view bytes) { write_at(size_, bytes); }
  void write_at(std::int64_t offset, std::string_view bytes);
  /// A network file system may report a full disk only here.
  void close();

 protected:
  void sync() const;
  [[noreturn]] void fail_to_write(int error_number) const;

 private:
  std::filesystem::path reported_path_;
  int descriptor_;
  std::int64_t size_ = 0;
};

}  // namespace sarlut::drivers
