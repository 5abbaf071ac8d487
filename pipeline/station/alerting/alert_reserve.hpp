#pragma once

#include <atomic>
#include <cstdint>
#include <filesystem>

namespace sarlut::station {

/// A file that holds part of the disk, and is given up when the disk is full, so that alerts still find room.
class AlertReserve {
 public:
  static constexpr const char* file_name = "alert-reserve";
  static constexpr std::int64_t bytes = 16 << 20;

  /// For a start on a full disk: call it before anything is opened. Returns whether the disk is full.
  static bool give_up_if_disk_is_full(const std::filesystem::path& folder);

  explicit AlertReserve(std::filesystem::path folder);

  /// Gives it up when the disk is nearly full, and lays it again when there is room.
  void watch_disk();
  void give_up();
  /// Nothing but alerts should then be written. Any thread may ask.
  [[nodiscard]] bool is_given_up() const { return given_up_; }

 private:
  bool lay();

  std::filesystem::path folder_;
  std::atomic<bool> given_up_ = false;
};

}  // namespace sarlut::station
