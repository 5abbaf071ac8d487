#include "pipeline/process/network/shared_folder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <map>
#include <thread>

#include "calibration/base/text.hpp"
#include "drivers/system/folder.hpp"
#include "drivers/system/host_clock.hpp"
#include "drivers/system/output_file.hpp"

namespace sarlut::network {
namespace {

bool is_letter_file(const std::filesystem::path& path) {
  std::string name = path.filename().string();
  std::ranges::replace_if(
      name, [](char letter) { return letter >= '0' && letter <= '9'; }, '0');
  return name == "0000-0000-00-00.jsonl";
}

/// Fewer at the end, and none from a file that has gone.
std::string bytes_at(const std::filesystem::path& path, std::int64_t offset, std::int64_t count) {
  std::ifstream file(path, std::ios::binary);
  std::string bytes(static_cast<std::size_t>(count), '\0');
  file.seekg(offset).read(bytes.data(), count);
  bytes.resize(static_cast<std::size_t>(file.gcount()));
  return bytes;
}

/// The whole lines of a file that grows. It holds no file open, as the file may be replaced by a longer copy.
class Tail {
 public:
  /// What is there already has `old_bytes`.
  Tail(std::filesystem::path path, std::int64_t old_bytes) : path_(std::move(path)), old_bytes_(old_bytes) {}

  void set_size(std::int64_t bytes) {
    if (bytes < read_bytes_) {
      *this = Tail(path_, 0);
    }
    size_ = bytes;
  }

  /// Null until the next one is whole.
  const Delivery* peek(UtcTime since) {
    while (!letter_) {
      std::optional<std::string> line = next_line();
      if (!line) {
        return nullptr;
      }
      // A folder does not tell when each letter came, so for the old ones their senders' word is taken.
      const UtcTime now = drivers::system_time();
      const bool is_old = read_bytes_ - std::ssize(unread_) <= old_bytes_;
      arrived_ = is_old ? std::min(time_of_posting(*line).value_or(arrived_), now) : now;
      if (arrived_ >= since && !trim(*line).empty()) {
        letter_ = {std::stoi(path_.filename().string()), std::move(*line), arrived_};
      }
    }
    return &*letter_;
  }

  Delivery take() {
    Delivery letter = std::move(letter_.value());
    letter_.reset();
    return letter;
  }

 private:
  std::optional<std::string> next_line() {
    constexpr std::int64_t block_bytes = 1 << 14;
    std::size_t end = unread_.find('\n');
    while (end == std::string::npos && read_bytes_ < size_) {
      // Of an endless line only so much is kept as shows it to be too long.
      unread_.resize(std::min(unread_.size(), most_letter_bytes + 1));
      const std::size_t searched = unread_.size();
      const std::string bytes = bytes_at(path_, read_bytes_, std::min(block_bytes, size_ - read_bytes_));
      read_bytes_ += std::ssize(bytes);
      size_ = bytes.empty() ? read_bytes_ : size_;
      unread_ += bytes;
      end = unread_.find('\n', searched);
    }
    if (end == std::string::npos) {
      unread_.shrink_to_fit();
      return std::nullopt;
    }
    std::string line = unread_.substr(0, end);
    unread_.erase(0, end + 1);
    return line;
  }

  std::filesystem::path path_;
  std::int64_t old_bytes_;
  std::int64_t size_ = 0;
  std::int64_t read_bytes_ = 0;
  std::string unread_;
  UtcTime arrived_;
  std::optional<Delivery> letter_;
};

class FolderFeed final : public Feed {
 public:
  FolderFeed(std::filesystem::path folder, UtcTime since) : folder_(std::move(folder)), since_(since) {}

  std::optional<Delivery> next(double wait_s) override {
    if (drivers::host_seconds() >= next_look_s_) {
      look();
    }
    std::erase_if(unfinished_, [this](Tail* tail) { return tail->peek(since_) == nullptr; });
    if (unfinished_.empty()) {
      has_caught_up_ = true;
      std::this_thread::sleep_for(std::chrono::duration<double>(wait_s));
      return std::nullopt;
    }
    return std::ranges::min(unfinished_, {}, [this](Tail* tail) { return tail->peek(since_)->arrived; })
        ->take();
  }

  [[nodiscard]] bool has_caught_up() const override { return has_caught_up_; }

 private:
  void look() {
    const double start_s = drivers::host_seconds();
    const std::vector<std::filesystem::path> paths = drivers::folder_entries(folder_);
    std::erase_if(tails_, [&](const auto& entry) { return !std::ranges::binary_search(paths, entry.first); });
    unfinished_.clear();
    for (const std::filesystem::path& path : paths) {
      std::error_code error;
      const auto size =
          is_letter_file(path) ? static_cast<std::int64_t>(std::filesystem::file_size(path, error)) : 0;
      if (!error && size > 0 && !is_long_past(path)) {
        Tail& tail = tails_.try_emplace(path, path, has_looked_ ? 0 : size).first->second;
        tail.set_size(size);
        unfinished_.push_back(&tail);
      }
    }
    has_looked_ = true;
    // A folder of many years, or one across a slow link, is looked at the less often.
    next_look_s_ = start_s + std::max(0.1, 10.0 * (drivers::host_seconds() - start_s));
  }

  /// Neither its name nor its last change is of the days that are wanted.
  [[nodiscard]] bool is_long_past(const std::filesystem::path& path) const {
    std::error_code ignored;
    return parse_utc(path.filename().string().substr(5, 10) + "T23:59:59Z") < since_ &&
           std::chrono::file_clock::to_sys(std::filesystem::last_write_time(path, ignored)) < since_;
  }

  std::filesystem::path folder_;
  UtcTime since_;
  std::map<std::filesystem::path, Tail> tails_;
  std::vector<Tail*> unfinished_;
  double next_look_s_ = 0.0;
  bool has_looked_ = false;
  bool has_caught_up_ = false;
};

struct LetterFile : drivers::OutputFile {
  using OutputFile::OutputFile;
  using OutputFile::sync;
};

class FolderSender final : public drivers::outbox::Transport {
 public:
  FolderSender(std::filesystem::path folder, int station_id)
      : folder_(std::move(folder)), station_id_(station_id) {}

  void deliver(const drivers::outbox::Letter& letter, const std::atomic<bool>& /*cancel*/) override {
    const std::filesystem::path path =
        drivers::make_folder(folder_) /
        fmt::format("{:04}-{:.10}.jsonl", station_id_, format_utc(drivers::system_time()));
    LetterFile file(path, LetterFile::Opening::create_or_continue);
    // A power cut may have left half a line.
    const bool ends_whole = file.size() == 0 || bytes_at(path, file.size() - 1, 1) == "\n";
    file.append((ends_whole ? "" : "\n") + letter.text + '\n');
    file.sync();
    file.close();
  }

 private:
  std::filesystem::path folder_;
  int station_id_;
};

}  // namespace

bool is_shared_folder(const std::filesystem::path& path) {
  return drivers::is_folder(path) && std::ranges::any_of(drivers::folder_entries(path), is_letter_file);
}

std::unique_ptr<Feed> open_folder_feed(const std::filesystem::path& folder, UtcTime since) {
  return std::make_unique<FolderFeed>(folder, since);
}

std::unique_ptr<drivers::outbox::Transport> make_folder_sender(const std::filesystem::path& folder,
                                                               int station_id) {
  return std::make_unique<FolderSender>(folder, station_id);
}

}  // namespace sarlut::network
