#include "pipeline/alerts/leo/pass_finding.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "calibration/orbits/satellites/satellites.hpp"
#include "calibration/pass_fit/curve_scan.hpp"
#include "calibration/pass_fit/pass_search.hpp"
#include "pipeline/alerts/leo/measurements.hpp"

namespace sarlut::alerts {
namespace {

using calibration::DopplerCurve;

/// With fewer slopes, almost any pass would fit at some time.
constexpr int fewest_slopes_to_search = 4;
constexpr int fewest_slopes_to_refine = 2;
constexpr double shortest_curve_s = 20.0;

class PassExaminer {
 public:
  PassExaminer(const PassCurves& curves, Context& context)
      : curves_(curves),
        channel_(*curves.channel),
        context_(context),
        finding_{{.channel = channel_.name,
                  .input = channel_.input,
                  .first_time = curves.first_time,
                  .last_time = curves.last_time,
                  .norad_id = channel_.norad_id,
                  .stated_norad_id = channel_.norad_id}},
        stated_sigma_s_(curves.references.empty()
                            ? context.station.clock_sigma_s(channel_)
                            : stated_clock_sigma_s(curves.references.begin()->second.bursts().front(),
                                                   context.station)) {}

  PassFinding run() && {
    if (!channel_.start_known) {
      return finding_;
    }
    try {
      use_downlink();
      use_references();
    } catch (const calibration::OrbitError&) {
      // The solver, which needs the same orbit, tells of it.
    }
    if (finding_.error) {
      conclude(*finding_.error);
    }
    return finding_;
  }

 private:
  void take(const calibration::CurveFit& fit) {
    finding_.report.state = fit.misplaced ? PassState::misplaced : PassState::calibrated;
    finding_.report.residual_hz = finding_.error ? finding_.report.residual_hz : fit.residual_hz;
    finding_.error = fit.error;
  }

  void use_downlink() {
    DopplerCurve curve = curves_.downlink;
    if (!channel_.station || curve.slopes() < fewest_slopes_to_search ||
        seconds_between(curve.points.front().time, curve.points.back().time) < shortest_curve_s) {
      return;
    }
    curve.site = *channel_.station;
    const auto search =
        calibration::search_pass(curve, context_.orbits, {channel_.norad_id, stated_sigma_s_});
    if (search.fit) {
      take(*search.fit);
      finding_.report.norad_id = search.norad_id;
      finding_.report.by_downlink = true;
    } else if (search.contradicts_claim && curves_.is_downlink_sound() && channel_.norad_id &&
               context_.orbits.orbit(*channel_.norad_id, curve.middle())) {
      finding_.report.state = PassState::contradicted;
    }
  }

  /// As the satellite heard it, on the recording's clock.
  [[nodiscard]] DopplerCurve curve_of(const BeaconEvent& event, const Site& site) const {
    const double clock_s = finding_.error ? finding_.error->clock_s() : 0.0;
    BeaconEvent corrected;
    for (beacon::Burst burst : event.bursts()) {
      burst.time = add_seconds(burst.time, clock_s);
      corrected.add(std::move(burst));
    }
    const auto orbit = finding_.error ? finding_.error->corrected_orbit() : nullptr;
    DopplerCurve curve{site};
    for (const locate::Foa& value : measure_pass(corrected, orbit.get()).values) {
      curve.points.push_back({add_seconds(value.time, -clock_s), value.frequency_hz});
    }
    return curve;
  }

  [[nodiscard]] bool refine(DopplerCurve curve) {
    const calibration::PassError& known = *finding_.error;
    calibration::mark_steps(curve, *known.orbit, known.clock_s());
    const auto fit = curve.slopes() >= fewest_slopes_to_refine ? fit_curve(curve, known) : std::nullopt;
    if (fit && !fit->misplaced) {
      finding_.error = fit->error;
      return true;
    }
    return false;
  }

  [[nodiscard]] bool search(const DopplerCurve& curve) {
    const auto found = calibration::search_pass(curve, context_.orbits, {channel_.norad_id, stated_sigma_s_});
    if (found.fit && !found.fit->misplaced) {
      take(*found.fit);
      finding_.report.norad_id = found.norad_id;
    }
    return finding_.error.has_value();
  }

  /// The longest first. One that does not fit is left to the witnesses, who set its position against its
  /// place.
  void use_references() {
    std::multimap<std::size_t, const BeaconEvent*, std::greater<>> by_length;
    for (const auto& [hex_id, event] : curves_.references) {
      by_length.emplace(event.bursts().size(), &event);
    }
    for (const auto& [length, event] : by_length) {
      const std::string hex_id = event->bursts().front().hex_id;
      const calibration::ReferenceBeacon* reference = context_.station.find_reference(hex_id);
      const DopplerCurve curve = reference != nullptr ? curve_of(*event, reference->site) : DopplerCurve{};
      if (curve.slopes() >= (finding_.error ? fewest_slopes_to_refine : fewest_slopes_to_search) &&
          (finding_.error ? refine(curve) : search(curve))) {
        finding_.report.reference_beacons.push_back(hex_id);
      }
    }
  }

  void conclude(const calibration::PassError& error) {
    PassReport& report = finding_.report;
    report.clock_correction_s = error.clock_s();
    report.clock_sigma_s = error.clock_sigma_s();
    report.ahead_km = error.value[1] / 1e3;
    report.along_track_sigma_km =
        error.along_track_sigma_s() * error.orbit->state(error.middle).velocity_m_per_s.norm() / 1e3;
    if (channel_.norad_id && report.norad_id != channel_.norad_id) {
      context_.complain(
          channel_, "other satellite " + channel_.input,
          fmt::format(
              "by its Doppler curve the satellite is {}, not {}; positions are worked out with that one",
              calibration::satellite_label(*report.norad_id),
              calibration::satellite_label(*channel_.norad_id)));
    }
    if (std::abs(error.clock_s()) > 4.0 * std::hypot(stated_sigma_s_, error.clock_sigma_s())) {
      context_.complain(
          channel_, "other time " + channel_.input,
          fmt::format("by its Doppler curve the pass was {:.1f} s {} than its clock says; positions "
                      "and alerts are corrected for that",
                      std::abs(error.clock_s()), error.clock_s() > 0.0 ? "later" : "earlier"));
    }
  }

  const PassCurves& curves_;
  const Channel& channel_;
  Context& context_;
  PassFinding finding_;
  double stated_sigma_s_;
};

}  // namespace

/// A processor's channel holds the whole error of its clock already.
double stated_clock_sigma_s(const beacon::Burst& burst, const Station& station) {
  return burst.sarp && burst.sarp->clock ? burst.channel->start_sigma_s
                                         : station.clock_sigma_s(*burst.channel);
}

PassFinding examine_pass(const PassCurves& curves, Context& context) {
  return PassExaminer(curves, context).run();
}

}  // namespace sarlut::alerts
