#include "pipeline/station/health/quality_keeper.hpp"

#include <algorithm>
#include "drivers/system/file_error.hpp"
#include "pipeline/process/network/letter.hpp"
#include "pipeline/quality/daily_log.hpp"

namespace sarlut::station {

QualityKeeper::QualityKeeper(const Settings& settings) : settings_(settings) {
  recorder_.know(settings.station.reference_beacons);
  recorder_.know(settings.test_beacons);
}

QualityKeeper::~QualityKeeper() { write(); }

void QualityKeeper::add(const Event& event) {
  const auto* burst = std::get_if<beacon::Burst>(&event);
  if (burst == nullptr || burst->channel->input != network::shared_input) {
    const std::scoped_lock lock(mutex_);
    recorder_.add(event);
  }
}

void QualityKeeper::note(Status& status, const std::shared_ptr<const calibration::OrbitCatalogue>& orbits) {
  // Until a radio has delivered, it is open whether the time is today's or a replay's.
  if (status.uptime_s < 10.0 &&
      std::ranges::none_of(status.radios, [](const auto& one) { return one.time_source.has_value(); })) {
    return;
  }
  const std::scoped_lock lock(mutex_);
  now_ = status.now;
  recorder_.add(OrbitsChanged{orbits});
  recorder_.add(status.meo.checks);
  for (const RadioStatus& radio : status.radios) {
    const std::optional<Site>& site =
        std::ranges::find(settings_.radios, radio.name, &RadioSettings::name)->site;
    const double taken_s = radio.samples > 0 ? radio.samples / radio.sample_rate_hz - radio.backlog_s : 0.0;
    const double received_s = std::max(taken_s - std::exchange(taken_s_[radio.name], taken_s), 0.0);
    for (const ChannelStatus& channel : radio.channels) {
      recorder_.note_channel(
          {channel.name, channel.link, channel.norad_id, site ? site : settings_.station.site,
           settings_.station.id},
          status.now, radio.state == RadioPhase::opening || radio.state == RadioPhase::failed, received_s);
    }
  }
  if (std::chrono::abs(status.now - written_) >= std::chrono::minutes(1)) {
    write();
  }
  if (!error_.empty()) {
    status.problems.push_back({false, "the log of the station's quality cannot be written", error_});
  }
}

void QualityKeeper::write() {
  recorder_.flush();
  const std::string lines = recorder_.take_lines();
  try {
    if (now_ && !lines.empty()) {
      quality::append_to_daily_log(settings_.folder, written_ = *now_, lines, settings_.quality_quota_bytes);
      error_.clear();
    }
  } catch (const drivers::FileError& error) {
    error_ = error.what();
  }
}

}  // namespace sarlut::station
