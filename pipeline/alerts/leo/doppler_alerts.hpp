#pragma once

#include <map>
#include <string>

#include "pipeline/alerts/geo/geo_frequencies.hpp"
#include "pipeline/alerts/leo/witnesses.hpp"
#include "pipeline/alerts/sarp/sarp_memory.hpp"

namespace sarlut::alerts {

/// The Alerter's part for low-orbit links. It gathers each beacon's bursts over a pass. When the beacon falls
/// silent it locates it and raises a SIT 125, or a SIT 122 if there is no position. A beacon that returns
/// within the pass is solved again, with all its bursts.
class DopplerAlerts {
 public:
  DopplerAlerts(Context& context, PassCalibrator& calibrator, const GeoFrequencies& geo_frequencies)
      : context_(context),
        calibrator_(calibrator),
        geo_frequencies_(geo_frequencies),
        witnesses_(context, calibrator) {}

  /// A message, an invalid one, or a record of the satellite's processor, after `advance` to its time.
  /// A reference beacon's self-tests only check the pass.
  void add(const beacon::Burst& burst);
  void advance(UtcTime now);
  void finish();

 private:
  struct OpenPass {
    BeaconEvent event;
    bool awaits_solution = false;
    bool located = false;
    bool is_witness = false;  ///< Its place is known otherwise.
    std::string alerted_message;

    [[nodiscard]] UtcTime deadline() const;
  };

  SarpMemory& memory_of(const Channel& channel);
  void advance_passes(UtcTime now);
  void solve_those(const std::function<bool(const OpenPass&)>& is_due, UtcTime latest);
  void hear_witnesses();
  void solve_stored(std::span<const SarpMemory::Pass> passes, int norad_id, UtcTime sent);
  void solve_stored(const SarpMemory::Pass& stored, int norad_id, UtcTime sent);
  void solve(OpenPass& open, UtcTime sent);
  void report(OpenPass& open, const BeaconEvent& event, UtcTime sent);
  std::optional<SolvedPass> find_position(const BeaconEvent& heard, const CorrectedPass& corrected);

  Context& context_;
  PassCalibrator& calibrator_;
  const GeoFrequencies& geo_frequencies_;
  Witnesses witnesses_;
  std::map<std::pair<std::string, int>, OpenPass> passes_;  ///< By beacon and satellite.
  std::map<int, SarpMemory> memories_;                      ///< By satellite.
  UtcTime now_ = UtcTime::min();
  UtcTime next_deadline_ = UtcTime::max();
};

}  // namespace sarlut::alerts
