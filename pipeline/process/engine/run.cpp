#include "pipeline/process/engine/run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <ctime>
#include <utility>

#include "drivers/system/file_error.hpp"
#include "drivers/system/text_file.hpp"
#include "pipeline/graph/receiver.hpp"

namespace sarlut::process {
namespace {

/// The results cannot be written, which ends the whole run.
class OutputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

void write_results(const std::function<void()>& write) {
  try {
    write();
  } catch (const drivers::FileError& error) {
    throw OutputError(error.what());
  }
}

/// The settings that every run has, then whatever else was given.
std::vector<std::pair<std::string, output::Setting>> summarised(const Settings& settings) {
  const receive::Settings& receiver = settings.receiver;
  std::vector<std::pair<std::string, output::Setting>> list{
      {"threads", std::int64_t{graph::threads_in_use(receiver)}},
      {"beacons", receiver.beacons ? name_of(*receiver.beacons) : "default"},
      {"orbits",
       std::vector<std::string>(settings.input.orbit_files.begin(), settings.input.orbit_files.end())},
      {"swap_iq", settings.input.overrides.swap_iq},
      {"ellipse", settings.station.allowances.in_ellipse ? "whole" : "measured"},
      {"clock_error", settings.station.clock_error_s.value_or(settings.station.allowances.time_s)}};
  if (receiver.band_center_hz) {
    list.emplace_back("band_center_hz", *receiver.band_center_hz);
  }
  if (receiver.subcarrier_hz) {
    list.emplace_back("subcarrier_hz", *receiver.subcarrier_hz);
  }
  for (const auto& setting : settings.given) {
    if (std::ranges::none_of(list, [&](const auto& listed) { return listed.first == setting.first; })) {
      list.push_back(setting);
    }
  }
  return list;
}

std::string both_sides(const std::vector<locate::Position>& sides) {
  return fmt::format("{:.3f}, {:.3f} ({:.0f} %) or {:.3f}, {:.3f}", sides.at(0).lat_deg, sides[0].lon_deg,
                     100.0 * sides[0].probability, sides.at(1).lat_deg, sides[1].lon_deg);
}

}  // namespace

Run::Run(Settings settings, EventSink listener)
    : settings_(std::move(settings)),
      listener_(std::move(listener)),
      engine_(settings_.station, [this](const Event& event) { take(event); }) {
  orbit_sources_ = std::make_unique<drivers::OrbitSources>(settings_.input.orbit_files);
  orbit_sources_->wait_briefly();
  for (const drivers::OrbitSources::Problem& problem : orbit_sources_->problems()) {
    const std::string text = problem.text + ": " + problem.cause;
    problem.has_no_orbits ? add(Failure{text}) : warn(text);
  }
  load_orbit_files();
}

std::vector<std::filesystem::file_time_type> Run::orbit_file_times() const {
  std::vector<std::filesystem::file_time_type> times;
  for (const std::filesystem::path& path : orbit_sources_->files()) {
    std::error_code ignored;
    times.push_back(std::filesystem::last_write_time(path, ignored));
  }
  return times;
}

void Run::renew_orbits() {
  const auto now = std::chrono::steady_clock::now();
  if (now - orbits_checked_ > std::chrono::minutes(1)) {
    orbits_checked_ = now;
    if (orbit_file_times() != orbit_file_times_) {
      load_orbit_files();
    }
  }
}

void Run::load_orbit_files() {
  orbit_file_times_ = orbit_file_times();
  // The earlier ones stay, so that a file that is half written takes nothing away.
  const auto orbits =
      std::make_shared<calibration::OrbitCatalogue>(orbits_ ? *orbits_ : calibration::OrbitCatalogue{});
  for (const std::filesystem::path& path : orbit_sources_->files()) {
    // A bad orbit file costs the positions, and not the messages.
    try {
      for (const std::string& warning : orbits->add_text(drivers::read_text_file(path))) {
        warn(fmt::format("{}: {}", path.string(), warning));
      }
    } catch (const calibration::OrbitError& error) {
      add(Failure{drivers::FileError(path, error.what()).what()});
    } catch (const drivers::FileError& error) {
      add(Failure{error.what()});
    }
  }
  add(OrbitsChanged{orbits_ = orbits});
}

void Run::hold_results_during(const std::function<void()>& work) {
  std::exception_ptr failure;
  is_holding_ = true;
  try {
    work();
  } catch (const OutputError&) {
    // Later records would stand behind a gap.
    held_ = {};
    failure = std::current_exception();
  } catch (...) {
    failure = std::current_exception();
  }
  is_holding_ = false;
  write_held_results();
  if (failure) {
    std::rethrow_exception(failure);
  }
}

std::string Run::quality_lines_of(const Event& event) {
  if (settings_.out) {
    quality_.add(event);
  }
  if (!folder_) {
    return "";
  }
  // The engine remembers only its latest checks.
  const auto* burst = std::get_if<beacon::Burst>(&event);
  if (burst != nullptr &&
      std::chrono::abs(burst->time - checks_taken_.value_or(UtcTime{})) > std::chrono::minutes(1)) {
    checks_taken_ = burst->time;
    quality_.add(engine_.meo_status().checks);
  }
  return quality_.take_lines();
}

void Run::take(const Event& event) {
  const std::string quality_lines = quality_lines_of(event);
  std::unique_lock lock(held_mutex_);
  held_.events.push_back(event);
  held_.quality_lines += quality_lines;
  lock.unlock();
  if (!is_holding_) {
    write_held_results();
  }
}

void Run::write_held_results() {
  std::unique_lock lock(held_mutex_);
  const Results results = std::exchange(held_, {});
  lock.unlock();
  for (const Event& event : results.events) {
    write(event);
  }
  if (!results.quality_lines.empty()) {
    write_results([&] { folder_->add_quality_records(results.quality_lines); });
  }
}

void Run::write(const Event& event) {
  if (const auto* warning = std::get_if<Warning>(&event)) {
    return warn(warning->text);
  }
  handle(
      event, [this](const Failure& failure) { note_failure(failure.text); },
      // The table of beacons shows neither of these two, so a warning tells of them.
      [this](const locate::Location& location) {
        if (location.hex_id.empty()) {
          warn(fmt::format("a beacon with an invalid message is at {}", both_sides(location.positions)));
        }
      },
      [this](const locate::Interferer& found) {
        if (found.source > std::exchange(last_interferer_, std::max(last_interferer_, found.source))) {
          warn(fmt::format("an interferer{} is at {}",
                           found.frequency_hz ? fmt::format(" on {:.4f} MHz", *found.frequency_hz / 1e6) : "",
                           both_sides(found.positions)));
        }
      });
  if (folder_) {
    write_results([&] { folder_->add(event); });
  } else {
    tally_.add(event);
  }
  if (const auto* burst = std::get_if<beacon::Burst>(&event);
      burst != nullptr && engine_.station().find_reference(burst->hex_id) != nullptr) {
    folder_ ? folder_->mark_reference(burst->hex_id) : tally_.mark_reference(burst->hex_id);
  }
  listener_(event);
}

void Run::warn(const std::string& text) {
  (current_ != nullptr ? current_->info.warnings : summary_.warnings).push_back(text);
  listener_(Warning{current_ != nullptr ? fmt::format("{}: {}", current_->info.name, text) : text});
}

void Run::note_failure(const std::string& text) {
  first_failure_ = first_failure_.empty() ? text : first_failure_;
  if (current_ != nullptr && !current_->error) {
    current_->error = text;
  } else {
    summary_.warnings.push_back(text);
  }
}

void Run::end_early(const std::string& cause) {
  if (!summary_.error) {
    summary_.error = cause;
    listener_(Failure{cause});
  }
}

bool Run::read_input(const std::string& name, const std::function<void(drivers::RecordingInfo&)>& read) {
  current_ = &summary_.inputs.emplace_back();
  current_->info.name = name;
  const bool goes_on = attempt([&] { read(current_->info); });
  current_ = nullptr;
  return goes_on;
}

bool Run::attempt(const std::function<void()>& work) {
  try {
    work();
  } catch (const drivers::FileError& error) {
    add(Failure{error.what()});
  } catch (const OutputError& error) {
    end_early(error.what());
  }
  summary_.interrupted = settings_.receiver.stop != nullptr && settings_.receiver.stop->load();
  return !summary_.interrupted && !summary_.error;
}

void Run::start_results() {
  if (settings_.out && !folder_) {
    write_results([this] { folder_.emplace(*settings_.out).add_quality_records(quality::log_heading); });
  }
  has_results_ = true;
}

void Run::adopt(const drivers::RecordingInfo& input) {
  alerts::Station& station = engine_.station();
  station.id = input.station_id.value_or(settings_.station.id);
  station.reference_beacons = settings_.station.reference_beacons;
  std::ranges::copy(input.reference_beacons, std::back_inserter(station.reference_beacons));
  quality_.know(station.reference_beacons);
  quality_.know(settings_.test_beacons);
  if (input.orbits.empty()) {
    return;
  }
  // A copy, as a flow graph or the MCC may still be using the last one.
  const auto orbits = std::make_shared<calibration::OrbitCatalogue>(*orbits_);
  try {
    std::ranges::for_each(orbits->add_text(input.orbits), [this](const auto& text) { warn(text); });
  } catch (const calibration::OrbitError& error) {
    warn(fmt::format("its orbits cannot be read: {}", error.what()));
  }
  add(OrbitsChanged{orbits_ = orbits});
}

void Run::add(const receive::Report& report) {
  counters_ += report.counters;
  seconds_ += report.seconds;
  summary_.signal_seconds += report.signal_seconds;
  if (folder_) {
    for (const receive::ChannelPicture& picture : report.pictures) {
      folder_->add_waterfall(current_->info.name, picture.channel, picture.start, picture.waterfall);
    }
  }
  if (report.error) {
    add(Failure{*report.error});
  }
}

bool Run::finish() {
  try {
    engine_.finish();
    if (folder_ && !summary_.error) {
      quality_.add(engine_.meo_status().checks);
      quality_.flush();
      write_results([this] { folder_->add_quality_records(quality_.take_lines()); });
    }
  } catch (const OutputError& error) {
    end_early(error.what());
  }
  summary_.meo = engine_.meo_status();
  summary_.passes = engine_.pass_reports();
  summary_.version = SARLUT_VERSION;
  summary_.settings = summarised(settings_);
  const auto of_samples = counters_.named();
  summary_.counters.insert(summary_.counters.begin(), of_samples.begin(), of_samples.end());
  summary_.stage_seconds = seconds_.named();
  summary_.wall_seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - started_).count();
  summary_.cpu_seconds = static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
  try {
    if (folder_) {
      folder_->finish(summary_);
    }
  } catch (const drivers::FileError& error) {
    end_early(error.what());
  }
  return first_failure_.empty() && !summary_.error;
}

}  // namespace sarlut::process
