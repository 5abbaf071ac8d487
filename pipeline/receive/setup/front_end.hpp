#pragma once

#include <optional>
#include <span>
#include <vector>

#include "dsp/core/decimator.hpp"
#include "dsp/downlink/sarr_demodulator.hpp"

namespace sarlut::receive {

/// From stored samples to the band in which bursts are sought. It keeps no state between blocks.
class FrontEnd {
 public:
  /// Takes what lies around `offset_hz` from the centre.
  static FrontEnd band(double sample_rate_hz, double offset_hz);
  static FrontEnd audio(double sample_rate_hz);
  /// For a carrier near `offset_hz`, or failing that anywhere in the recording. Throws std::invalid_argument
  /// if the rate is too low for any of it.
  static FrontEnd phase_modulated(double sample_rate_hz, double offset_hz,
                                  std::span<const double> subcarriers_hz);

  /// Whether `band` cuts anything off at this rate.
  [[nodiscard]] static bool is_wide(double sample_rate_hz);
  /// What is then left free of aliases, on either side.
  static constexpr double band_half_width_hz = 60e3;

  /// Output k lies at input `k * factor()`.
  [[nodiscard]] std::int64_t factor() const;
  /// How many inputs an output needs on either side.
  [[nodiscard]] std::int64_t reach() const;
  /// False for a downlink whose rate holds only its data stream.
  [[nodiscard]] bool holds_band() const { return !demodulator_ || demodulator_->holds_band(); }
  /// Inputs for each value of `Outcome::stream`.
  [[nodiscard]] std::int64_t stream_factor() const;

  struct Outcome {
    std::size_t unusable_values = 0;
    std::optional<dsp::DownlinkLock> lock;
    dsp::PhaseMeans stream;
  };
  Outcome run(const dsp::StoredSamples& input, std::int64_t first_output,
              std::span<dsp::Sample> output) const;

 private:
  explicit FrontEnd(dsp::Decimator decimator) : decimator_(std::move(decimator)) {}

  Outcome demodulate(const dsp::Decimator& decimator, const dsp::StoredSamples& input,
                     std::int64_t first_output, std::span<dsp::Sample> output) const;
  /// How far from its place a downlink's carrier is, if that is more than the demodulator reaches.
  [[nodiscard]] std::optional<double> find_stray_carrier_hz(const dsp::StoredSamples& input) const;

  double sample_rate_hz_ = 0.0;  ///< This and the next are those of a phase-modulated downlink.
  double offset_hz_ = 0.0;
  dsp::Decimator decimator_;
  std::optional<dsp::SarrDemodulator> demodulator_;
};

}  // namespace sarlut::receive
