#pragma once

#include <functional>
#include <optional>
#include <string>

#include "pipeline/alerts/context/context.hpp"
#include "pipeline/alerts/leo/measurements.hpp"
#include "pipeline/alerts/leo/pass_calibrator.hpp"
#include "pipeline/locate/results/location.hpp"

namespace sarlut::alerts {

/// Looks up what a geostationary satellite heard of the beacon. It is called if a pass has too few bursts.
using FindGeoFoa = std::function<std::optional<locate::GeoFoa>(const PassMeasurements&)>;

struct SolvedPass {
  int norad_id = 0;
  PassMeasurements measurements;
  locate::DopplerSolution solution;
  locate::Location location;
  bool with_geo = false;     ///< A frequency from a geostationary satellite was used.
  bool by_downlink = false;  ///< Its curve has checked the satellite and the clock.
  bool may_fly = false;      ///< An ELT(DT), which an aircraft triggers in the air.
};

/// Locates the beacon of an event on a low-orbit link, or complains of what is missing for that.
[[nodiscard]] std::optional<SolvedPass> solve_pass(const CorrectedPass& corrected,
                                                   locate::Allowances allowances, Context& context,
                                                   const FindGeoFoa& find_geo_foa = {});

/// For a contradiction that nothing has resolved, which may put the positions about `miss_km` off.
void doubt_position(SolvedPass& pass, double miss_km, const std::string& doubt);

}  // namespace sarlut::alerts
