#include "pipeline/process/batch/coordinator.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "drivers/system/file_error.hpp"
#include "drivers/system/folder.hpp"
#include "drivers/system/input_file.hpp"
#include "drivers/system/pending_file.hpp"
#include "pipeline/process/batch/packing.hpp"
#include "pipeline/receive/setup/channel_plan.hpp"

namespace sarlut::batch {
namespace {

constexpr double lead_in_growth = 3.0;

/// Each set that is the nearest at some time during the recording.
std::vector<calibration::ElementSet> sets_in_use(const drivers::RecordingInfo& info,
                                                 const calibration::OrbitCatalogue& orbits) {
  std::vector<calibration::ElementSet> sets;
  for (const drivers::ChannelInfo& channel : info.channels) {
    if (!channel.norad_id || !channel.start_time) {
      continue;
    }
    const double length_s = (channel.rows.value_or(0) + channel.lost_rows) / channel.sample_rate_hz;
    const double step_s = std::max(60.0, length_s / 1e4);
    for (int step = -1; (step - 1) * step_s < length_s; ++step) {
      const auto* set = orbits.nearest(*channel.norad_id, add_seconds(*channel.start_time, step * step_s));
      if (set != nullptr && (sets.empty() || sets.back() != *set)) {
        sets.push_back(*set);
      }
    }
  }
  return sets;
}

std::optional<PartResult> load_result(const std::filesystem::path& path) {
  try {
    drivers::InputFile file(path);
    return unpack_result(file.peek(0, file.size().value_or(0)));
  } catch (const drivers::FileError&) {
    return std::nullopt;
  }
}

/// Joins the results of a recording's parts into what one call of `graph::receive` gives.
class Joiner {
 public:
  Joiner(const drivers::RecordingInfo& info, const receive::Settings& settings, const EventSink& sink)
      : sink_(sink) {
    for (std::size_t index = 0; index < info.channels.size(); ++index) {
      auto& channel = channels_[info.channels[index].name];
      channel =
          std::make_shared<const calibration::Channel>(receive::describe_channel(info, index, settings));
      sink_(ChannelOpened{channel});
    }
  }

  void add(const PartResult& result, double share) {
    for (const std::string& warning : result.warnings) {
      if (warnings_.insert(warning).second) {
        sink_(Warning{warning});
      }
    }
    for (beacon::Burst burst : result.bursts) {
      burst.channel = channels_.at(burst.channel->name);
      sink_(std::move(burst));
    }
    std::ranges::for_each(result.pictures, [this](const PartPicture& picture) { draw(picture); });
    report.counters += result.counters;
    report.seconds += result.seconds;
    report.signal_seconds += result.signal_seconds;
    report.error = report.error ? report.error : result.error;
    if (result.complete_until) {
      sink_(Progress{*result.complete_until, share, report.signal_seconds});
    }
  }

  receive::Report finish(const drivers::RecordingInfo& info) {
    for (auto& [index, waterfall] : waterfalls_) {
      const drivers::ChannelInfo& channel = info.channels.at(index);
      report.pictures.push_back({channel.name, channel.start_time.value_or(UtcTime{}), std::move(waterfall)});
    }
    return std::move(report);
  }

  receive::Report report;

 private:
  void draw(const PartPicture& picture) {
    constexpr std::size_t columns = dsp::Waterfall::columns;
    dsp::Waterfall& waterfall =
        waterfalls_.try_emplace(picture.channel, picture.low_hz, picture.high_hz).first->second;
    for (std::size_t row = 0; row < picture.levels_db.size() / columns; ++row) {
      waterfall.add((row + 0.5) * picture.row_seconds,
                    std::span(picture.levels_db).subspan(row * columns, columns));
    }
  }

  const EventSink& sink_;
  std::map<std::string, std::shared_ptr<const calibration::Channel>> channels_;  // One for all parts.
  std::set<std::string> warnings_;
  std::map<std::size_t, dsp::Waterfall> waterfalls_;
};

}  // namespace

std::string stamp_of(const std::filesystem::path& path) {
  std::error_code ignored;
  return fmt::format("{} {} {}\n", path.string(), std::filesystem::file_size(path, ignored),
                     std::filesystem::last_write_time(path, ignored).time_since_epoch().count());
}

Coordinator::Coordinator(Campaign campaign)
    : campaign_(std::move(campaign)), orbits_(*campaign_.method.receiver.orbits) {}

void Coordinator::plan_next() {
  const std::filesystem::path& path = campaign_.recordings.at(plans_.size());
  Plan& plan = plans_.emplace_back();
  try {
    const auto recording = drivers::open_reader(path, campaign_.method.overrides);
    const drivers::RecordingInfo& info = recording->info();
    add_recorded_orbits(info, orbits_);
    std::ranges::for_each(info.files, [&](const auto& file) { plan.stamps += stamp_of(file); });
    plan.parts = split_recording(*recording, campaign_.part_s);
    const bool has_downlink = std::ranges::any_of(info.channels, [](const drivers::ChannelInfo& channel) {
      return channel.link != calibration::Link::direct && channel.link != calibration::Link::onboard;
    });
    plan.stamps += has_downlink ? campaign_.geometry : "";
    const auto sets = has_downlink ? sets_in_use(info, orbits_) : std::vector<calibration::ElementSet>();
    for (Part& part : plan.parts) {
      part.path = path;
      part.start = info.channels.front().start_time;
      part.element_sets = sets;
      part.pictured = channels_ < campaign_.pictured_channels;
      enqueue(task_of(plan, part), false);
    }
    channels_ += info.channels.front().audio ? 0 : info.channels.size();
  } catch (const drivers::FileError& error) {
    plan.error = error.what();
  }
}

Task Coordinator::task_of(const Plan& plan, const Part& part) const {
  const std::size_t digest = std::hash<std::string>()(campaign_.settings + plan.stamps + pack(part));
  return {part, campaign_.store / fmt::format("{:016x}.part", digest)};
}

void Coordinator::enqueue(const Task& task, bool urgent) {
  if (drivers::is_present(task.file)) {
    ++tally_.reused;
  } else if (unfinished_.insert(task.file).second) {
    queue_.insert(urgent ? queue_.begin() : queue_.end(), task);
  }
}

std::optional<Task> Coordinator::take() {
  while (!closed_) {
    const std::lock_guard lock(mutex_);
    if (!queue_.empty()) {
      Task task = std::move(queue_.front());
      queue_.pop_front();
      return task;
    }
    if (plans_.size() == campaign_.recordings.size()) {
      break;
    }
    plan_next();
  }
  return std::nullopt;
}

void Coordinator::complete(const Task& task, std::string_view packed_result) {
  try {
    drivers::PendingFile file(task.file);
    file.append(packed_result);
    file.commit();
  } catch (const drivers::FileError& error) {
    return close(error.what());
  }
  const std::lock_guard lock(mutex_);
  unfinished_.erase(task.file);
  ++tally_.received;
  changed_.notify_all();
}

std::optional<PartResult> Coordinator::await(const Plan& plan, const Part& part) {
  const Task task = task_of(plan, part);
  const std::atomic<bool>* stop = campaign_.method.receiver.stop;
  for (int attempt = 0; attempt < 2; ++attempt) {
    std::unique_lock lock(mutex_);
    if (attempt > 0) {
      tally_.reused -= std::min<std::size_t>(tally_.reused, 1);
      enqueue(task, true);
    }
    while (unfinished_.contains(task.file)) {
      if (closed_ || (stop != nullptr && *stop)) {
        return std::nullopt;
      }
      changed_.wait_for(lock, std::chrono::milliseconds(50));
    }
    lock.unlock();
    std::optional<PartResult> result = load_result(task.file);
    // An error may pass, as when a disk was away, so the next run tries again.
    if (std::error_code ignored; !result || result->error) {
      std::filesystem::remove(task.file, ignored);
    }
    if (result) {
      return result;
    }
  }
  close(task.file.string() + ": cannot be read back; do all hosts run the same build of sarlut?");
  return std::nullopt;
}

std::optional<PartResult> Coordinator::await_continuation(const Plan& plan, Part part,
                                                          std::optional<std::uint64_t> memory) {
  std::optional<PartResult> result = await(plan, part);
  while (result && result->memory_at_start != memory && !result->from_start) {
    part.lead_in_s *= lead_in_growth;
    {
      const std::lock_guard lock(mutex_);
      const Task task = task_of(plan, part);
      tally_.repeated += drivers::is_present(task.file) ? 0 : 1;
      enqueue(task, true);
    }
    result = await(plan, part);
  }
  return result;
}

receive::Report Coordinator::replay(std::size_t recording, const drivers::RecordingInfo& info,
                                    const EventSink& sink) {
  std::unique_lock lock(mutex_);
  while (plans_.size() <= recording) {
    plan_next();
  }
  const Plan& plan = plans_[recording];
  lock.unlock();

  Joiner joiner(info, campaign_.method.receiver, sink);
  joiner.report.error = plan.error;
  std::optional<std::uint64_t> memory;
  // A part that ends without a memory has met the recording's end, or damage that stops a single process too.
  for (std::size_t index = 0; index < plan.parts.size() && (index == 0 || memory); ++index) {
    const std::optional<PartResult> result = await_continuation(plan, plan.parts[index], memory);
    if (!result) {
      joiner.report.error = failure();
      break;
    }
    joiner.add(*result, (index + 1.0) / plan.parts.size());
    memory = result->memory_at_end;
  }
  return joiner.finish(info);
}

void Coordinator::close(const std::optional<std::string>& failure) {
  const std::lock_guard lock(mutex_);
  failure_ = failure_ ? failure_ : failure;
  closed_ = true;
  changed_.notify_all();
}

std::optional<std::string> Coordinator::failure() const {
  const std::lock_guard lock(mutex_);
  return failure_;
}

Tally Coordinator::tally() const {
  const std::lock_guard lock(mutex_);
  return tally_;
}

}  // namespace sarlut::batch
