#pragma once

#include <atomic>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>

namespace sarlut::drivers {

/// A regular file or a pipe, read by offset. A pipe can go back only over bytes that `peek` has seen.
/// Every failure is a FileError.
class InputFile {
 public:
  /// How far `peek` can see into a pipe.
  static constexpr std::int64_t pipe_peek_limit = 4 << 20;

  /// `-` is standard input. Once `*stop` is true, a pipe is at its end.
  explicit InputFile(const std::filesystem::path& path, const std::atomic<bool>* stop = nullptr);
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;
  ~InputFile();

  /// The path, or "standard input".
  [[nodiscard]] const std::filesystem::path& name() const { return name_; }
  [[nodiscard]] bool is_standard_input() const { return descriptor_ == 0; }
  /// Empty for a pipe.
  [[nodiscard]] std::optional<std::int64_t> size() const { return size_; }

  /// `count` bytes, or fewer at the end.
  [[nodiscard]] std::string peek(std::int64_t offset, std::size_t count);

  /// Fills `buffer` and returns the bytes read, fewer at the end. From a pipe it returns as soon as it has a
  /// whole number of `unit`s. Several threads may read a regular file at once.
  std::size_t read(std::int64_t offset, std::span<std::byte> buffer, std::size_t unit = 1);

 private:
  std::size_t read_once(std::int64_t offset, std::span<std::byte> buffer);
  [[nodiscard]] bool wait_for_pipe() const;

  std::filesystem::path name_;
  const std::atomic<bool>* stop_;
  int descriptor_;
  std::optional<std::int64_t> size_;
  std::string peeked_;
};

}  // namespace sarlut::drivers
