#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "dsp/codes/soft_decoder.hpp"
#include "dsp/core/sample_reader.hpp"

namespace sarlut::dsp::spread {

/// What is known of the carrier's rate of change before a burst is heard. A burst that clearly contradicts
/// it is measured with a free rate instead.
struct RatePrior {
  double mean_hz_per_s = 0.0;
  double sigma_hz_per_s = 0.03;
};

/// Times count from sample 0, and frequencies from the centre of its samples.
struct Measurement {
  double time_s = 0.0;  ///< The start of the first chip.
  double time_sigma_s = 0.0;
  double frequency_hz = 0.0;  ///< At `time_s`.
  double frequency_sigma_hz = 0.0;
  double rate_hz_per_s = 0.0;
  double rate_sigma_hz_per_s = 0.0;
  /// The start of chip 19,200, on the straight line that best fits the chips. Neither the chip rate nor the
  /// carrier's rate adds to the errors here.
  double middle_time_s = 0.0;
  double middle_time_sigma_s = 0.0;
  double middle_frequency_hz = 0.0;
  double middle_frequency_sigma_hz = 0.0;
  double cn0_dbhz = 0.0;
};

struct Despread;

/// A second-generation burst that is certainly there, whether or not it could be decoded.
struct DemodulatedBurst {
  std::vector<std::uint8_t> bits;  ///< Message bits 1-202, one a byte. Empty if not decoded.
  bool self_test = false;
  int q_sign = 1;  ///< -1 for I - jQ.
  int corrected_bits = 0;
  Measurement measurement;  ///< If not decoded, it rests on guessed bits and is only a guide.
  std::vector<float> llrs;  ///< For bits 1-250: the logarithm of P(1) / P(0).
  std::shared_ptr<const Despread> despread;  ///< If not decoded: what `with_message` needs (about 80 kB).

  [[nodiscard]] bool decoded() const { return !bits.empty(); }
};

/// An undecoded burst, measured with the 202 bits that another channel gave. Empty unless it carries them.
/// Needs no samples, and any thread may call it.
[[nodiscard]] std::optional<DemodulatedBurst> with_message(const DemodulatedBurst& undecoded,
                                                           std::span<const std::uint8_t> bits);

struct ChipTile;

struct Window {
  SampleReader samples;        ///< Finite, at any scale. Lost samples are zeros.
  double nominal_hz = 0.0;     ///< Where 406.05 MHz lies in the samples.
  double first_start_s = 0.0;  ///< Bursts that start from here...
  double last_start_s = 0.0;   ///< ...to just before here are returned.
  RatePrior rate;
  /// Gives one of `Receiver::tiles_for` these times, where they are kept for other windows. May be empty.
  std::function<const ChipTile&(std::int64_t index)> tile;
};

struct TileRange {
  std::int64_t first = 0;
  std::int64_t end = 0;
};

struct Settings {
  double sample_rate_hz = 0.0;
  /// How far from nominal a carrier is sought: 1.2 kHz of tolerance, plus uplink Doppler and repeater error.
  double search_half_width_hz = 2500.0;
  WordPrior prior;  ///< On the 250 bits. All zeros, which is the bare code, is never a message.
};

/// Finds, decodes and measures second-generation bursts (C/S T.018). It holds its workspace, so each thread
/// needs its own. The result depends on the window alone, not on those before it.
class Receiver {
 public:
  static constexpr double max_search_half_width_hz = 10e3;
  /// The search works through a window's starts in steps of this length, and a part of one costs as much.
  static constexpr double search_step_s = 0.706;
  /// A window's tiles depend on the samples from this long before its first start to this long after its
  /// last.
  static constexpr double tiles_lead_s = 0.74;
  static constexpr double tiles_trail_s = 1.24;

  /// Throws std::invalid_argument for a rate that cannot hold the signal, or a width out of range.
  explicit Receiver(const Settings& settings);
  Receiver(Receiver&& other) noexcept;
  Receiver& operator=(Receiver&& other) noexcept;
  ~Receiver();

  /// Whether samples at this rate, with 406.05 MHz at `nominal_hz`, hold enough of the signal's band.
  [[nodiscard]] static bool can_hold(double sample_rate_hz, double nominal_hz);

  [[nodiscard]] static TileRange tiles_for(double first_start_s, double last_start_s);
  /// Its nominal frequency may differ a little from a window's.
  void make_tile(const SampleReader& samples, double nominal_hz, std::int64_t index, ChipTile& tile);

  /// In order of time. `strong` gets the samples of those that would hinder the search for other signals,
  /// also where they only reach into the window.
  [[nodiscard]] std::vector<DemodulatedBurst> receive(const Window& window,
                                                      std::vector<SampleStretch>* strong = nullptr);

  /// The burst that another channel decoded as `known`, down to 5 dB below the threshold of `receive`. The
  /// cost grows with the span of starts, which should be some tens of milliseconds.
  [[nodiscard]] std::optional<DemodulatedBurst> seek(const Window& window, const DemodulatedBurst& known);

 private:
  class Workspace;
  std::unique_ptr<Workspace> workspace_;
};

}  // namespace sarlut::dsp::spread
