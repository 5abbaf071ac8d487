#pragma once

#include <optional>
#include <span>
#include <vector>

#include "dsp/core/aligned.hpp"
#include "dsp/core/samples.hpp"

namespace sarlut::dsp {

struct Tone {
  double frequency_hz = 0.0;
  double cn0_dbhz = 0.0;
};

/// Noise of a repeater's width that stands above the noise on both its sides.
struct NoiseHump {
  double center_hz = 0.0;
  double height_db = 0.0;
};

/// The spectrum of a few milliseconds, across all that the recording holds.
class Snapshot {
 public:
  /// How many samples show a carrier down to about 33 dB-Hz.
  [[nodiscard]] static std::size_t size_for(double sample_rate_hz);

  /// There must be 64 samples or more, and their number should be one that an Fft is fast for.
  Snapshot(std::span<const Sample> samples, double sample_rate_hz);

  [[nodiscard]] double bin_hz() const { return bin_hz_; }
  /// Power for each hertz, where there is no signal.
  [[nodiscard]] double noise_density() const;
  /// At most `most` of them, the strongest first.
  [[nodiscard]] std::vector<Tone> tones(std::size_t most) const;

  // Phase modulation mirrors its sidebands about the carrier, which a spur does not.
  /// Within a few kilohertz, where a low satellite has its data stream.
  [[nodiscard]] bool has_close_sidebands(const Tone& tone) const;
  /// Further out, where a repeater's subcarrier is.
  [[nodiscard]] bool has_far_sidebands(const Tone& tone) const;

  /// The one at `expected_hz`, unless another is clearly higher. Empty where the rate leaves no room for its
  /// sides.
  [[nodiscard]] std::optional<NoiseHump> hump(double expected_hz) const;

 private:
  /// Bins of the upper sideband. The lower one's are `mirror` less these.
  struct Sidebands {
    std::ptrdiff_t first;
    std::ptrdiff_t last;
    std::ptrdiff_t mirror;
  };

  [[nodiscard]] double symmetry(const Tone& tone, double from_hz, double to_hz) const;
  /// One strong beacon leaves too few bins for `symmetry`, but its own pair of lines is evidence enough.
  [[nodiscard]] bool has_mirrored_line(const Tone& tone, double from_hz, double to_hz) const;
  [[nodiscard]] Sidebands sidebands_of(const Tone& tone, double from_hz, double to_hz) const;
  [[nodiscard]] double frequency_hz(double place) const;

  double bin_hz_;
  double scale_ = 0.0;  ///< That the samples were multiplied by, to keep their powers within range.
  // These three run from the lowest frequency to the highest.
  AlignedVector<Sample> bins_;
  std::vector<float> powers_;
  std::vector<float> cell_means_;
  std::ptrdiff_t cell_bins_;
  double floor_ = 0.0;
};

}  // namespace sarlut::dsp
