#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <span>

#include "calibration/base/site.hpp"
#include "pipeline/alerts/context/station.hpp"
#include "pipeline/beacon/burst.hpp"

namespace sarlut::calibration {
class Orbit;
}

namespace sarlut::alerts {

/// Turns the time codes of one satellite's processor (SARP) into UTC, and corrects its frequencies.
///
/// The code is a counter that the satellite's oscillator drives and that wraps every 46.6 hours (C/S T.003).
/// So UTC = the time of one known code + counts since then x the length of a count, and the oscillator's
/// relative error scales both that length and every frequency. The best evidence so far gives the known code.
class SarpClock {
 public:
  /// A real-time record arrives within this time of its burst.
  static constexpr double longest_delay_s = 20.0;

  SarpClock() = default;
  explicit SarpClock(const SarpCalibration& given);

  [[nodiscard]] bool is_set() const { return fix_.has_value(); }
  /// Whether it rests on a calibration message, and not on a recording's clock.
  [[nodiscard]] bool is_on_utc() const { return fix_ && fix_->on_utc; }
  /// The last time, up to the record's arrival, at which the counter showed `code`. Only when set.
  [[nodiscard]] UtcTime time_of(std::int64_t code, UtcTime arrival) const;
  [[nodiscard]] double time_sigma_s(UtcTime time) const;
  /// Of a frequency that was worked out for the nominal oscillator.
  [[nodiscard]] double true_hz(double nominal_hz) const { return nominal_hz * (1.0 + oscillator_error_); }
  [[nodiscard]] double frequency_sigma_hz() const;

  /// Whether a real-time record can have arrived then. If not, the processor has started again.
  [[nodiscard]] bool agrees(std::int64_t code, UtcTime arrival) const;

  // Three kinds of evidence, from the roughest to the finest.
  void add_arrival(std::int64_t code, UtcTime arrival);
  /// The repeater brought the same burst, which reached the satellite at `time`.
  void add_repeated(std::int64_t code, UtcTime time);
  /// One pass over a reference beacon, as this clock gives its times and frequencies. The clock stays on the
  /// time of the recording that set it, to which `to_utc_s` must be added.
  void add_reference(std::span<const beacon::Burst> bursts, double to_utc_s,
                     const calibration::ReferenceBeacon& reference, const calibration::Orbit& orbit);

 private:
  struct Fix {
    std::int64_t code;
    UtcTime time;
    double sigma_s;
    bool on_utc = false;
  };

  [[nodiscard]] double count_s() const;
  /// How much later `time` is than the nearest at which the counter showed `code`.
  [[nodiscard]] double lateness_s(std::int64_t code, UtcTime time) const;

  std::optional<Fix> fix_;
  std::deque<Fix> repeated_;
  double oscillator_error_ = 0.0;
  double oscillator_sigma_ = 5e-7;
};

}  // namespace sarlut::alerts
