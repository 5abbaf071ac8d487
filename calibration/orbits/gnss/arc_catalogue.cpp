#include "calibration/orbits/gnss/arc_catalogue.hpp"

#include <fmt/core.h>

#include <algorithm>
#include "calibration/base/text.hpp"
#include "calibration/orbits/motion/orbit.hpp"
#include "calibration/orbits/satellites/satellites.hpp"

namespace sarlut::calibration::gnss {
namespace {

class PatchedOrbit final : public Orbit {
 public:
  PatchedOrbit(Arc arc, std::shared_ptr<const Orbit> rough)
      : arc_(std::move(arc)), rough_(std::move(rough)) {}

  [[nodiscard]] Vector3 position_m(UtcTime time) const override { return part(time).position_m(time); }
  [[nodiscard]] OrbitUncertainty uncertainty(UtcTime time) const override {
    return part(time).uncertainty(time);
  }

 private:
  /// The margin keeps the seam away from the minutes for which the orbit was asked.
  [[nodiscard]] const Orbit& part(UtcTime time) const {
    constexpr std::chrono::minutes margin{4};
    return time > arc_.from - margin && time < arc_.until + margin ? *arc_.orbit : *rough_;
  }

  Arc arc_;
  std::shared_ptr<const Orbit> rough_;
};

}  // namespace

std::optional<std::vector<std::string>> ArcCatalogue::add_text(std::string_view bytes) {
  const std::string start = clean_text(bytes.substr(0, 400));
  if (bytes.size() > max_orbit_text_bytes || (!is_sp3(start) && !is_rinex(start))) {
    return std::nullopt;
  }
  const std::string text = clean_text(bytes);
  const OrbitFile file = is_sp3(text) ? read_sp3(text) : read_rinex(text);
  if (file.arcs.empty()) {
    throw OrbitError(is_sp3(text) ? "it has no satellite with ten sound positions in a row"
                                  : "it has no sound record of Galileo, BeiDou, GLONASS or GPS");
  }
  for (const Arc& arc : file.arcs) {
    arcs_[arc.code].insert_or_assign({arc.until, arc.from}, arc);
  }
  ionosphere_ = file.ionosphere.value_or(ionosphere_);
  std::vector<std::string> warnings;
  if (file.damaged_records > 0) {
    warnings.push_back(fmt::format("damaged records left out: {}", file.damaged_records));
  }
  return warnings;
}

const Arc* ArcCatalogue::best_arc(const std::string& code, UtcTime time) const {
  const auto satellite = arcs_.find(code);
  if (satellite == arcs_.end()) {
    return nullptr;
  }
  const auto sigma_m = [time](const Arc& arc) { return arc.orbit->uncertainty(time).along_track_m; };
  const Arc* best = nullptr;
  for (auto entry = satellite->second.lower_bound({time, UtcTime::min()}); entry != satellite->second.end();
       ++entry) {
    const Arc& arc = entry->second;
    if (arc.from <= time && (best == nullptr || sigma_m(arc) < sigma_m(*best))) {
      best = &arc;
    }
  }
  return best;
}

const Arc* ArcCatalogue::arc_near(const Orbit& rough, UtcTime time) const {
  constexpr double same_satellite_m = 100e3;
  for (const auto& entry : arcs_) {
    const Arc* arc = best_arc(entry.first, time);
    if (arc != nullptr && (arc->orbit->position_m(time) - rough.position_m(time)).norm() < same_satellite_m) {
      return arc;
    }
  }
  return nullptr;
}

std::shared_ptr<const Orbit> ArcCatalogue::orbit(int norad_id, UtcTime time,
                                                 const std::shared_ptr<const Orbit>& rough) const {
  const Satellite* satellite = find_satellite(norad_id);
  if (arcs_.empty() || (satellite != nullptr && satellite->orbit_class != OrbitClass::medium)) {
    return nullptr;
  }
  constexpr double telling_sigma_m = 30e3;
  if (rough && rough->uncertainty(time).along_track_m < telling_sigma_m) {
    const Arc* arc = arc_near(*rough, time);
    return arc != nullptr ? std::make_shared<const PatchedOrbit>(*arc, rough) : nullptr;
  }
  for (const std::string& name : satellite != nullptr ? satellite->names : std::vector<std::string>{}) {
    if (const Arc* arc = best_arc(to_upper(name), time)) {
      return rough ? std::make_shared<const PatchedOrbit>(*arc, rough) : arc->orbit;
    }
  }
  return nullptr;
}

std::vector<std::pair<UtcTime, UtcTime>> ArcCatalogue::spans(int norad_id) const {
  std::vector<std::pair<UtcTime, UtcTime>> pieces;
  const Satellite* satellite = find_satellite(norad_id);
  if (satellite == nullptr || satellite->orbit_class != OrbitClass::medium) {
    return {};
  }
  for (const std::string& name : satellite->names) {
    if (const auto found = arcs_.find(to_upper(name)); found != arcs_.end()) {
      for (const auto& [key, arc] : found->second) {
        pieces.emplace_back(arc.from, arc.until);
      }
    }
  }
  std::ranges::sort(pieces);
  std::vector<std::pair<UtcTime, UtcTime>> joined;
  for (const auto& [from, until] : pieces) {
    if (!joined.empty() && from <= joined.back().second) {
      joined.back().second = std::max(joined.back().second, until);
    } else {
      joined.emplace_back(from, until);
    }
  }
  return joined;
}

std::vector<int> ArcCatalogue::satellites() const {
  std::vector<int> numbers;
  for (const auto& entry : arcs_) {
    if (const Satellite* satellite = find_satellite(parse_satellite(entry.first).value_or(0))) {
      numbers.push_back(satellite->norad_id);
    }
  }
  return numbers;
}

}  // namespace sarlut::calibration::gnss
