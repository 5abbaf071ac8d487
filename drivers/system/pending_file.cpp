#include "drivers/system/pending_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <random>

namespace sarlut::drivers {
namespace {

const std::filesystem::path& vacate(const std::filesystem::path& path, std::filesystem::path& temporary) {
  if (temporary.empty()) {
    temporary = path.parent_path() / fmt::format(".sarlut-{:08x}.part", std::random_device()());
  } else {
    ::unlink(temporary.c_str());
  }
  return temporary;
}

}  // namespace

PendingFile::PendingFile(const std::filesystem::path& path, std::filesystem::path temporary)
    : OutputFile(vacate(path, temporary), Opening::create, path),
      path_(path),
      temporary_(std::move(temporary)) {}

PendingFile::~PendingFile() {
  if (!temporary_.empty()) {
    ::unlink(temporary_.c_str());
  }
}

void PendingFile::commit(Durability durability) {
  if (durability == Durability::power_cut) {
    sync();
  }
  close();
  if (::rename(temporary_.c_str(), path_.c_str()) != 0) {
    fail_to_write(errno);
  }
  temporary_.clear();
  // The new name is an entry of the folder. Some network file systems cannot sync one, and say so with
  // EINVAL.
  const int folder = durability == Durability::power_cut
                         ? ::open((path_.parent_path() / ".").c_str(), O_RDONLY | O_CLOEXEC)
                         : -1;
  if (folder >= 0) {
    const int cause = ::fsync(folder) == 0 ? 0 : errno;
    ::close(folder);
    if (cause != 0 && cause != EINVAL) {
      fail_to_write(cause);
    }
  }
}

void write_whole_file(const std::filesystem::path& path, std::string_view content,
                      const std::filesystem::path& temporary, Durability durability) {
  PendingFile file(path, temporary);
  file.append(content);
  file.commit(durability);
}

}  // namespace sarlut::drivers
