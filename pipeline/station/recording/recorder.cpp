#include "pipeline/station/recording/recorder.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "drivers/system/file_error.hpp"
#include "drivers/system/folder.hpp"
#include "drivers/system/host_clock.hpp"

namespace sarlut::station {
namespace {

using drivers::host_seconds;

constexpr std::chrono::duration<double> flush_period{0.5};
constexpr double shedding_s = 3.0;
constexpr double pause_after_error_s = 5.0;
constexpr std::string_view capture_prefix = "sarlut_";

std::size_t bytes_in(const drivers::radio::Block& block) {
  return block.channel(0).size() * block.stream->centers_hz.size();
}

/// Such as `sarlut_20260427T101500Z_leo_38771.h5`, so that names sort by age.
std::filesystem::path free_capture_path(const std::filesystem::path& folder,
                                        const drivers::RecordingInfo& info) {
  const drivers::ChannelInfo& channel = info.channels.front();
  std::string time = format_utc(*channel.start_time).substr(0, 19);
  std::erase_if(time, [](char letter) { return letter == '-' || letter == ':'; });
  const bool one_satellite = channel.norad_id && info.channels.size() == 1;
  const std::string stem = fmt::format("{}{}Z_{}{}", capture_prefix, time, info.name,
                                       one_satellite ? fmt::format("_{}", *channel.norad_id) : "");
  std::filesystem::path path = folder / (stem + ".h5");
  for (int round = 2; drivers::is_present(path); ++round) {
    path = folder / fmt::format("{}_{}.h5", stem, round);
  }
  return path;
}

}  // namespace

Recorder::Recorder(RecorderSettings settings, Describe describe)
    : settings_(std::move(settings)), describe_(std::move(describe)) {
  if (!settings_.folder.empty()) {
    status_ = {.state = RecorderState::idle, .quota_bytes = settings_.quota_bytes};
    thread_ = std::thread([this] { work(); });
  }
}

Recorder::~Recorder() {
  if (thread_.joinable()) {
    std::unique_lock lock(mutex_);
    stopping_ = true;
    changed_.notify_all();
    lock.unlock();
    thread_.join();
  }
}

void Recorder::shed(const std::string& cause) {
  shed_cause_ = cause;
  shed_until_s_ = host_seconds() + shedding_s;
}

void Recorder::give_way() {
  const std::scoped_lock lock(mutex_);
  shed("the processor is overloaded");
}

void Recorder::add(const std::shared_ptr<const Take>& take,
                   std::shared_ptr<const drivers::radio::Block> block) {
  if (settings_.folder.empty() || !take->wanted) {
    return;
  }
  std::unique_lock lock(mutex_);
  if (take->waits_for_disk) {
    changed_.wait(lock, [this] { return queued_bytes_ < most_queued_bytes / 32; });
  } else if (queued_bytes_ > most_queued_bytes) {
    shed("the disk is too slow");
  }
  if (host_seconds() < shed_until_s_) {
    shed_samples_ += static_cast<std::int64_t>(block->rows);
    return;
  }
  queued_bytes_ += bytes_in(*block);
  queue_.push_back({take, std::move(block)});
  changed_.notify_all();
}

void Recorder::end(const std::shared_ptr<const Take>& take) {
  if (!settings_.folder.empty()) {
    const std::scoped_lock lock(mutex_);
    queue_.push_back({take});
    changed_.notify_all();
  }
}

void Recorder::report(Status& status) const {
  const std::scoped_lock lock(mutex_);
  status.recording = status_;
  if (status_.state != RecorderState::off && status_.state != RecorderState::stopped &&
      host_seconds() < shed_until_s_) {
    status.recording.state = RecorderState::shedding;
    status.recording.cause = shed_cause_;
  }
  if (!status.recording.cause.empty()) {
    const bool shedding = status.recording.state == RecorderState::shedding;
    status.problems.push_back(
        {false, shedding ? "recording is dropping samples" : "recording is stopped", status.recording.cause});
  }
  status.losses.insert(status.losses.end(), {{"recording_shed_samples", shed_samples_},
                                             {"recording_unwritten_samples", unwritten_samples_}});
  status.stages.push_back({"record", busy_s_});
}

void Recorder::work() {
  double looked_s = -INFINITY;
  std::unique_lock lock(mutex_);
  while (!stopping_ || !queue_.empty()) {
    changed_.wait_for(lock, flush_period, [this] { return stopping_ || !queue_.empty(); });
    const Item item = queue_.empty() ? Item{} : queue_.front();
    lock.unlock();
    const double start_s = host_seconds();
    bool written = false;
    try {
      if (start_s - looked_s >= flush_period.count() && start_s >= retry_at_s_) {
        looked_s = start_s;
        look_after_disk();
      }
      if (item.take && obstacle_.empty()) {
        write(item);
        written = true;
      }
    } catch (const drivers::FileError& error) {
      obstacle_ = error.what();
      retry_at_s_ = start_s + pause_after_error_s;
      files_.clear();
    }
    lock.lock();
    if (item.take) {
      queue_.pop_front();
    }
    if (item.block) {
      queued_bytes_ -= bytes_in(*item.block);
      unwritten_samples_ += written ? 0 : static_cast<std::int64_t>(item.block->rows);
    }
    status_.state = files_.empty() ? (obstacle_.empty() ? RecorderState::idle : RecorderState::stopped)
                                   : RecorderState::recording;
    status_.cause = obstacle_;
    busy_s_ += host_seconds() - start_s;
    changed_.notify_all();
  }
  files_.clear();
}

void Recorder::look_after_disk() {
  drivers::make_folder(settings_.folder);
  for (const auto& [radio, file] : files_) {
    file.writer->flush();
  }
  const std::int64_t stored_bytes = keep_quota();
  std::error_code error;
  const std::uintmax_t free_bytes = std::filesystem::space(settings_.folder, error).available;
  // It takes more room to resume than to go on, or a nearly full disk would get a heap of tiny files.
  const double needed_bytes = static_cast<double>(settings_.reserve_bytes) * (obstacle_.empty() ? 1.0 : 1.1);
  obstacle_ = !error && static_cast<double>(free_bytes) < needed_bytes ? "the disk is nearly full" : "";
  if (!obstacle_.empty()) {
    files_.clear();
  }
  const std::scoped_lock lock(mutex_);
  status_.stored_bytes = stored_bytes;
}

std::int64_t Recorder::keep_quota() const {
  std::vector<std::pair<std::filesystem::path, std::int64_t>> closed;
  std::int64_t total_bytes = 0;
  std::error_code error;
  for (const std::filesystem::path& path : drivers::folder_entries(settings_.folder)) {
    const auto bytes = static_cast<std::int64_t>(std::filesystem::file_size(path, error));
    if (!error && path.extension() == ".h5" && path.filename().string().starts_with(capture_prefix)) {
      total_bytes += bytes;
      if (std::ranges::none_of(files_, [&](const auto& open) { return open.second.path == path; })) {
        closed.emplace_back(path, bytes);
      }
    }
  }
  for (const auto& [path, bytes] : closed) {
    if (total_bytes > settings_.quota_bytes && std::filesystem::remove(path, error)) {
      total_bytes -= bytes;
    }
  }
  return total_bytes;
}

Recorder::File Recorder::begin_file(const Item& item) const {
  drivers::RecordingInfo info = item.take->info;
  for (drivers::ChannelInfo& channel : info.channels) {
    channel.start_time = item.take->time_of(item.block->first_index);
  }
  describe_(info);
  File file{item.take, free_capture_path(settings_.folder, info), nullptr, item.block->first_index,
            item.block->first_index};
  try {
    file.writer = std::make_unique<drivers::CaptureWriter>(file.path, info, true);
  } catch (const drivers::FileError& error) {
    std::error_code ignored;
    std::filesystem::remove(file.path, ignored);
    throw;
  }
  return file;
}

void Recorder::close(const std::string& radio) {
  if (const auto file = files_.extract(radio)) {
    file.mapped().writer->close();
    look_after_disk();
  }
}

void Recorder::write(const Item& item) {
  const std::string& radio = item.take->info.name;
  if (const auto open = files_.find(radio); open != files_.end() && item.block) {
    const File& file = open->second;
    const double length_s =
        static_cast<double>(item.block->first_index - file.first_index) / item.take->rate_hz();
    // Open files cannot be dropped, so together they keep to half the quota.
    if ((!item.take->is_pass && length_s >= settings_.period_s) ||
        file.bytes > settings_.quota_bytes / 2 / std::ssize(files_)) {
      close(radio);
    }
  }
  if (!item.block) {
    close(radio);
    return;
  }
  File& file =
      files_.contains(radio) ? files_.at(radio) : files_.emplace(radio, begin_file(item)).first->second;
  for (std::size_t channel = 0; channel < item.take->info.channels.size(); ++channel) {
    file.writer->skip(channel, item.block->first_index - file.next_index);
    file.writer->append(channel, item.block->channel(channel));
  }
  file.next_index = item.block->end_index();
  file.bytes += static_cast<std::int64_t>(bytes_in(*item.block));
}

}  // namespace sarlut::station
