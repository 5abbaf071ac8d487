#include "pipeline/mcc/rules/detection.hpp"

#include <algorithm>
#include <array>

#include "calibration/base/low_orbit.hpp"
#include "pipeline/mcc/rules/geography.hpp"
#include "pipeline/sit/reader.hpp"

namespace sarlut::mcc {
namespace {

/// By Subject, for Doppler, no Doppler, DOA and no DOA.
constexpr std::array<std::array<int, 5>, 4> sit_numbers{
    {{125, 126, 127, 133, 121}, {122, 123, 124, 132, 0}, {145, 146, 147, 137, 141}, {142, 143, 144, 136, 0}}};

/// The row of `sit_numbers`, and the place in it.
std::pair<std::size_t, Subject> layout_and_subject(int sit_number) {
  for (std::size_t layout = 0; layout < sit_numbers.size(); ++layout) {
    const auto& row = sit_numbers.at(layout);
    if (const auto* found = std::ranges::find(row, sit::first_generation_twin(sit_number));
        found != row.end()) {
      return {layout, static_cast<Subject>(found - row.begin())};
    }
  }
  return {0, Subject::incident};
}

/// The confidence factor for the radius that holds 95 % of beacons (Q1).
int confidence_of(double radius_nm) {
  return 1 + int{radius_nm <= 50} + int{radius_nm <= 20} + int{radius_nm <= 5};
}

void read_beacon_message(Detection& detection, const std::string& message) {
  beacon::Decoded decoded = beacon::read_message(message);
  if (decoded.frame.generation == 1 && !decoded.valid()) {
    // A station may pass a message on as it heard it.
    if (beacon::Decoded corrected = beacon::decode_typed("FFFE2F" + message); corrected.valid()) {
      decoded = beacon::read_message(corrected.frame.message());
      detection.corrected = true;
    }
  }
  detection.message = decoded.frame.message();
  detection.valid = decoded.valid();
  detection.hex_id = decoded.identity.hex_id;
  if (!detection.valid) {
    return;
  }
  detection.identity = std::move(decoded.identity);
  detection.fields = std::move(decoded.reading.fields);
  if (const auto& place = detection.identity.position) {
    // The offsets that a coarse position lacks reach two steps of its grid.
    constexpr double km_per_deg = 111.2;
    detection.encoded = Fix{.lat_deg = place->lat_deg,
                            .lon_deg = place->lon_deg,
                            .slack_km = place->coarse ? 2.0 * place->resolution_deg * km_per_deg : 0.0,
                            .time = detection.time,
                            .satellite = detection.satellite};
  }
}

Detection begun(const sit::Message& single, const auto& solution, int satellite, UtcTime time, int points) {
  Detection detection{.single = single,
                      .source = solution.source,
                      .satellite = satellite,
                      .time = time,
                      .heard = time,
                      .points = points};
  detection.subject = layout_and_subject(sit::header_of(detection.single).sit).second;
  if (solution.frequency.bias_hz) {
    detection.frequency_hz = sit::bias_reference_hz + *solution.frequency.bias_hz;
  }
  if (detection.subject != Subject::interferer) {
    read_beacon_message(detection, solution.beacon_message);
  }
  return detection;
}

Fix fix_of(const Detection& detection, FixKind kind, const auto& position) {
  return {.kind = kind,
          .lat_deg = position.lat_deg,
          .lon_deg = position.lon_deg,
          .ellipse = position.ellipse,
          .time = detection.time,
          .satellite = detection.satellite,
          .service_area = position.service_area};
}

Detection of_doppler(const sit::DopplerAlert& alert, const sit::DopplerSolution& solution) {
  Detection detection = begun(sit::DopplerAlert{alert.header, alert.satellite, {solution}}, solution,
                              alert.satellite, solution.tca, solution.points);
  const auto& [a, b] = solution.positions;
  // A pass that is solved early may have its closest approach still to come. The time sent is cut to the
  // minute.
  if (const auto ahead = solution.tca - alert.header.sent;
      ahead >= std::chrono::minutes(1) && ahead < longest_pass) {
    detection.heard = alert.header.sent;
  }
  for (const sit::DopplerPosition& side : solution.positions) {
    if (sit::is_stand_in(side, solution)) {
      continue;
    }
    Fix& fix = detection.fixes.emplace_back(
        fix_of(detection, &side == &a ? FixKind::doppler_a : FixKind::doppler_b, side));
    fix.probability_percent = side.probability_percent;
    fix.confidence = side.confidence.value_or(0);
    fix.next_pass = side.next_visibility;
    if (detection.subject == Subject::resolved && side.plausible && a.plausible != b.plausible &&
        !sit::is_stand_in(&side == &a ? b : a, solution)) {
      detection.resolved_by_sender = fix;
    }
  }
  detection.poor_geometry = solution.window_factor > 0 || solution.points < 4 || a.confidence == 1 ||
                            solution.cross_track_angle_deg < 1.0 || solution.cross_track_angle_deg > 22.0;
  return detection;
}

Detection of_meo(const sit::MeoAlert& alert, const sit::MeoSolution& solution) {
  Detection detection =
      begun(sit::MeoAlert{alert.header, {solution}}, solution, 0, solution.last_burst, solution.bursts);
  detection.self_test = solution.preamble == "FFFED0";
  if (solution.position) {
    Fix& fix = detection.fixes.emplace_back(fix_of(detection, FixKind::doa, *solution.position));
    const auto& error_nm = solution.position->expected_error_nm;
    fix.confidence = error_nm ? confidence_of(*error_nm) : 0;
    detection.poor_geometry = fix.confidence == 1;
    if (detection.subject == Subject::resolved && solution.position->plausible) {
      detection.resolved_by_sender = fix;
    }
  }
  return detection;
}

}  // namespace

std::vector<Detection> detections_of(const sit::Message& message) {
  std::vector<Detection> detections;
  if (const auto* doppler = std::get_if<sit::DopplerAlert>(&message)) {
    for (const sit::DopplerSolution& solution : doppler->solutions) {
      detections.push_back(of_doppler(*doppler, solution));
    }
  } else if (const auto* meo = std::get_if<sit::MeoAlert>(&message)) {
    for (const sit::MeoSolution& solution : meo->solutions) {
      detections.push_back(of_meo(*meo, solution));
    }
  } else if (const auto* plain = std::get_if<sit::UnlocatedAlert>(&message)) {
    for (const sit::Detection& heard : plain->detections) {
      detections.push_back(begun(sit::UnlocatedAlert{plain->header, plain->satellite, {heard}}, heard,
                                 plain->satellite, heard.time, heard.points));
    }
  }
  for (Detection& detection : detections) {
    if (detection.subject == Subject::resolved && detection.fixes.empty()) {
      detection.resolved_by_sender = detection.encoded;
    }
  }
  return detections;
}

sit::Message relayed(const Detection& detection, Subject subject, const std::optional<Fix>& resolved,
                     double match_km) {
  sit::Message message = detection.single;
  sit::Header& header = sit::header_of(message);
  std::vector<double> off_km;
  off_km.reserve(detection.fixes.size());
  for (const Fix& fix : detection.fixes) {
    off_km.push_back(resolved ? distance_km(fix, *resolved) : 0.0);
  }
  const bool backs_resolved =
      resolved &&
      (off_km.empty() ? detection.encoded && distance_km(*detection.encoded, *resolved) <= match_km
                      : std::ranges::min(off_km) <= match_km);
  if (subject == Subject::resolved && !backs_resolved) {
    subject = Subject::incident;  // The receiver would take this solution for the resolved position.
  }
  const int series = header.sit - sit::first_generation_twin(header.sit);
  header = {.sit =
                series +
                sit_numbers.at(layout_and_subject(header.sit).first).at(static_cast<std::size_t>(subject))};
  if (auto* doppler = std::get_if<sit::DopplerAlert>(&message);
      doppler != nullptr && !detection.lacks_a_side()) {
    auto& [a, b] = doppler->solutions.front().positions;
    a.plausible = !backs_resolved || off_km[0] <= off_km[1];
    b.plausible = !backs_resolved || !a.plausible;
  }
  return message;
}

}  // namespace sarlut::mcc
