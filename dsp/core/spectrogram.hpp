#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "dsp/core/aligned.hpp"
#include "dsp/core/fft.hpp"
#include "dsp/core/kernels.hpp"

namespace sarlut::dsp {

/// About 12 kHz of a spectrogram, as samples.
struct Snippet {
  std::vector<Sample> samples;
  double rate_hz = 0.0;
  double start_s = 0.0;    ///< Of sample 0, from the start of the spectrogram.
  double center_hz = 0.0;  ///< From the spectrogram's centre.
  std::ptrdiff_t first_frame = 0;
  std::ptrdiff_t center_bin = 0;
};

/// Hann-windowed spectra of about 160 ms, a beacon's plain carrier, overlapping by half.
///
/// Those windows add up to one, so the same transforms serve three ends: they find carriers, they are the
/// channelizer (weighted overlap-add; Crochiere, IEEE Trans. ASSP-28, 1980), and a rebuilt burst can be
/// taken out of them again. Bins count from the centre and wrap round.
class Spectrogram {
 public:
  static constexpr std::ptrdiff_t cell_bins = 64;
  /// The least logarithm of a floor: far below the rounding of samples of unit power.
  static constexpr float least_log2 = -30.0F;
  static constexpr std::ptrdiff_t snippet_bins = 2048;
  /// A snippet's response is flat up to this share of its rate, then falls as a raised cosine to zero at
  /// half.
  static constexpr double snippet_flat_share = 0.3;

  explicit Spectrogram(double sample_rate_hz);

  /// Samples between the starts of two frames.
  [[nodiscard]] static std::size_t hop_for(double sample_rate_hz);

  /// Frame k covers hops k and k + 1 of `samples`, which are scaled by `gain`.
  void analyse(std::span<const Sample> samples, float gain);

  [[nodiscard]] std::ptrdiff_t frames() const { return frames_; }
  [[nodiscard]] std::ptrdiff_t bins() const { return bins_; }
  [[nodiscard]] double bin_hz() const { return sample_rate_hz_ / static_cast<double>(bins_); }
  [[nodiscard]] double hop_s() const { return 0.5 / bin_hz(); }

  /// Zero outside the frames.
  [[nodiscard]] float power(std::ptrdiff_t frame, std::ptrdiff_t bin) const {
    return frame < 0 || frame >= frames_ ? 0.0F : std::norm(spectra_[frame * bins_ + wrap(bin, bins_)]);
  }
  [[nodiscard]] Sample value(std::ptrdiff_t frame, std::ptrdiff_t bin) const {
    return spectra_[frame * bins_ + wrap(bin, bins_)];
  }
  /// From `first` to `last`, both included.
  [[nodiscard]] std::ptrdiff_t strongest_bin(std::ptrdiff_t frame, std::ptrdiff_t first,
                                             std::ptrdiff_t last) const;
  /// The mean power of a bin of noise in and beside a cell.
  [[nodiscard]] float floor_around(std::ptrdiff_t frame, std::ptrdiff_t index) const;
  /// Cell c holds the `cell_bins` bins from `c * cell_bins` on.
  [[nodiscard]] const kernels::PowerSummary& cell(std::ptrdiff_t frame, std::ptrdiff_t index) const {
    const std::ptrdiff_t cells = bins_ / cell_bins;
    return cells_[frame * cells + wrap(index, cells)];
  }
  /// The mean power of a bin of noise, from the mean logarithm of some cells.
  [[nodiscard]] static float noise_power(float mean_log2);
  /// The density, per hertz, of noise that gives bins this mean power; in the scale of snippets.
  [[nodiscard]] double density(double bin_power) const;

  /// `hops` hops from the middle of `first_frame` on.
  [[nodiscard]] Snippet extract(std::ptrdiff_t first_frame, std::ptrdiff_t hops, std::ptrdiff_t center_bin);
  /// Adds a signal, times `gain`, in the place that `extract` took a snippet from.
  void add(const Snippet& signal, float gain);
  /// Adds `values`, times `gain`, to the bins from `first_bin` on.
  void add_bins(std::ptrdiff_t frame, std::ptrdiff_t first_bin, std::span<const Sample> values, float gain);

 private:
  static std::ptrdiff_t wrap(std::ptrdiff_t index, std::ptrdiff_t count) {
    while (index < 0) {
      index += count;
    }
    return index < count ? index : index % count;
  }

  double sample_rate_hz_;
  std::ptrdiff_t bins_;
  std::ptrdiff_t frames_ = 0;
  Fft analysis_;
  Fft snippet_forward_{snippet_bins, Fft::Direction::forward};
  Fft snippet_inverse_{snippet_bins, Fft::Direction::inverse};
  AlignedVector<float> window_;
  AlignedVector<float> snippet_window_;
  std::vector<float> snippet_response_;  ///< Each value twice, for I and Q.
  AlignedVector<Sample> spectra_;
  std::vector<kernels::PowerSummary> cells_;
  AlignedVector<Sample> windowed_;
  AlignedVector<Sample> snippet_spectrum_;
  AlignedVector<Sample> snippet_frame_;
};

}  // namespace sarlut::dsp
