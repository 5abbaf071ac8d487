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

std::filesystem::path Inbox::first_path(const std::filesystem::path& path) const {
  const std::string name = path.filename().string();
  return path.parent_path() == taken_folder_ ? folder_ / name.substr(name.find('_') + 1) : path;
}

std::filesystem::path Inbox::place_aside(const std::filesystem::path& path) const {
  const std::filesystem::path aside = folder_ / "unreadable";
  std::filesystem::create_directories(aside);
  const std::string name = first_path(path).filename().string();
  std::filesystem::path place = aside / name;
  for (int round = 2; drivers::is_present(place); ++round) {
    place = aside / fmt::format("{}_{}", round, name);
  }
  return place;
}

void Inbox::gather(Service& service, const std::filesystem::path& folder, Looks& looks, Batch& batch) {
  constexpr std::size_t largest_batch = 64;
  const auto now = std::chrono::steady_clock::now();
  const std::vector<std::filesystem::path> paths = drivers::folder_entries(folder);
  const Looks earlier = std::exchange(looks, {});
  for (const std::filesystem::path& path : paths) {
    std::error_code not_a_file;
    const auto written = std::filesystem::last_write_time(path, not_a_file);
    const std::uintmax_t bytes = std::filesystem::file_size(path, not_a_file);
    if (not_a_file || is_partial(path)) {
      continue;
    }
    const auto seen = earlier.find(path);
    const bool same = seen != earlier.end() && seen->second.bytes == bytes && seen->second.written == written;
    const Look look = looks[path] = same ? seen->second : Look{bytes, written, now};
    if (look.ingested && service.store.now() - *look.ingested > std::chrono::hours(1)) {
      std::filesystem::remove(path);
    }
    if (look.ingested || now - look.since < std::chrono::milliseconds(150) ||
        batch.messages.size() >= largest_batch) {
      continue;
    }
    try {
      std::vector<Incoming> messages =
          split_incoming(drivers::read_file_bytes(path), first_path(path).string());
      // A file without its last line may still be being written, so it gets more time.
      if (to_upper(messages.back().text).find("ENDMSG") != std::string::npos ||
          now - look.since > std::chrono::seconds(10)) {
        std::ranges::move(messages, std::back_inserter(batch.messages));
        batch.files.emplace_back(path, batch.messages.size());
      }
    } catch (const drivers::FileError& error) {
      std::filesystem::rename(path, place_aside(path));
      service.store.raise(AlarmKind::unreadable, error.what());
    }
  }
}

bool Inbox::take(Service& service) {
  Batch batch;
  gather(service, folder_, looks_, batch);
  const auto now = std::chrono::steady_clock::now();
  if (now - taken_looked_at_ >= std::chrono::seconds(1) && drivers::is_folder(taken_folder_)) {
    taken_looked_at_ = now;
    gather(service, taken_folder_, taken_, batch);
  }
  if (batch.files.empty()) {
    return false;
  }
  const std::vector<Receipt> receipts = service.intake.ingest(batch.messages);
  std::filesystem::create_directories(taken_folder_);
  std::size_t index = 0;
  for (const auto& [path, end] : batch.files) {
    const bool is_new = path.parent_path() != taken_folder_;
    bool readable = true;
    for (; index < end; ++index) {
      readable = readable && (receipts[index].error.empty() || (receipts[index].seen_before && !is_new));
    }
    if (!readable) {
      std::filesystem::copy_file(path, place_aside(path));
    }
    std::filesystem::path kept = path;
    if (is_new) {
      // A sender may use one name again and again. The longest that a folder takes is 255 bytes.
      kept =
          taken_folder_ / fmt::format("{:x}_{}", std::chrono::system_clock::now().time_since_epoch().count(),
                                      path.filename().string().substr(0, 200));
      std::filesystem::rename(path, kept);
      taken_[kept] = looks_.extract(path).mapped();
    }
    taken_[kept].ingested = service.store.now();
  }
  return true;
}

}  // namespace sarlut::mcc
