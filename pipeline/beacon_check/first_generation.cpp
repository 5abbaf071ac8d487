#include "pipeline/beacon_check/first_generation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>

namespace sarlut::beacon_check {
namespace {

namespace biphase = dsp::biphase;
using dsp::signal_check::BiphaseSignal;
using dsp::signal_check::BurstSpectrum;

constexpr std::string_view cut_doubt = "part of the burst is not in the recording";

struct BeaconChannel {
  std::string_view letter;
  double center_hz = 0.0;
  double most_above_hz = 5e3;
  double factory_hz = 1e3;
};

/// The first is for system beacons alone.
constexpr std::array<BeaconChannel, 7> assigned_channels{{{"A", 406.022e6},
                                                          {"B", 406.025e6, 5e3, 2e3},
                                                          {"C", 406.028e6, 2e3},
                                                          {"D", 406.031e6},
                                                          {"F", 406.037e6},
                                                          {"G", 406.040e6},
                                                          {"S", 406.076e6}}};

Check channel_check(const Estimate& offset_hz, bool system_beacon, const Circumstances& circumstances) {
  const Settings& settings = circumstances.settings;
  const double near_hz = settings.channel_hz.value_or(circumstances.zero_hz.value_or(0.0) + offset_hz.value);
  BeaconChannel channel =
      std::ranges::min(std::span(assigned_channels).subspan(system_beacon ? 0 : 1), {},
                       [near_hz](const BeaconChannel& one) { return std::abs(one.center_hz - near_hz); });
  if (settings.channel_hz && std::abs(channel.center_hz - near_hz) > 1.0) {
    channel = {"", near_hz};
  }
  const bool factory = settings.factory_tolerance;
  Check check = frequency_check(offset_hz, channel.center_hz - (factory ? channel.factory_hz : 5e3),
                                channel.center_hz + (factory ? channel.factory_hz : channel.most_above_hz),
                                circumstances);
  if (!settings.channel_hz && !circumstances.zero_hz) {
    check.low = check.high = std::nullopt;
  } else if (!channel.letter.empty()) {
    check.label += fmt::format(", channel {}", channel.letter);
  }
  return check;
}

/// The limits that depend on the kind of beacon.
struct BiphaseLimits {
  BiphaseLimits(const beacon::Identity& identity, std::size_t bits)
      : rate_share(identity.distress_tracking || identity.protocol == "rls_location" ? 0.001 : 0.01),
        slowest_edge_s(identity.distress_tracking ? 150e-6 : 250e-6),
        burst_s(biphase::carrier_s + static_cast<double>(bits) * biphase::nominal_bit_s) {}

  [[nodiscard]] Check bit_rate() const {
    return {"bit_rate_hz",          "Bit rate", {"bit/s", 1.0, 2}, 400 * (1 - rate_share),
            400 * (1 + rate_share), true};
  }
  [[nodiscard]] static Check length(const char* name, const char* label, double nominal_s) {
    return {name, label, {"ms", 1e3, 2}, 0.99 * nominal_s, 1.01 * nominal_s};
  }
  [[nodiscard]] std::vector<Check> lengths() const {
    return {length("carrier_s", "Plain carrier", biphase::carrier_s),
            length("burst_s", "Burst length", burst_s)};
  }
  [[nodiscard]] static Check deviation(const char* name, const char* label) {
    return {name, label, {"rad", 1.0, 3}, 1.0, 1.2, true};
  }
  [[nodiscard]] static std::vector<Check> deviations() {
    return {deviation("deviation_rad", ""), deviation("positive_deviation_rad", "Positive deviation"),
            deviation("negative_deviation_rad", "Negative deviation")};
  }
  [[nodiscard]] std::vector<Check> edges() const {
    return {{"rise_s", "Rise time", {"µs", 1e6, 1}, 50e-6, slowest_edge_s},
            {"fall_s", "Fall time", {"µs", 1e6, 1}, 50e-6, slowest_edge_s},
            {"asymmetry", "Asymmetry", {"%", 100.0, 2}, {}, 0.05, true}};
  }
  [[nodiscard]] static std::vector<Check> mask() {
    std::vector<Check> checks;
    for (const MaskStep& step : spectral_mask) {
      checks.push_back({fmt::format("mask_{:g}khz_dbc", step.from_hz / 1e3),
                        fmt::format("Emissions from {:g} kHz", step.from_hz / 1e3),
                        {"dBc", 1.0, 1},
                        {},
                        step.most_dbc});
    }
    return checks;
  }

  double rate_share;
  double slowest_edge_s;
  double burst_s;
};

void append_checks(std::vector<Check>& checks, const std::vector<Check>& more) {
  checks.insert(checks.end(), more.begin(), more.end());
}

std::vector<Check> all_withheld(std::vector<Check> checks, std::string_view why) {
  std::ranges::for_each(checks, [why](Check& check) { check.withhold(why); });
  return checks;
}

int sync_errors(const beacon::Bits& bits, bool self_test) {
  return std::popcount(beacon::read_bits(bits, beacon::sync_bits) ^
                       (self_test ? beacon::self_test_sync : beacon::normal_sync));
}

Check sync_check(const beacon::Bits& bits, bool self_test, bool clear) {
  Check check{"sync", "Wrong sync bits", {}, {}, 0.0, true};
  if (check.judge(Estimate::with_sigma(sync_errors(bits, self_test), 0.0)).pass == false) {
    check.note = "bits 1-24 are " + beacon::hex_from_bits(std::span(bits).first(biphase::sync_bits));
  }
  return clear || check.pass == true ? check
                                     : check.withhold("the wrong bits may come from noise or the receiver");
}

/// The bits that the burst should have. A location beacon may end its self-test early, with the flag of a
/// long message (C/S T.001, 4.5.4).
std::size_t due_bits(const beacon::Bits& bits, bool self_test) {
  const bool ends_early = self_test && bits.size() < (biphase::short_bits + biphase::long_bits) / 2;
  return bits[biphase::sync_bits] == 0 || ends_early ? biphase::short_bits : biphase::long_bits;
}

/// With a right sync, which has a check of its own.
beacon::Decoded decode_sent(beacon::Bits bits, bool self_test) {
  bits.resize(due_bits(bits, self_test));
  beacon::write_bits(bits, beacon::sync_bits, self_test ? beacon::self_test_sync : beacon::normal_sync);
  return beacon::decode_typed(beacon::hex_from_bits(bits));
}

std::vector<Check> length_checks(const BiphaseSignal& signal, const BiphaseLimits& limits,
                                 double clock_error) {
  std::vector<Check> checks = limits.lengths();
  const std::array lengths_s{signal.carrier_s, signal.burst_s};
  for (std::size_t index = 0; index < checks.size(); ++index) {
    const std::optional<Estimate>& length_s = lengths_s.at(index);
    length_s ? checks[index].judge(*length_s, length_s->value * clock_error, clock_doubt)
             : checks[index].withhold(cut_doubt);
  }
  return checks;
}

std::vector<Check> modulation_checks(const BiphaseSignal& signal, const BiphaseLimits& limits) {
  std::vector<Check> checks = BiphaseLimits::deviations();
  checks[1].judge(signal.advance_rad);
  checks[2].judge(signal.retard_rad);
  const auto badness = [](const Estimate& deviation_rad) {
    const std::optional<bool> pass = BiphaseLimits::deviation("", "").judge(deviation_rad).pass;
    return std::pair(pass == false ? 2 : (pass ? 0 : 1),
                     std::abs(deviation_rad.value - biphase::nominal_deviation_rad));
  };
  checks[0].judge(std::ranges::max(signal.advance_rad, signal.retard_rad, {}, badness));

  std::vector<Check> edges = limits.edges();
  if (signal.edges) {
    edges[0].judge(signal.edges->rise_s, signal.edges->rise_blur_s, bandwidth_doubt);
    edges[1].judge(signal.edges->fall_s, signal.edges->fall_blur_s, bandwidth_doubt);
    edges[2].judge(signal.edges->asymmetry.magnitude());
  }
  append_checks(checks, signal.edges
                            ? edges
                            : all_withheld(edges, "the edges are lost in noise, or have no steady level"));
  return checks;
}

std::vector<Check> mask_checks(const BiphaseSignal& signal, const BurstSpectrum& spectrum,
                               const Circumstances& circumstances) {
  const auto decibels = [](double share) { return 10.0 * std::log10(share); };
  std::vector<Check> checks = BiphaseLimits::mask();
  for (std::size_t step = 0; step < checks.size(); ++step) {
    Check& check = checks[step];
    const double until_hz = step + 1 < checks.size() ? spectral_mask.at(step + 1).from_hz : mask_reach_hz;
    const auto share = spectrum.strongest(spectral_mask.at(step).from_hz, until_hz,
                                          2.0 * (circumstances.tuned_hz - signal.frequency_hz.value));
    if (share && !check.judge({decibels(share->value), decibels(share->least), decibels(share->most)}).pass) {
      check.withhold("it cannot be told from the radio's own noise or image");
    }
    // A fault in the part that was recorded is a fault all the same.
    if (signal.half_band_hz < std::min(until_hz, 30e3) && check.pass != false) {
      check.withhold(bandwidth_doubt);
    }
  }
  return circumstances.overlapped ? all_withheld(checks, "another burst is on the air") : checks;
}

}  // namespace

std::optional<CheckedBurst> check_biphase(const BiphaseSignal& signal, const BurstSpectrum& spectrum,
                                          const Circumstances& circumstances) {
  constexpr std::ptrdiff_t leading_ones = 15;
  beacon::Bits bits = signal.frame.bits;
  const auto ones = std::count(bits.begin(), bits.begin() + leading_ones, 1);
  const bool mirrored = ones < leading_ones / 2;
  if (std::min(ones, leading_ones - ones) > 4) {
    return std::nullopt;
  }
  std::ranges::transform(bits, bits.begin(),
                         [mirrored](std::uint8_t bit) { return bit ^ (mirrored ? 1 : 0); });
  const bool self_test = sync_errors(bits, true) < sync_errors(bits, false);
  CheckedBurst burst{
      .decoded = decode_sent(bits, self_test), .self_test = self_test, .cn0_dbhz = signal.cn0_dbhz};
  const std::size_t due = due_bits(bits, burst.self_test);
  const BiphaseLimits limits(burst.decoded.identity, due);
  const double clock_error = circumstances.clock_error();

  std::vector<Check>& checks = burst.checks;
  checks = {channel_check(signal.frequency_hz, burst.decoded.frame.is_orbitography(), circumstances),
            stability_check(signal.frequency_step_hz, 2e-9, circumstances)};
  append_checks(checks, length_checks(signal, limits, clock_error));
  checks.push_back(
      limits.bit_rate().judge(signal.bit_rate_hz, signal.bit_rate_hz.value * clock_error, clock_doubt));
  for (const auto& shape :
       {modulation_checks(signal, limits), mask_checks(signal, spectrum, circumstances)}) {
    append_checks(checks, circumstances.clipped ? all_withheld(shape, clipping_doubt) : shape);
  }
  checks.push_back(sync_check(bits, burst.self_test, signal.frame.clear));
  if (mirrored) {
    checks.back().withhold("every bit is inverted, by the beacon or by the radio; see --swap-iq");
  }
  checks.push_back(coding_check(burst.decoded, signal.frame.clear));
  if (bits.size() < due && !signal.burst_s) {
    checks.back().withhold(cut_doubt);
  }
  burst.plots = {.phase = signal.phase, .spectrum = spectrum.curve_db(), .noise = spectrum.noise_db()};
  if (signal.edges) {
    burst.plots.rising = signal.edges->rising;
    burst.plots.falling = signal.edges->falling;
  }
  return burst;
}

CheckedBurst check_audio(const biphase::SoftFrame& soft, const beacon::ReceivedFrame& received,
                         const Estimate& bit_rate_hz, const Circumstances& circumstances) {
  constexpr std::string_view audio_doubt = "FM audio does not show this";
  const beacon::Bits heard = beacon::hard_bits(soft);
  CheckedBurst burst{.decoded = decode_sent(heard, received.self_test), .self_test = received.self_test};
  const Check coding = coding_check(burst.decoded, false);
  if (!burst.decoded.valid()) {
    burst.decoded = beacon::read_message(received.frame.message());
  }
  const BiphaseLimits limits(burst.decoded.identity, due_bits(heard, received.self_test));
  Check frequency = frequency_check({}, 0.0, 0.0, {});
  frequency.low = frequency.high = std::nullopt;
  Check stability = stability_check({}, 2e-9, {});
  stability.measured.reset();

  std::vector<Check>& checks = burst.checks;
  checks = all_withheld({frequency, stability}, audio_doubt);
  append_checks(checks, all_withheld(limits.lengths(), audio_doubt));
  checks.push_back(
      limits.bit_rate().judge(bit_rate_hz, bit_rate_hz.value * circumstances.clock_error(), clock_doubt));
  for (const auto& shape : {BiphaseLimits::deviations(), limits.edges(), BiphaseLimits::mask()}) {
    append_checks(checks, all_withheld(shape, audio_doubt));
  }
  append_checks(checks, {sync_check(heard, received.self_test, false), coding});
  return burst;
}

}  // namespace sarlut::beacon_check
