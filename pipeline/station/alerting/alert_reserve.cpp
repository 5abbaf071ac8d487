#include "pipeline/station/alerting/alert_reserve.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <utility>

#include "drivers/system/folder.hpp"

namespace sarlut::station {

bool AlertReserve::give_up_if_disk_is_full(const std::filesystem::path& folder) {
  std::error_code ignored;
  const bool full = std::filesystem::space(folder, ignored).available < bytes / 16;
  if (full) {
    std::filesystem::remove(folder / file_name, ignored);
  }
  return full;
}

AlertReserve::AlertReserve(std::filesystem::path folder) : folder_(std::move(folder)) {
  given_up_ = give_up_if_disk_is_full(folder_) || !lay();
}

bool AlertReserve::lay() {
  const std::filesystem::path path = folder_ / file_name;
  std::error_code error;
  if (!drivers::is_present(path) && std::filesystem::space(folder_, error).available < 2 * bytes) {
    return false;
  }
  const int descriptor = ::open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
  const bool laid = descriptor >= 0 && ::posix_fallocate(descriptor, 0, bytes) == 0;
  ::close(descriptor);
  if (!laid) {
    std::filesystem::remove(path, error);
  }
  return laid;
}

void AlertReserve::watch_disk() { given_up_ = give_up_if_disk_is_full(folder_) || (given_up_ && !lay()); }

void AlertReserve::give_up() {
  std::error_code ignored;
  std::filesystem::remove(folder_ / file_name, ignored);
  given_up_ = true;
}

}  // namespace sarlut::station
