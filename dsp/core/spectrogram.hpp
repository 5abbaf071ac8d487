#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "dsp/core/frame_analyser.hpp"
#include "dsp/core/sample_reader.hpp"

namespace sarlut::dsp {

/// About 12 kHz of a spectrogram, as samples.
struct Snippet {
  std::vector<Sample> samples;
  double rate_hz = 0.0;
  double start_s = 0.0;    ///< Of sample 0, from the start of frame 0.
  double center_hz = 0.0;  ///< From the spectrogram's centre.
  std::ptrdiff_t first_frame = 0;
  std::ptrdiff_t center_bin = 0;
};

struct FrameRange {
  std::ptrdiff_t first = 0;
  std::ptrdiff_t end = 0;

  [[nodiscard]] bool holds(std::ptrdiff_t frame) const { return frame >= first && frame < end; }
  [[nodiscard]] FrameRange within(FrameRange bounds) const {
    return {std::max(first, bounds.first), std::min(end, bounds.end)};
  }
};

/// Some of a signal's frames, which overlap by half. It borrows them, and keeps its changes to itself.
///
/// Their windows add up to one, so the same transforms serve three ends: they find carriers, they are the
/// channelizer (weighted overlap-add; Crochiere, IEEE Trans. ASSP-28, 1980), and a rebuilt burst can be
/// taken out of them again. Bins count from the centre and wrap round.
class Spectrogram {
 public:
  static constexpr std::ptrdiff_t cell_bins = SpectrumFrame::cell_bins;
  /// The least logarithm of a floor: far below the rounding of samples of unit power.
  static constexpr float least_log2 = -30.0F;
  static constexpr std::ptrdiff_t snippet_bins = 2048;
  /// A snippet's response is flat up to this share of its rate, then falls as a raised cosine to zero at
  /// half.
  static constexpr double snippet_flat_share = 0.3;

  explicit Spectrogram(double sample_rate_hz);

  /// Starts afresh on these frames, as if their samples had been multiplied by two to the power `gain_log2`.
  void view(std::ptrdiff_t first_frame, std::vector<const SpectrumFrame*> frames, int gain_log2);

  [[nodiscard]] FrameRange frames() const { return range_; }
  [[nodiscard]] std::ptrdiff_t bins() const { return bins_; }
  [[nodiscard]] double bin_hz() const { return sample_rate_hz_ / static_cast<double>(bins_); }
  [[nodiscard]] double hop_s() const { return 0.5 / bin_hz(); }

  /// Zero outside the frames.
  [[nodiscard]] float power(std::ptrdiff_t frame, std::ptrdiff_t bin) const {
    return range_.holds(frame) ? std::norm(value(frame, bin)) : 0.0F;
  }
  [[nodiscard]] Sample value(std::ptrdiff_t frame, std::ptrdiff_t bin) const {
    const std::size_t wrapped = wrap(bin, bins_);
    const CellBins found = bins_of(frame, wrapped / cell_bins);
    return found.values[wrapped % cell_bins] * found.scale;
  }
  /// From `first` to `last`, both included.
  [[nodiscard]] std::ptrdiff_t strongest_bin(std::ptrdiff_t frame, std::ptrdiff_t first,
                                             std::ptrdiff_t last) const;
  /// The mean power of a bin of noise in and beside a cell.
  [[nodiscard]] float floor_around(std::ptrdiff_t frame, std::ptrdiff_t index) const;
  /// Cell c holds the `cell_bins` bins from `c * cell_bins` on.
  [[nodiscard]] const kernels::PowerSummary& cell(std::ptrdiff_t frame, std::ptrdiff_t index) const {
    return summaries_[place_of(frame, wrap(index, cells_))];
  }
  /// Copies the cells from `first` on.
  void copy_cells(std::ptrdiff_t frame, std::ptrdiff_t first, std::span<kernels::PowerSummary> cells) const;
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
  /// Takes out a signal that is part of the frames' own samples.
  void subtract(const SampleStretch& signal, const FrameAnalyser& analyser);

 private:
  struct CellBins {
    const Sample* values;
    float scale;
  };
  static constexpr std::int32_t unchanged = -1;

  static std::ptrdiff_t wrap(std::ptrdiff_t index, std::ptrdiff_t count) {
    while (index < 0) {
      index += count;
    }
    return index < count ? index : index % count;
  }
  [[nodiscard]] std::size_t place_of(std::ptrdiff_t frame, std::ptrdiff_t index) const {
    return (frame - range_.first) * cells_ + index;
  }
  [[nodiscard]] CellBins bins_of(std::ptrdiff_t frame, std::ptrdiff_t index) const {
    if (const std::int32_t copy = copies_[place_of(frame, index)]; copy != unchanged) {
      return {&changed_bins_[copy * cell_bins], 1.0F};
    }
    return {&frames_[frame - range_.first]->bins[index * cell_bins], scales_[frame - range_.first]};
  }
  [[nodiscard]] Sample* bins_to_change(std::ptrdiff_t frame, std::ptrdiff_t index);

  double sample_rate_hz_;
  std::ptrdiff_t bins_;
  std::ptrdiff_t cells_ = bins_ / cell_bins;
  Fft snippet_forward_{snippet_bins, Fft::Direction::forward};
  Fft snippet_inverse_{snippet_bins, Fft::Direction::inverse};
  AlignedVector<float> snippet_window_;
  std::vector<float> snippet_response_;  ///< Each value twice, for I and Q.
  AlignedVector<Sample> snippet_spectrum_;
  AlignedVector<Sample> snippet_frame_;

  FrameRange range_;
  int gain_log2_ = 0;
  std::vector<const SpectrumFrame*> frames_;
  std::vector<float> scales_;  ///< From each frame's gain to this one's.
  std::vector<kernels::PowerSummary> summaries_;
  std::vector<std::int32_t> copies_;  ///< For each cell, its place among those in `changed_bins_`.
  std::int32_t copy_count_ = 0;
  AlignedVector<Sample> changed_bins_;
};

}  // namespace sarlut::dsp
