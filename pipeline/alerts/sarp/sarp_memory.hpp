#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "pipeline/alerts/context/beacon_event.hpp"
#include "pipeline/alerts/context/context.hpp"
#include "pipeline/alerts/leo/pass_calibrator.hpp"
#include "pipeline/alerts/sarp/sarp_clock.hpp"
#include "pipeline/beacon/sarp_record.hpp"

namespace sarlut::alerts {

/// The error of a time that a satellite's processor has counted: a step of 20 ms over the root of 12.
inline constexpr double sarp_count_sigma_s = 0.0058;

/// The processor is a receiver of its own on board. The burst has the downlink's channel, and as its time's
/// error that of the processor's clock.
[[nodiscard]] Channel processor_channel(const beacon::Burst& stored);

/// The station's copy of what one satellite's processor has stored. It takes each record once, however often
/// that is played back, dates it, and gathers the records into passes, with the repeater's bursts.
class SarpMemory {
 public:
  struct Pass {
    BeaconEvent event;
    bool is_new = true;  ///< False for one that is told again only to stay its beacon's last.
  };
  using Report = std::function<void(std::span<const Pass>, UtcTime)>;

  /// The context's sink gets each burst that the repeater did not bring, once.
  SarpMemory(int norad_id, Context& context, PassCalibrator& calibrator, Report report);

  /// Both in order of arrival.
  void add(const beacon::Burst& record);
  void add_repeated(const beacon::Burst& heard);

  /// The repeater's event with the records of its pass, which then count as reported.
  [[nodiscard]] BeaconEvent merged(BeaconEvent event);

  /// When `settle` next has work.
  [[nodiscard]] UtcTime deadline() const;
  /// Reports the passes that are due, oldest first. With `all`, nothing is left waiting.
  void settle(UtcTime now, bool all);

 private:
  struct Entry {
    beacon::Burst record;
    bool written = false;
    bool reported = false;
    bool lacks_date = false;  ///< It was written without a time, or with a wrong one.
    bool retired = false;     ///< It is from before the counter started again.
  };
  struct Log {
    std::map<std::int32_t, Entry> records;  ///< By time code.
    std::vector<beacon::Burst> repeated;
    UtcTime due = UtcTime::max();  ///< For real-time records.
    bool awaits_playback = false;
  };
  struct Dated {
    beacon::Burst burst;
    Entry* entry;
  };

  void forget_before(UtcTime now);
  void take_given_calibration();
  void await_playback(Log& log, UtcTime now);
  /// From a real-time record. False if that record is not to be believed.
  bool set_clock(const beacon::Burst& burst, const Log& log);
  void discard_clock(UtcTime now);
  void trust_clock(UtcTime now);
  [[nodiscard]] beacon::RecordingClock recording_clock() const;
  void calibrate();
  [[nodiscard]] UtcTime playback_deadline() const;
  /// The records that can be believed, in order of time.
  [[nodiscard]] std::vector<Dated> dated(Log& log) const;
  /// Likewise, after writing the new ones.
  std::vector<Dated> publish(Log& log);
  [[nodiscard]] std::vector<beacon::Burst> as_heard(std::span<const Dated> pass) const;
  void collect(Log& log, std::vector<Pass>& passes);

  int norad_id_;
  Context& context_;
  PassCalibrator& calibrator_;
  Report report_;
  std::shared_ptr<const Channel> channel_;  ///< Of the latest record.
  SarpClock clock_;
  bool clock_trusted_ = false;  ///< In this contact: the processor may have started again since the last.
  bool clock_given_ = false;
  int disagreements_ = 0;
  std::map<std::string, Log> logs_;
  std::optional<UtcTime> last_arrival_;
  UtcTime last_pruned_;
  UtcTime real_time_deadline_ = UtcTime::max();
  std::optional<std::pair<UtcTime, UtcTime>>
      playback_;  ///< When the waiting records began and ceased to come.
};

}  // namespace sarlut::alerts
