#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "calibration/base/utc.hpp"
#include "dsp/signal_check/baseband.hpp"
#include "dsp/signal_check/estimate.hpp"
#include "pipeline/beacon/message/decoded.hpp"

// A beacon's signal against the limits of C/S T.001 and T.018.
namespace sarlut::beacon_check {

using dsp::signal_check::Estimate;
using dsp::signal_check::Point;

/// How people read a quantity. Its value is always in the unit that its name ends with.
struct Unit {
  std::string_view symbol;
  double scale = 1.0;
  int decimals = 0;
};

/// One figure of a burst against its limits.
struct Check {
  std::string name;
  std::string label;  ///< Empty for one that only sums up others, and so has no row in a table.
  Unit unit;
  std::optional<double> low;
  std::optional<double> high;
  bool essential = false;  ///< Without a verdict on it, the burst cannot pass.
  std::optional<Estimate> measured;
  std::optional<bool> pass;
  std::string note;  ///< Why there is no verdict, or what is wrong.

  /// Gives a verdict only if the whole range of the estimate lies inside the limits, or outside them.
  Check& judge(const Estimate& estimate);
  /// The same, where the radio may have added an error. `doubt` says so if that prevents a verdict.
  Check& judge(const Estimate& estimate, double radio_error, std::string_view doubt);
  /// Takes back any verdict.
  Check& withhold(std::string_view why);
};

struct BurstPlots {
  std::vector<Point> phase;  ///< Radians by seconds.
  std::vector<Point> rising;
  std::vector<Point> falling;
  std::vector<Point> symbol_errors;
  std::vector<Point> spectrum;  ///< dBc in 100 Hz, by hertz from the carrier.
  std::vector<Point> noise;
};

struct CheckedBurst {
  UtcTime time;  ///< As in `bursts.jsonl`.
  std::string channel;
  beacon::Decoded decoded;  ///< As well as it can be read. The check of the coding says how well.
  bool self_test = false;
  std::optional<double> cn0_dbhz;  ///< Empty for audio.
  std::vector<Check> checks;
  BurstPlots plots;

  /// False if any check fails. Otherwise empty if an essential one has no verdict.
  [[nodiscard]] std::optional<bool> pass() const;
};

/// What the user knows.
struct Settings {
  /// The most by which the radio's tuning and sample rate may be wrong. Stating it also vouches for the
  /// steadiness of its oscillator.
  std::optional<double> clock_error_ppm;
  std::optional<double> channel_hz;  ///< By default, the nearest that is assigned.
  bool factory_tolerance = false;
};

/// What bears on one burst's verdicts, besides its signal.
struct Circumstances {
  Settings settings;
  bool audio = false;
  std::optional<double> zero_hz;  ///< The frequency from which those of the measurements count.
  double tuned_hz = 0.0;          ///< Where the radio was tuned, counted from there too.
  bool clipped = false;
  bool overlapped = false;  ///< By another burst.

  /// As a share. Cheap radios are off by up to 100 parts in a million, and sound cards by more.
  [[nodiscard]] double clock_error() const {
    return 1e-6 * settings.clock_error_ppm.value_or(audio ? 1000 : 100);
  }
};

inline constexpr std::string_view clock_doubt =
    "the radio's clock may be too far off; give its accuracy with --clock-ppm";
inline constexpr std::string_view oscillator_doubt = "the radio's own oscillator may cause it";
inline constexpr std::string_view bandwidth_doubt = "the recording is too narrow; use a higher sample rate";
inline constexpr std::string_view clipping_doubt = "the radio is overloaded; lower its gain";

// The checks that both generations share.

/// The limits are absolute, and `offset_hz` counts from `zero_hz`.
[[nodiscard]] Check frequency_check(const Estimate& offset_hz, double low_hz, double high_hz,
                                    const Circumstances& circumstances);
[[nodiscard]] Check stability_check(const Estimate& step_hz, double most_share,
                                    const Circumstances& circumstances);
/// `clear` says that noise cannot have changed a bit.
[[nodiscard]] Check coding_check(const beacon::Decoded& decoded, bool clear);

}  // namespace sarlut::beacon_check
