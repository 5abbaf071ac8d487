#pragma once

#include <cmath>
#include <cstdint>
#include <optional>

namespace sarlut::drivers::radio {

/// The time that a radio gives for the first row of a read.
struct Stamp {
  std::int64_t row = 0;  ///< In the count so far, with the rows that earlier stamps showed to be missing.
  std::int64_t time_ns = 0;
};

/// The rows that two stamps show to be missing between them. Negative if the later stamp comes too early.
[[nodiscard]] std::int64_t rows_missing(const Stamp& earlier, const Stamp& later, double sample_rate_hz);

/// Tells a jump in a radio's stamps that is a loss of samples from one that is the driver's mistake.
///
/// Some drivers make their stamps up: Debian 12's for the RTL-SDR counts bytes as samples, so each buffer
/// seems to follow a loss as long as itself. A jump is therefore believed only from stamps that have kept
/// step with the samples before, and only if the host's clock shows that so much time has passed.
class StampCheck {
 public:
  /// The stamps must keep step for `trial_s` of samples before a jump is believed, and again after each jump
  /// that is not.
  StampCheck(double sample_rate_hz, double trial_s) : rate_hz_(sample_rate_hz), trial_s_(trial_s) {}

  /// Takes a read of `rows` that arrived at `host_s`. Returns the rows that were lost just before it, or
  /// nothing if its stamp is not to be believed.
  std::optional<std::int64_t> rows_lost_before(const Stamp& stamp, std::int64_t rows, double host_s);

 private:
  void begin_trial(const Stamp& stamp, double lag_s, double host_s);
  void follow_lag(double lag_s, double host_s);

  double rate_hz_;
  double trial_s_;
  std::optional<Stamp> last_;
  std::int64_t trial_row_ = 0;
  // A read's lag is its arrival less its place in the count. No true stamp gives less than the usual least.
  double usual_least_lag_s_ = INFINITY;
  double span_least_lag_s_ = INFINITY;
  double span_start_s_ = 0.0;
  bool jumped_in_span_ = false;
};

}  // namespace sarlut::drivers::radio
