#include "pipeline/alerts/alerter.hpp"

#include "pipeline/alerts/geo/message_alerts.hpp"
#include "pipeline/alerts/interferers/interference_sources.hpp"
#include "pipeline/alerts/interferers/interferer_solver.hpp"
#include "pipeline/alerts/leo/doppler_alerts.hpp"
#include "pipeline/alerts/meo/meolut.hpp"

namespace sarlut::alerts {

struct Alerter::Parts {
  Context context;
  GeoFrequencies geo_frequencies;
  PassCalibrator calibrator{context};
  DopplerAlerts doppler{context, calibrator, geo_frequencies};
  MessageAlerts messages{context};
  Meolut meolut{context};
  CarrierSeriesFinder carriers;
  InterferenceSources sources;
  UtcTime now = UtcTime::min();

  void report_interferers(UtcTime until) {
    for (const CarrierSeries& series : carriers.take_ended(until)) {
      if (auto interferer = locate_interferer(series, calibrator, context)) {
        sources.match(*interferer);
        context.sink(*interferer);
      }
    }
  }
};

Alerter::Alerter(Station station, calibration::OrbitCatalogue orbits, EventSink sink)
    : parts_(new Parts{{std::move(station), std::move(orbits), std::move(sink)}}) {}

Alerter::~Alerter() = default;

void Alerter::add_channel(const std::shared_ptr<const Channel>& channel) {
  parts_->meolut.add_channel(channel);
}
Station& Alerter::station() { return parts_->context.station; }
MeoStatus Alerter::meo_status() const { return parts_->meolut.status(); }

std::vector<PassReport> Alerter::pass_reports() const { return parts_->calibrator.reports(); }

calibration::OrbitCatalogue& Alerter::orbits() {
  parts_->context.next_passes.clear();
  return parts_->context.orbits;
}

void Alerter::add(const beacon::Burst& burst) {
  if (burst.kind == beacon::BurstKind::carrier) {
    return parts_->carriers.add(burst);
  }
  if (burst.late) {
    return add_shared(burst);
  }
  advance(burst.time);
  pass_on(burst, false);
}

void Alerter::add_shared(const beacon::Burst& burst) { pass_on(burst, true); }

void Alerter::pass_on(const beacon::Burst& burst, bool is_shared) {
  if (calibration::is_low_orbit(burst.channel->link)) {
    parts_->calibrator.add(burst);
  }
  if (burst.kind == beacon::BurstKind::downlink) {
    return;
  }
  if (burst.kind != beacon::BurstKind::message) {
    return parts_->doppler.add(burst);
  }
  // Many reference beacons send the self-test pattern. They calibrate, and like any self-test get no
  // position.
  if (burst.self_test && station().find_reference(burst.hex_id) == nullptr) {
    return;
  }
  // Only the MEOLUT's messages have room for the second generation, whatever the link.
  if (burst.channel->link == calibration::Link::meo || burst.generation != 1) {
    return is_shared ? parts_->meolut.add_shared(burst) : parts_->meolut.add(burst);
  }
  parts_->geo_frequencies.add(burst, station());
  if (calibration::is_low_orbit(burst.channel->link)) {
    parts_->doppler.add(burst);
  } else if (!burst.self_test) {
    parts_->messages.add(burst);
  }
}

/// Deadline by deadline, so that MEO and Doppler alerts are numbered in their order of sending.
void Alerter::advance(UtcTime now) {
  Parts& parts = *parts_;
  parts.report_interferers(now);
  for (UtcTime due = parts.meolut.next_deadline(); due < now; due = parts.meolut.next_deadline()) {
    parts.doppler.advance(parts.now = std::max(due, parts.now));
    parts.meolut.advance(due);
  }
  parts.doppler.advance(parts.now = now);
  parts.meolut.advance(now);
  parts.messages.advance(now);
  parts.calibrator.advance(now);
}

void Alerter::finish() {
  parts_->meolut.finish();
  parts_->doppler.finish();
  parts_->messages.advance(UtcTime::max());
  parts_->report_interferers(UtcTime::max());
  parts_->calibrator.advance(UtcTime::max());
}

}  // namespace sarlut::alerts
