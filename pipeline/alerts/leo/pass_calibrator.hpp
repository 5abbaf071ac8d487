#pragma once

#include <deque>
#include <map>

#include "pipeline/alerts/leo/pass_finding.hpp"

namespace sarlut::alerts {

/// A beacon's bursts in one pass, with all that is known of the pass put right.
struct CorrectedPass {
  /// On UTC. Its channels name the satellite that was found, and `start_sigma_s` is their clock's whole
  /// error.
  BeaconEvent event;
  std::shared_ptr<const calibration::Orbit> orbit;  ///< Null if there is none.
  PassState state = PassState::unchecked;
  bool by_downlink = false;
  double clock_correction_s = 0.0;  ///< Of the recording that brought the last burst.
  double clock_sigma_s = 0.0;       ///< Of a measured clock alone, during which the Earth turns.
};

/// Lets each low pass calibrate itself, from its downlink's carrier and its reference beacons. A pass is
/// fitted when its result is asked for, and again once its curves have grown.
class PassCalibrator {
 public:
  explicit PassCalibrator(Context& context) : context_(context) {}

  /// Any burst of a low-orbit link, in order of time but for stored ones.
  void add(const beacon::Burst& burst);
  [[nodiscard]] CorrectedPass correct(const BeaconEvent& event);
  /// Of the recording whose downlink was under way at that time.
  [[nodiscard]] beacon::RecordingClock clock_of(const Channel& channel, UtcTime time);

  /// Concludes the passes that no burst after `now` can need.
  void advance(UtcTime now);
  /// The latest thousand, oldest first.
  [[nodiscard]] std::vector<PassReport> reports() const;

 private:
  /// One clock on one satellite. A radio that has lost samples keeps it, with a larger error.
  using Key = std::tuple<std::string, std::string, calibration::Link, std::optional<int>,
                         std::optional<UtcTime>, std::optional<Site>>;
  struct Pass {
    PassCurves curves;
    std::optional<PassFinding> finding;
    double examined_s = 0.0;  ///< The length of its curves then.
    std::size_t examined_bursts = 0;
    UtcTime arrival;  ///< Of its latest part, which for stored bursts is hours after their own time.
  };

  [[nodiscard]] static Key key_of(const Channel& channel);
  Pass& pass_for(const beacon::Burst& burst, const auto& part);
  void add_look(const beacon::Burst& burst, const beacon::CarrierLook& look, bool stepped);
  /// The channel's pass that is nearest to the time, or null.
  Pass* nearest(const Channel& channel, UtcTime time);
  const PassFinding& examined(Pass& pass, double least_growth);

  Context& context_;
  std::map<Key, FallFinder> fall_finders_;
  std::multimap<Key, Pass> passes_;
  std::deque<PassReport> concluded_;
  UtcTime now_;
  UtcTime tidied_;
};

}  // namespace sarlut::alerts
