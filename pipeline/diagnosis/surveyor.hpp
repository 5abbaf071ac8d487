#pragma once

#include <optional>
#include <vector>

#include "drivers/recording/source/recording.hpp"
#include "dsp/core/decimator.hpp"
#include "dsp/survey/levels.hpp"
#include "dsp/survey/snapshot.hpp"
#include "pipeline/diagnosis/row_gatherer.hpp"
#include "pipeline/receive/setup/settings.hpp"

namespace sarlut::diagnosis {

/// A channel, and where in it the band or the downlink's carrier should be.
struct Subject {
  Subject(drivers::ChannelInfo channel, const receive::Settings& settings);

  drivers::ChannelInfo info;
  double nominal_hz = 0.0;  ///< From the centre.
  /// The band's or the downlink's own frequency, if none of it is in the channel. A converter may have moved
  /// it.
  std::optional<double> missed_hz;
};

/// What a few milliseconds of a channel showed.
struct Look {
  double time_s = 0.0;  ///< From the first sample.
  dsp::Levels levels;
  double noise_density = 0.0;          ///< As a share of a tone at full scale.
  std::optional<dsp::Tone> carrier;    ///< With a downlink's sidebands.
  std::vector<dsp::Tone> bare_tones;   ///< Spurs, or a carrier too weak to show its sidebands.
  std::optional<dsp::NoiseHump> hump;  ///< On the links of translating repeaters.
  std::optional<double> true_rate_hz;  ///< The sample rate, as the satellite's data stream shows it.
};

/// Takes a look at a channel now and then, which costs next to nothing beside decoding it.
class Surveyor {
 public:
  Surveyor(Subject subject, double interval_s);

  [[nodiscard]] const Subject& subject() const { return subject_; }
  /// The unbroken rows that the next look still needs.
  [[nodiscard]] std::size_t rows_wanted() const { return rows_of_look() - gathered_.rows(); }
  /// Takes the channel's rows in order, with or without gaps, and returns a look whenever one is complete.
  std::optional<Look> add(std::span<const std::byte> rows, std::int64_t first_index);

 private:
  [[nodiscard]] Look look_at(const dsp::StoredSamples& stored) const;
  [[nodiscard]] bool checks_rate() const;
  [[nodiscard]] std::size_t rows_of_look() const;

  Subject subject_;
  std::int64_t interval_rows_;
  std::int64_t looks_per_rate_check_;
  std::int64_t looks_ = 0;
  RowGatherer gathered_;
};

}  // namespace sarlut::diagnosis
