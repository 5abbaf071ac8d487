#include "pipeline/mcc/exchange/inbox.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "calibration/base/text.hpp"
#include "drivers/system/file_error.hpp"
#include "drivers/system/folder.hpp"
#include "drivers/system/text_file.hpp"

namespace sarlut::mcc {

std::vector<Incoming> read_incoming(const std::filesystem::path& path) {
  return split_incoming(drivers::read_file_bytes(path), path == "-" ? "standard input" : path.string());
}

bool is_partial(const std::filesystem::path& path) {
  const std::string extension = to_upper(path.extension().string());
  return extension == ".TMP" || extension == ".PART" || extension == ".FILEPART";
}

Inbox::Inbox(std::filesystem::path folder) : folder_(std::move(folder)) {
  std::filesystem::create_directories(folder_);
}

void Inbox::set_aside(const std::filesystem::path& path) const {
  const std::filesystem::path aside = folder_ / "unreadable";
  std::filesystem::create_directories(aside);
  std::filesystem::path place = aside / path.filename();
  for (int round = 2; drivers::is_present(place); ++round) {
    place = aside / fmt::format("{}_{}", round, path.filename().string());
  }
  std::filesystem::rename(path, place);
}

bool Inbox::take(Service& service) {
  const auto now = std::chrono::steady_clock::now();
  const auto earlier = std::exchange(looks_, {});
  std::vector<Incoming> batch;
  std::vector<std::pair<std::filesystem::path, std::size_t>> files;  // With the end of each in the batch.
  for (const std::filesystem::path& path : drivers::folder_entries(folder_)) {
    std::error_code not_a_file;
    const std::uintmax_t bytes = std::filesystem::file_size(path, not_a_file);
    if (not_a_file || is_partial(path)) {
      continue;
    }
    const auto seen = earlier.find(path);
    const Look look = looks_[path] =
        seen != earlier.end() && seen->second.bytes == bytes ? seen->second : Look{bytes, now};
    constexpr std::size_t largest_batch = 64;
    if (now - look.since < std::chrono::milliseconds(150) || batch.size() >= largest_batch) {
      continue;
    }
    try {
      std::vector<Incoming> messages = read_incoming(path);
      // A file without its last line may still be being written, so it gets more time.
      if (to_upper(messages.back().text).find("ENDMSG") != std::string::npos ||
          now - look.since > std::chrono::seconds(10)) {
        std::ranges::move(messages, std::back_inserter(batch));
        files.emplace_back(path, batch.size());
      }
    } catch (const drivers::FileError& error) {
      set_aside(path);
      service.store.raise(AlarmKind::unreadable, error.what());
    }
  }
  if (files.empty()) {
    return false;
  }
  const std::vector<Receipt> receipts = service.intake.ingest(batch);
  std::size_t index = 0;
  for (const auto& [path, end] : files) {
    bool readable = true;
    for (; index < end; ++index) {
      readable = readable && receipts[index].error.empty();
    }
    if (readable) {
      std::filesystem::remove(path);
    } else {
      set_aside(path);
    }
    looks_.erase(path);
  }
  return true;
}

}  // namespace sarlut::mcc
