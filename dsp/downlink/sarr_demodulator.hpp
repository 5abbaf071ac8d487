#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "dsp/core/aligned.hpp"
#include "dsp/core/decimator.hpp"
#include "dsp/core/fft.hpp"

namespace sarlut::dsp {

/// What a block showed of a phase-modulated downlink.
struct DownlinkLock {
  double carrier_offset_hz = 0.0;  ///< From the nominal carrier, near the middle of the block.
  double subcarrier_hz = 0.0;
  bool stepped = false;   ///< The carrier jumped, as it does when the radio is retuned.
  double symmetry = 0.0;  ///< Of the sidebands. Near 1 where there is no phase modulation.
  /// Their power as far as they are symmetric, for comparing two locks on the same samples.
  double sideband_strength = 0.0;
  /// The output, with a fraction, at which the carrier had that offset. Empty unless it was clear of the
  /// noise and steady throughout, so that offset and time belong together to a fraction of a hertz.
  std::optional<double> measured_at;
};

/// Value k is the mean of the downlink's phase over `stream_factor()` inputs, from `k * stream_factor()` on.
struct PhaseMeans {
  std::int64_t first = 0;
  std::vector<float> values;
};

/// Recovers the 406 MHz band from a subcarrier of a phase-modulated downlink (C/S T.014 Annex B).
///
/// It has no loop to lose lock: every few tens of milliseconds it finds the carrier anew, and refers the
/// phase to the carrier's own smoothed phasor. So it keeps no state, and any thread may do any block.
/// Where a retuned radio makes the carrier step, it finds the millisecond and treats each side by itself.
class SarrDemodulator {
 public:
  /// The samples are centred on the nominal carrier. Subcarriers that the rate cannot hold are dropped. If
  /// none is left, the band is all zeros and only the data stream is had; std::invalid_argument if not even
  /// that.
  SarrDemodulator(double sample_rate_hz, std::span<const double> subcarriers_hz);

  [[nodiscard]] std::size_t factor() const { return factor_; }
  [[nodiscard]] std::size_t stream_factor() const { return stream_factor_; }
  [[nodiscard]] bool holds_band() const { return !bands_.empty(); }
  /// How many inputs an output needs on either side.
  [[nodiscard]] std::size_t reach() const;

  /// Writes the band, centred on 0 Hz; output k lies at input `k * factor()`. Without a carrier it writes
  /// zeros and returns nothing. A rate that holds no band gives zeros too, and a lock with no subcarrier.
  /// `stream` gets the means that begin among the outputs.
  std::optional<DownlinkLock> run(std::span<const Sample> input, std::int64_t first_input,
                                  std::int64_t first_output, std::span<Sample> output,
                                  PhaseMeans* stream = nullptr) const;

 private:
  struct Band {
    double subcarrier_hz;
    Decimator decimator;
  };
  struct Carrier {
    double frequency_hz;
    std::vector<double> symmetry;   ///< Of the sidebands, for each band.
    std::vector<double> sidebands;  ///< Their power, as far as they are symmetric.
    bool clear = false;             ///< It stands out from the noise.
    std::size_t middle = 0;         ///< Of the inputs in which it was found.
  };
  struct RunSums {
    std::vector<Sample> oscillator;  ///< Takes the carrier's frequency out of one run...
    std::vector<Sample> turns;       ///< ...and its phase at the start of each.
    std::vector<Sample> sums;
  };

  [[nodiscard]] std::optional<Carrier> find_carrier(std::span<const Sample> input, std::size_t middle) const;
  [[nodiscard]] DownlinkLock lock_of(std::vector<Carrier> carriers, std::int64_t first_input,
                                     bool stepped) const;
  [[nodiscard]] Carrier examine_peak(std::span<const Sample> spectrum, std::ptrdiff_t bin) const;
  [[nodiscard]] RunSums sum_runs(std::span<const Sample> input, std::size_t first_run, std::size_t end_run,
                                 double carrier_hz) const;
  /// The first run at the later frequency.
  [[nodiscard]] std::size_t find_step(std::span<const Sample> input, std::size_t first_run,
                                      std::size_t end_run, double before_hz, double after_hz) const;
  /// Takes the phase from one search to the next. Returns whether the carrier stepped in between.
  bool take_stretch(std::span<const Sample> input, std::size_t first_run, std::size_t end_run,
                    const Carrier& before, const Carrier& after, float* phases) const;
  void take_phase(std::span<const Sample> input, std::size_t first_run, std::size_t end_run,
                  double carrier_hz, float* phases) const;

  double sample_rate_hz_;
  std::size_t run_length_;  ///< Samples that are summed to one phasor of the carrier.
  std::size_t factor_;
  std::size_t stream_factor_;
  Fft fft_;
  AlignedVector<float> window_;
  std::vector<Band> bands_;
};

}  // namespace sarlut::dsp
