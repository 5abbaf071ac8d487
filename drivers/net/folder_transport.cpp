#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <fstream>
#include <sstream>
#include <utility>

#include "drivers/net/file_transports.hpp"
#include "drivers/system/file_error.hpp"
#include "drivers/system/folder.hpp"

namespace sarlut::drivers::outbox {
namespace {

void throw_if(bool failed, const std::filesystem::path& path) {
  if (failed) {
    throw FileError(path, std::generic_category().message(errno));
  }
}

class SyncedFile {
 public:
  SyncedFile(std::filesystem::path path, int flags)
      : path_(std::move(path)), descriptor_(::open(path_.c_str(), flags | O_CLOEXEC, 0666)) {
    throw_if(descriptor_ < 0, path_);
  }
  SyncedFile(const SyncedFile&) = delete;
  SyncedFile& operator=(const SyncedFile&) = delete;
  ~SyncedFile() { ::close(descriptor_); }

  void write(std::string_view text) const {
    while (!text.empty()) {
      const ssize_t written = ::write(descriptor_, text.data(), text.size());
      throw_if(written < 0 && errno != EINTR, path_);
      text.remove_prefix(std::max<ssize_t>(written, 0));
    }
  }

  /// Some network file systems cannot sync a folder, and say so with EINVAL.
  void sync() const { throw_if(::fsync(descriptor_) != 0 && errno != EINVAL, path_); }

 private:
  std::filesystem::path path_;
  int descriptor_;
};

bool file_holds(const std::filesystem::path& path, const std::string& text) {
  std::ostringstream content;
  content << std::ifstream(path, std::ios::binary).rdbuf();
  return content.str() == text;
}

class FolderTransport : public Transport {
 public:
  explicit FolderTransport(std::filesystem::path folder) : folder_(std::move(folder)) {}

  void deliver(const Letter& letter, const std::atomic<bool>& /*cancel*/) override {
    std::error_code error;
    std::filesystem::create_directories(folder_, error);
    if (error) {
      throw FileError(folder_, error.message());
    }
    const std::filesystem::path partial = folder_ / partial_name(letter.name);
    const SyncedFile file(partial, O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW);
    file.write(letter.text);
    file.sync();
    const std::filesystem::path whole = place_for(letter);
    throw_if(::rename(partial.c_str(), whole.c_str()) != 0, whole);
    SyncedFile(folder_, O_RDONLY | O_DIRECTORY).sync();
  }

 private:
  /// Message numbers come round again, and another message of the same name may still be unread.
  [[nodiscard]] std::filesystem::path place_for(const Letter& letter) const {
    const std::filesystem::path name = letter.name;
    std::filesystem::path place = folder_ / name;
    for (int round = 2; is_present(place) && !file_holds(place, letter.text); ++round) {
      place = folder_ / fmt::format("{}_{}{}", name.stem().string(), round, name.extension().string());
    }
    return place;
  }

  std::filesystem::path folder_;
};

}  // namespace

std::unique_ptr<Transport> make_folder_transport(const std::filesystem::path& folder) {
  return std::make_unique<FolderTransport>(folder);
}

}  // namespace sarlut::drivers::outbox
