#include "tools/cli/processor.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <ctime>
#include <utility>

#include "calibration/satellites.hpp"
#include "drivers/file_error.hpp"
#include "drivers/text_file.hpp"
#include "tools/cli/progress_bar.hpp"

namespace sarlut::cli {
namespace {

/// The results cannot be written, which ends the whole run.
class OutputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

template <typename Write>
void write_results(const Write& write) {
  try {
    write();
  } catch (const drivers::FileError& error) {
    throw OutputError(error.what());
  }
}

template <typename Listener, typename Value>
void tell(const Listener& listener, const Value& value) {
  if (listener) {
    listener(value);
  }
}

std::vector<std::pair<std::string, output::Setting>> summarised(const ProcessSettings& settings) {
  const graph::Settings& receiver = settings.receiver;
  constexpr std::array generations{"first", "second", "both"};
  std::vector<std::pair<std::string, output::Setting>> list{
      {"threads", std::int64_t{graph::threads_in_use(receiver)}},
      {"beacons", receiver.beacons ? generations.at(static_cast<std::size_t>(*receiver.beacons)) : "default"},
      {"orbits",
       std::vector<std::string>(settings.input.orbit_files.begin(), settings.input.orbit_files.end())},
      {"swap_iq", settings.input.overrides.swap_iq}};
  if (receiver.band_center_hz) {
    list.emplace_back("band_center_hz", *receiver.band_center_hz);
  }
  if (receiver.subcarrier_hz) {
    list.emplace_back("subcarrier_hz", *receiver.subcarrier_hz);
  }
  return list;
}

std::string both_sides(const std::vector<locate::Position>& sides) {
  return fmt::format("{:.3f}, {:.3f} ({:.0f} %) or {:.3f}, {:.3f}", sides.at(0).lat_deg, sides[0].lon_deg,
                     100.0 * sides[0].probability, sides.at(1).lat_deg, sides[1].lon_deg);
}

}  // namespace

alerts::Channel alert_channel(const drivers::ChannelInfo& info) {
  // A name gives whole seconds of a computer's clock.
  const bool from_name = info.origins.start.find("file name") != std::string::npos;
  alerts::Channel channel{
      .name = info.name,
      .link = info.link,
      .norad_id = info.norad_id,
      .start_known = info.start_time.has_value(),
      .center_known = info.center_frequency_hz.has_value() || info.link == calibration::Link::leo_sarr,
      .start_sigma_s = from_name ? 1.0 : info.start_sigma_s,
      .start = info.start_time};
  if (info.center_frequency_hz) {
    channel.band_center_hz =
        calibration::translated_center_hz(info.norad_id, *info.center_frequency_hz, info.sample_rate_hz);
  }
  if (info.start_time && info.rows) {
    channel.end = calibration::add_seconds(
        *info.start_time, std::min((*info.rows + info.lost_rows) / info.sample_rate_hz, 1e8));
  }
  return channel;
}

ProcessListeners printing_listeners(ProgressBar& bar) {
  ProcessListeners listeners;
  listeners.warning = [&bar](const std::string& text) {
    bar.clear();
    print_warning(text);
  };
  listeners.error = [&bar](const std::string& text) {
    bar.clear();
    print_error(text);
  };
  return listeners;
}

Processor::Processor(ProcessSettings settings, ProcessListeners listeners)
    : settings_(std::move(settings)),
      listeners_(std::move(listeners)),
      alerter_(settings_.station, {},
               {.location = [this](const alerts::Location& location) { keep(location); },
                .message =
                    [this](const sit::Message& message) {
                      if (folder_) {
                        write_results([&] { folder_->add(message); });
                      }
                      tell(listeners_.message, message);
                    },
                .warning = [this](const std::string& text) { warn(text); },
                .invalid = [this](const alerts::Location& location) { keep_invalid(location); },
                .interferer = [this](const alerts::Interferer& interferer) { keep_interferer(interferer); },
                .sarp_burst =
                    [this](const beacon::Burst& burst) {
                      keep(burst);
                      tell(listeners_.burst, burst);
                    }}) {
  for (const auto& path : settings_.input.orbit_files) {
    load_orbit_file(path);
  }
}

std::shared_ptr<const calibration::OrbitCatalogue> Processor::orbits() {
  return std::make_shared<const calibration::OrbitCatalogue>(alerter_.orbits());
}

void Processor::load_orbit_file(const std::filesystem::path& path) {
  // A bad orbit file costs the positions, and not the messages.
  std::optional<std::string> cause;
  try {
    for (const std::string& warning : alerter_.orbits().add_text(drivers::read_text_file(path))) {
      warn(fmt::format("{}: {}", path.string(), warning));
    }
  } catch (const calibration::OrbitError& error) {
    fail(cause, drivers::FileError(path, error.what()).what());
  } catch (const drivers::FileError& error) {
    fail(cause, error.what());
  }
  if (cause) {
    summary_.warnings.push_back(*cause);
  }
}

template <typename Record>
void Processor::keep(const Record& record) {
  if (folder_) {
    write_results([&] { folder_->add(record); });
  } else {
    tally_.add(record);
  }
}

// The table of beacons shows neither of these, so a warning tells of them.
void Processor::keep_invalid(const alerts::Location& location) {
  warn(fmt::format("a beacon with an invalid message is at {}", both_sides(location.positions)));
  if (folder_) {
    write_results([&] { folder_->add_invalid(location); });
  }
}

void Processor::keep_interferer(const alerts::Interferer& interferer) {
  if (interferer.source > std::exchange(last_interferer_, std::max(last_interferer_, interferer.source))) {
    warn(fmt::format(
        "an interferer{} is at {}",
        interferer.frequency_hz ? fmt::format(" on {:.4f} MHz", *interferer.frequency_hz / 1e6) : "",
        both_sides(interferer.positions)));
  }
  if (folder_) {
    write_results([&] { folder_->add(interferer); });
  }
  tell(listeners_.interferer, interferer);
}

void Processor::warn(const std::string& text) {
  (current_ != nullptr ? current_->info.warnings : summary_.warnings).push_back(text);
  tell(listeners_.warning, current_ != nullptr ? fmt::format("{}: {}", current_->info.name, text) : text);
}

void Processor::fail(std::optional<std::string>& where, const std::string& text) {
  failed_ = true;
  if (!where) {
    where = text;
    tell(listeners_.error, text);
  }
}

void Processor::adopt(const drivers::RecordingInfo& info) {
  alerts::Station& station = alerter_.station();
  station.site = info.station ? info.station : settings_.station.site;
  station.id = info.station_id.value_or(settings_.station.id);
  station.reference_beacons = settings_.station.reference_beacons;
  std::ranges::copy(info.reference_beacons, std::back_inserter(station.reference_beacons));
  try {
    if (!info.orbits.empty()) {
      std::ranges::for_each(alerter_.orbits().add_text(info.orbits),
                            [this](const auto& text) { warn(text); });
    }
  } catch (const calibration::OrbitError& error) {
    warn(fmt::format("its orbits cannot be read: {}", error.what()));
  }
  for (const drivers::ChannelInfo& channel : info.channels) {
    alerts::Channel described = alert_channel(channel);
    if (settings_.receiver.band_center_hz && channel.center_frequency_hz) {
      described.band_center_hz = settings_.receiver.band_center_hz;
    }
    described.awaits_other_files =
        channel.link == calibration::Link::meo && info.channels.size() == 1 && !info.live;
    alerter_.add_channel(described);
  }
}

void Processor::receive(drivers::Recording& recording, output::InputSummary& summary,
                        const Receive& receiver) {
  std::size_t warnings_told = 0;
  const auto tell_new_warnings = [&] {
    for (const auto& warnings = recording.info().warnings; warnings_told < warnings.size(); ++warnings_told) {
      warn(warnings[warnings_told]);
    }
  };
  tell_new_warnings();
  adopt(recording.info());
  tell(listeners_.opened, recording.info());

  graph::Settings settings = settings_.receiver;
  settings.orbits = orbits();
  const graph::Sinks sinks{
      .burst =
          [this](const beacon::Burst& burst) {
            keep(burst);
            tell(listeners_.burst, burst);
            alerter_.add(burst);
          },
      .progress =
          [this](const graph::Progress& progress) {
            alerter_.advance(progress.complete_until);
            tell(listeners_.progress, progress);
          },
      .warning = [this](const std::string& text) { warn(text); },
      .invalid = [this](const beacon::Burst& burst) { alerter_.add_invalid(burst); },
      .carrier = [this](const beacon::Burst& sighting) { alerter_.add_carrier(sighting); },
      .sarp_record = [this](const beacon::SarpRecord& record) { alerter_.add(record); }};
  const graph::Report report = receiver(recording, settings, sinks);
  tell_new_warnings();

  counters_ += report.counters;
  seconds_ += report.seconds;
  summary_.signal_seconds += report.signal_seconds;
  if (folder_) {
    for (const graph::ChannelPicture& picture : report.pictures) {
      folder_->add_waterfall(summary.info.name, picture.channel, picture.start, picture.waterfall);
    }
  }
  if (report.error) {
    fail(summary.error, *report.error);
  }
}

bool Processor::process(const std::filesystem::path& input, const Receive& receiver) {
  output::InputSummary& summary = summary_.inputs.emplace_back();
  summary.info.name = input.string();
  current_ = &summary;
  try {
    const auto recording = drivers::open_recording(input, settings_.input.overrides);
    summary.info = recording->info();
    summary.info.warnings.clear();
    if (settings_.out && !folder_) {
      write_results([this] { folder_.emplace(*settings_.out); });
    }
    has_results_ = true;
    receive(*recording, summary, receiver);
  } catch (const drivers::FileError& error) {
    fail(summary.error, error.what());
  } catch (const OutputError& error) {
    fail(summary_.error, error.what());
  }
  current_ = nullptr;
  summary_.interrupted = settings_.receiver.stop != nullptr && settings_.receiver.stop->load();
  return !summary_.interrupted && !summary_.error;
}

bool Processor::finish() {
  try {
    alerter_.finish();
  } catch (const OutputError& error) {
    fail(summary_.error, error.what());
  }
  summary_.meo = alerter_.meo_status();
  summary_.version = SARLUT_VERSION;
  summary_.settings = summarised(settings_);
  summary_.counters = counters_.named();
  summary_.stage_seconds = seconds_.named();
  summary_.wall_seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - started_).count();
  summary_.cpu_seconds = static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
  try {
    if (folder_) {
      folder_->finish(summary_);
    }
  } catch (const drivers::FileError& error) {
    fail(summary_.error, error.what());
  }
  return !failed_;
}

}  // namespace sarlut::cli
