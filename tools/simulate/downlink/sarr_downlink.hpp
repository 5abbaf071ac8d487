#pragma once

#include <vector>

#include "tools/simulate/downlink/sarp_stream.hpp"
#include "tools/simulate/signals/oscillator.hpp"
#include "tools/simulate/signals/signal.hpp"
#include "tools/simulate/world/options.hpp"
#include "tools/simulate/world/path.hpp"

namespace sarlut::simulate {

/// C/S T.014, Annexes B and J.
struct RepeaterDesign {
  double subcarrier_hz;
  double modulation_rad;       ///< RMS, of the band and the data stream together.
  double stream_share = 0.56;  ///< Of that. The band has the rest of the power.

  static constexpr double band_hz = 80e3;
};

[[nodiscard]] constexpr RepeaterDesign design_of(Repeater repeater) {
  if (repeater == Repeater::phase_modulated) {
    return {50e3, 0.78, 0.0};  // As a tone of 1.1 rad at its peak.
  }
  return repeater == Repeater::sarr_1 ? RepeaterDesign{170e3, 0.7} : RepeaterDesign{88.46e3, 0.5};
}

/// A phase-modulated downlink: a carrier whose phase carries the 406 MHz band, with the satellite's own
/// noise, and a low satellite's processed data stream. A rate too low for the band leaves that out.
class SarrDownlink final : public Signal {
 public:
  struct Settings {
    RepeaterDesign design;
    double center_frequency_hz;
    double carrier_error_hz;
    double cn0_dbhz;
    std::uint64_t seed;
    std::shared_ptr<const SarpStream> stream;
  };

  /// The bursts are at their frequencies in the phase, with amplitudes as for white noise of deviation 1.
  SarrDownlink(const Settings& settings, Path path, BurstTrain bursts);

  void render(std::int64_t first_index, std::span<dsp::Sample> samples) const override;
  [[nodiscard]] double largest_amplitude() const override { return amplitude_; }

 private:
  [[nodiscard]] std::vector<float> modulation_turns(std::int64_t first_index, std::size_t count) const;
  void add_band_noise(std::int64_t first_index, std::span<dsp::Sample> band) const;
  /// True to the light time from the start of that second to its end.
  [[nodiscard]] Oscillator carrier_in(double second) const;

  Settings settings_;
  Path path_;
  BurstTrain bursts_;
  double amplitude_;
  std::vector<float> window_;
};

}  // namespace sarlut::simulate
