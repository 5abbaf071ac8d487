#include "pipeline/diagnosis/verdict.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "calibration/base/statistics.hpp"
#include "pipeline/receive/setup/front_end.hpp"

namespace sarlut::diagnosis {
namespace {

using calibration::Link;

/// Noise that is clipped less than this loses a weak signal next to nothing.
constexpr double harmful_clipped_share = 0.05;
/// Below this, rounding adds more than a decibel to the noise.
constexpr double least_rms_steps = 0.55;
/// Doppler shift, the satellite's tolerance (C/S T.014, Annex J) and 7 ppm of the radio's.
constexpr double farthest_carrier_hz = 50e3;
constexpr double farthest_hump_hz = 30e3;
/// At about 54 dB-Hz the station's own noise equals the repeater's. Here it takes 5 dB from every burst.
constexpr double weak_carrier_dbhz = 50.0;
constexpr double least_hump_db = 2.0;
// A satellite's bit rate is far better than this. A beacon's may be 1 % off (C/S T.001).
constexpr double stream_rate_tolerance = 0.01;
constexpr double burst_rate_tolerance = 0.02;

struct Finding {
  Cause cause;
  std::string advice;
};

std::optional<double> decibels(double power) {
  return power > 0.0 ? std::optional(10.0 * std::log10(power)) : std::nullopt;
}

/// A carrier that is too weak to show its sidebands still moves with its Doppler shift, as no spur does.
std::optional<dsp::Tone> moving_tone(const Look& look, std::span<const Look> looks) {
  constexpr double span_s = 5.0;
  constexpr double least_move_hz = 50.0;
  constexpr double fastest_hz_per_s = 700.0;
  auto other = std::ranges::upper_bound(looks, look.time_s - span_s, {}, &Look::time_s);
  other = other != looks.begin() ? other - 1
                                 : std::ranges::lower_bound(looks, look.time_s + span_s, {}, &Look::time_s);
  if (other == looks.end()) {
    return std::nullopt;
  }
  for (const dsp::Tone& tone : look.bare_tones) {
    double move_hz = other->carrier ? std::abs(other->carrier->frequency_hz - tone.frequency_hz) : INFINITY;
    for (const dsp::Tone& then : other->bare_tones) {
      move_hz = std::min(move_hz, std::abs(then.frequency_hz - tone.frequency_hz));
    }
    if (move_hz > least_move_hz &&
        move_hz < fastest_hz_per_s * std::min(std::abs(other->time_s - look.time_s), 20.0)) {
      return tone;
    }
  }
  return std::nullopt;
}

std::vector<CarrierPoint> carrier_track(const Subject& subject, std::span<const Look> looks) {
  std::vector<CarrierPoint> track;
  for (const Look& look : looks) {
    if (const auto tone = look.carrier ? look.carrier : moving_tone(look, looks)) {
      track.push_back({look.time_s, tone->frequency_hz - subject.nominal_hz, tone->cn0_dbhz});
    }
  }
  // Now and then the noise beside a spur looks like sidebands.
  constexpr std::size_t looks_per_accident = 30;
  return track.size() * looks_per_accident > looks.size() ? track : std::vector<CarrierPoint>();
}

void measure_samples(Diagnosis& diagnosis, const Subject& subject, std::span<const Look> looks) {
  diagnosis.level_dbfs = decibels(median(looks, [](const Look& look) { return look.levels.power; }));
  diagnosis.noise_dbfs_per_hz = decibels(median(looks, &Look::noise_density));
  diagnosis.dc_dbfs = decibels(median(looks, [](const Look& look) { return look.levels.dc_power; }));
  const auto count = static_cast<double>(looks.size());
  std::complex<double> image;
  diagnosis.clipped_percent = 0.0;
  for (const Look& look : looks) {
    *diagnosis.clipped_percent += 100.0 * look.levels.clipped_share / count;
    image += look.levels.power > 0.0 ? look.levels.imbalance / (2.0 * look.levels.power * count) : 0.0;
  }
  diagnosis.image_db = subject.info.audio ? std::nullopt : decibels(std::norm(image));
}

void measure_downlink(Diagnosis& diagnosis, const Subject& subject, std::span<const Look> looks) {
  diagnosis.carrier = carrier_track(subject, looks);
  if (std::vector<CarrierPoint> points = diagnosis.carrier; !points.empty()) {
    std::ranges::sort(points, {}, &CarrierPoint::cn0_dbhz);
    diagnosis.carrier_cn0_dbhz = points[points.size() * 9 / 10].cn0_dbhz;
    diagnosis.downlink_offset_hz = median(points, &CarrierPoint::offset_hz);
    return;
  }
  std::vector<dsp::NoiseHump> humps;
  for (const Look& look : looks) {
    if (look.hump) {
      humps.push_back(*look.hump);
    }
  }
  if (!humps.empty()) {
    diagnosis.repeater_noise_db = median(humps, &dsp::NoiseHump::height_db);
  }
  if (diagnosis.repeater_noise_db > least_hump_db) {
    diagnosis.downlink_offset_hz = median(humps, &dsp::NoiseHump::center_hz) - subject.nominal_hz;
  }
}

std::optional<Finding> judge_levels(const Diagnosis& diagnosis, const Subject& subject,
                                    std::span<const Look> looks, const Circumstances& circumstances) {
  // A squelch or a signal generator may leave silence between bursts.
  const bool in_doubt = circumstances.heard != true && !circumstances.burst;
  if (in_doubt && std::ranges::all_of(looks, [](const Look& look) { return look.levels.power == 0.0; })) {
    return Finding{Cause::no_signal,
                   "every sample is the same, so the radio delivers no signal at all; check the radio's "
                   "power, its driver and the input that is chosen"};
  }
  if (subject.info.audio) {
    return std::nullopt;
  }
  // A beacon beside the antenna may clip while it sends, and is decoded all the same.
  if (median(looks, [](const Look& look) { return look.levels.clipped_share; }) > harmful_clipped_share ||
      (circumstances.heard == false && diagnosis.clipped_percent > 100.0 * harmful_clipped_share)) {
    return Finding{
        Cause::clipping,
        fmt::format("{:.0f} % of the values are clipped, so the radio is overloaded; lower its gain, or "
                    "put a filter before it",
                    *diagnosis.clipped_percent)};
  }
  const double rms_steps = median(looks, [](const Look& look) { return look.levels.rms_steps; });
  if (rms_steps > 0.0 && rms_steps < least_rms_steps && diagnosis.level_dbfs < -30.0) {
    return Finding{Cause::too_little_gain,
                   "the samples are so small that weak signals are lost in rounding; raise the gain, and "
                   "check the amplifier's power"};
  }
  return std::nullopt;
}

std::optional<Finding> judge_rate(const Subject& subject, double true_rate_hz, double tolerance) {
  if (std::abs(true_rate_hz / subject.info.sample_rate_hz - 1.0) <= tolerance) {
    return std::nullopt;
  }
  return Finding{Cause::wrong_rate,
                 fmt::format("judging by the signal's bit rate, the sample rate is about {:.1f} kS/s, not "
                             "{:.1f}; give the true rate, for a recording with --rate",
                             true_rate_hz / 1e3, subject.info.sample_rate_hz / 1e3)};
}

std::optional<Finding> judge_stream_rate(const Subject& subject, std::span<const Look> looks) {
  std::vector<double> rates_hz;
  for (const Look& look : looks) {
    if (look.true_rate_hz) {
      rates_hz.push_back(*look.true_rate_hz);
    }
  }
  const double rate_hz = rates_hz.empty() ? 0.0 : median(rates_hz);
  const auto agreeing = std::ranges::count_if(
      rates_hz, [&](double one_hz) { return std::abs(one_hz / rate_hz - 1.0) < stream_rate_tolerance; });
  return agreeing >= 2 && 3 * agreeing > 2 * std::ssize(rates_hz)
             ? judge_rate(subject, rate_hz, stream_rate_tolerance)
             : std::nullopt;
}

Finding swapped_finding(std::string_view sign) {
  return {Cause::swapped_iq,
          fmt::format("{}, so I and Q are probably swapped; give --swap-iq, or mend it in the driver", sign)};
}

/// A low satellite's Doppler shift only ever falls.
bool rises(const std::vector<CarrierPoint>& track) {
  constexpr double least_rise_hz_per_s = 15.0;
  constexpr std::size_t fewest_points = 6;
  std::size_t rising = 0;
  for (std::size_t point = 1; point < track.size(); ++point) {
    const double span_s = track[point].time_s - track[point - 1].time_s;
    rising +=
        track[point].offset_hz > track[point - 1].offset_hz + least_rise_hz_per_s / 3.0 * span_s ? 1 : 0;
  }
  return track.size() >= fewest_points && 5 * rising >= 4 * (track.size() - 1) &&
         track.back().offset_hz - track.front().offset_hz >
             least_rise_hz_per_s * (track.back().time_s - track.front().time_s);
}

std::optional<Finding> judge_carrier(const Diagnosis& diagnosis, const Subject& subject) {
  const std::vector<CarrierPoint>& track = diagnosis.carrier;
  const bool low = subject.info.link == Link::leo_sarr;
  if (track.empty()) {
    return low ? std::optional(
                     Finding{Cause::no_carrier,
                             "there is no downlink carrier anywhere in the band; check that the satellite "
                             "was up, the antenna's pointing and left-hand polarisation, the amplifier's "
                             "power and the tuning"})
               : std::nullopt;
  }
  if (low && rises(track)) {
    return swapped_finding("the carrier's frequency rises, where Doppler shift makes it fall");
  }
  std::vector<CarrierPoint> astray;
  std::ranges::copy_if(track, std::back_inserter(astray), [](const CarrierPoint& point) {
    return std::abs(point.offset_hz) > farthest_carrier_hz;
  });
  if (5 * astray.size() > track.size()) {
    return Finding{
        Cause::mistuned,
        fmt::format("the carrier was found {:+.0f} kHz from its proper frequency, which is more than Doppler "
                    "shift explains; correct the centre frequency or the radio's frequency error",
                    median(astray, &CarrierPoint::offset_hz) / 1e3)};
  }
  if (low && diagnosis.carrier_cn0_dbhz < weak_carrier_dbhz) {
    return Finding{
        Cause::weak_downlink,
        fmt::format("the carrier reaches only {:.0f} dB-Hz, where weak beacons need about 55; point the "
                    "antenna better, use a larger one, or put the amplifier at its feed",
                    *diagnosis.carrier_cn0_dbhz)};
  }
  return std::nullopt;
}

Finding elsewhere_finding(const Subject& subject, std::string_view what, double offset_hz) {
  const auto& center_hz = subject.info.center_frequency_hz;
  const double place_hz = subject.nominal_hz + offset_hz;
  return {Cause::mistuned,
          fmt::format("{} lies {:+.0f} kHz from where the band should be; {}", what, offset_hz / 1e3,
                      center_hz ? fmt::format("correct the centre frequency, or give --band-center {:.3f}MHz",
                                              (*center_hz + place_hz) / 1e6)
                                : "give the recording's centre with --center")};
}

bool is_searched(const Subject& subject, double frequency_hz) {
  return !receive::FrontEnd::is_wide(subject.info.sample_rate_hz) ||
         std::abs(frequency_hz - subject.nominal_hz) < receive::FrontEnd::band_half_width_hz;
}

/// For a channel that shows no sign of a band that was moved into it.
std::optional<Finding> judge_tuning(const Diagnosis& diagnosis, const Subject& subject,
                                    const Circumstances& circumstances) {
  if (!subject.missed_hz || circumstances.heard == true || circumstances.burst ||
      diagnosis.downlink_offset_hz) {
    return std::nullopt;
  }
  return Finding{
      Cause::mistuned,
      fmt::format("it is tuned to {:.3f} MHz, which leaves out the signal's {:.3f} MHz; correct the "
                  "centre frequency, or give --band-center if a converter moves the band",
                  *subject.info.center_frequency_hz / 1e6, *subject.missed_hz / 1e6)};
}

std::optional<Finding> judge_burst(const Subject& subject, const SeenBurst& burst, bool was_decoded) {
  if (auto finding = judge_rate(subject, burst.true_rate_hz, burst_rate_tolerance)) {
    return finding;
  }
  if (!is_searched(subject, burst.frequency_hz)) {
    return is_searched(subject, -burst.frequency_hz)
               ? swapped_finding("a burst lies at the mirror image of the band")
               : elsewhere_finding(subject, "a burst", burst.frequency_hz - subject.nominal_hz);
  }
  return was_decoded
             ? std::optional(Finding{Cause::unreadable_bursts,
                                     "a burst is there but gives no message; it may be weak, distorted or "
                                     "of a faulty beacon, so try another gain or a better antenna"})
             : std::nullopt;
}

/// For a channel that is not known to have given a message.
std::optional<Finding> judge_silence(const Diagnosis& diagnosis, const Subject& subject,
                                     const Circumstances& circumstances) {
  const bool was_decoded = circumstances.heard.has_value();
  if (circumstances.burst) {
    return judge_burst(subject, *circumstances.burst, was_decoded);
  }
  if (diagnosis.repeater_noise_db &&
      std::abs(diagnosis.downlink_offset_hz.value_or(0.0)) > farthest_hump_hz) {
    return elsewhere_finding(subject, "the repeater's noise", *diagnosis.downlink_offset_hz);
  }
  if (!was_decoded || diagnosis.downlink_offset_hz || !circumstances.expects_downlink) {
    return std::nullopt;
  }
  if (diagnosis.repeater_noise_db) {
    return Finding{
        Cause::no_repeater,
        "the repeater's noise does not rise above the station's own; check the antenna's pointing and "
        "polarisation, the amplifier's power and the tuning"};
  }
  return Finding{
      Cause::only_noise,
      "the radio works, but seems to bring only noise; if a beacon was sending, check the antenna, its "
      "cable and the tuning"};
}

}  // namespace

bool lies_astray(const Subject& subject, const SeenBurst& burst) {
  return !judge_rate(subject, burst.true_rate_hz, burst_rate_tolerance) &&
         !is_searched(subject, burst.frequency_hz);
}

Diagnosis diagnose(const Subject& subject, std::span<const Look> looks, const Circumstances& circumstances) {
  Diagnosis diagnosis{subject.info.name};
  if (looks.empty()) {
    return diagnosis;
  }
  measure_samples(diagnosis, subject, looks);
  measure_downlink(diagnosis, subject, looks);
  std::optional<Finding> finding = judge_levels(diagnosis, subject, looks, circumstances);
  finding = finding ? finding : judge_stream_rate(subject, looks);
  finding = finding ? finding : judge_tuning(diagnosis, subject, circumstances);
  // A message proves that there was a carrier, though the looks may have missed it.
  const bool carrier_in_question = circumstances.heard != true && circumstances.expects_downlink;
  if (!finding && !subject.info.audio && (carrier_in_question || !diagnosis.carrier.empty())) {
    finding = judge_carrier(diagnosis, subject);
  }
  if (!finding && circumstances.heard != true) {
    finding = judge_silence(diagnosis, subject, circumstances);
  }
  if (finding) {
    diagnosis.cause = finding->cause;
    diagnosis.advice = std::move(finding->advice);
  }
  return diagnosis;
}

}  // namespace sarlut::diagnosis
