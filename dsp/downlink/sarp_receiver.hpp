#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <span>
#include <vector>

namespace sarlut::dsp {

/// One frame of a low satellite's processed data stream, and the sync word of the next.
struct SarpFrame {
  static constexpr std::size_t word_bits = 24;
  static constexpr std::size_t record_bits = 8 * word_bits;
  static constexpr std::size_t records = 3;
  static constexpr std::size_t bits = word_bits + records * record_bits;
  static constexpr std::uint32_t sync = 0x42BB1F;
  static constexpr std::uint32_t record_mark = 0xD60;
  static constexpr std::size_t mark_bits = 12;
  static constexpr double bit_rate_hz = 2400.0;

  std::array<float, bits + word_bits> llrs{};  ///< ln P(1)/P(0), in the true polarity.
  std::array<double, records> record_ends{};   ///< In samples.

  /// The record's bits. Empty if a pulse or a dropout hit it, and unless its mark and the next are in place:
  /// lost samples would join two records.
  [[nodiscard]] std::span<const float> record(std::size_t index) const;
};

/// Recovers bits and frames from the phase of a downlink, which the stream modulates in biphase-L.
///
/// A loop follows the half-bits (Gardner, IEEE Trans. COM-34, 1986). Which of them pair up, and in which
/// polarity, is left to the sync word, so each frame stands alone and a slip costs only that frame.
class SarpReceiver {
 public:
  /// Sample k is the mean phase from k to k + 1, at three or more samples for each half-bit.
  explicit SarpReceiver(double sample_rate_hz);

  /// Returns the frames that these samples complete. A jump in `first_index` is a gap.
  std::vector<SarpFrame> add(std::int64_t first_index, std::span<const float> phases);
  /// Returns what there is of a frame under way, and starts afresh.
  std::vector<SarpFrame> flush();

 private:
  struct HalfBit {
    float value;
    double end;
  };
  /// What times the half-bits.
  struct Loop {
    double time = 0.0;  ///< Of the next one's start, from `first_index_`.
    double period_error = 0.0;
    double power = 0.0;
    std::array<double, 2> errors{};  ///< That have yet to act.
  };
  struct Sync {
    std::size_t place;  ///< In `halves_`.
    float polarity;
  };

  [[nodiscard]] double integral_at(double time) const;
  void follow_half_bits();
  void add_half_bit(HalfBit half);
  std::vector<SarpFrame> take_frames();

  double nominal_period_;
  std::vector<double> integrals_;  ///< Of the phase, up to each sample from `first_index_` on.
  std::int64_t first_index_ = 0;
  Loop loop_;
  std::vector<HalfBit> halves_;
  std::array<std::uint32_t, 2> latest_bits_{};  ///< For each way of pairing the half-bits.
  std::deque<Sync> syncs_;
};

}  // namespace sarlut::dsp
