#include "drivers/system/input_file.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "drivers/system/file_error.hpp"

namespace sarlut::drivers {

InputFile::InputFile(const std::filesystem::path& path, const std::atomic<bool>* stop)
    : name_(path == "-" ? "standard input" : path),
      stop_(stop),
      // Without O_NONBLOCK, opening a named pipe would wait for its writer, deaf to `stop`.
      descriptor_(path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                              : open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK)) {
  if (descriptor_ < 0) {
    throw FileError(name_, std::strerror(errno));
  }
  struct stat status {};
  fstat(descriptor_, &status);
  if (S_ISDIR(status.st_mode)) {
    close(descriptor_);
    throw FileError(name_, "is a folder, not a file");
  }
  if (S_ISREG(status.st_mode)) {
    size_ = status.st_size;
    posix_fadvise(descriptor_, 0, 0, POSIX_FADV_SEQUENTIAL);
  } else {
    // A radio drops samples when its pipe is full, and the usual 64 KiB last 14 ms at 2.4 MS/s.
    fcntl(descriptor_, F_SETPIPE_SZ, 1 << 20);
  }
}

InputFile::~InputFile() { close(descriptor_); }

std::string InputFile::peek(std::int64_t offset, std::size_t count) {
  if (size_) {
    std::string bytes(std::clamp<std::int64_t>(*size_ - offset, 0, count), '\0');
    bytes.resize(read(offset, std::as_writable_bytes(std::span(bytes))));
    return bytes;
  }
  const std::int64_t end = offset + static_cast<std::int64_t>(count);
  if (end > pipe_peek_limit) {
    throw FileError(name_, "the header is longer than the limit for a pipe, 4 MiB");
  }
  while (std::ssize(peeked_) < end) {
    std::string more(end - std::ssize(peeked_), '\0');
    more.resize(read_once(std::ssize(peeked_), std::as_writable_bytes(std::span(more))));
    if (more.empty()) {
      break;
    }
    peeked_ += more;
  }
  return peeked_.substr(std::min(offset, std::ssize(peeked_)), count);
}

std::size_t InputFile::read(std::int64_t offset, std::span<std::byte> buffer, std::size_t unit) {
  std::size_t filled = 0;
  while (filled < buffer.size() && (size_ || filled == 0 || filled % unit != 0)) {
    const std::size_t count = read_once(offset + static_cast<std::int64_t>(filled), buffer.subspan(filled));
    if (count == 0) {
      break;
    }
    filled += count;
  }
  return filled;
}

std::size_t InputFile::read_once(std::int64_t offset, std::span<std::byte> buffer) {
  if (offset < std::ssize(peeked_)) {
    return peeked_.copy(reinterpret_cast<char*>(buffer.data()), buffer.size(), offset);
  }
  while (size_ || wait_for_pipe()) {
    const ssize_t count = size_ ? pread(descriptor_, buffer.data(), buffer.size(), offset)
                                : ::read(descriptor_, buffer.data(), buffer.size());
    if (count >= 0) {
      return count;
    }
    if (errno != EINTR && errno != EAGAIN) {
      throw FileError(name_, std::strerror(errno));
    }
  }
  return 0;
}

bool InputFile::wait_for_pipe() const {
  constexpr int stop_check_ms = 50;
  pollfd request{descriptor_, POLLIN, 0};
  while (stop_ == nullptr || !stop_->load()) {
    if (poll(&request, 1, stop_check_ms) > 0) {
      return true;
    }
  }
  return false;
}

}  // namespace sarlut::drivers
