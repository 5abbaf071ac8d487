#pragma once

// Seeded trials of the acceptance policy, from the matched filter's output on. Timing and carrier are
// perfect, and every trial has a true sync pattern, so that each one reaches the test that is being measured.

#include <algorithm>
#include <cmath>
#include <complex>

#include "dsp/biphase/soft_bits.hpp"
#include "dsp/core/oscillator.hpp"
#include "pipeline/beacon/acceptance.hpp"
#include "tools/simulate/signals/noise.hpp"

namespace sarlut::test {

enum class MessageKind { location, short_user, uncoded_orbitography };

/// What follows the sync pattern, in place of the message or on top of it.
enum class Air {
  message,
  noise,
  random_bits,
  collision,       ///< Another burst's bits over a stretch, within 6 dB and 100 Hz.
  other_beacon,    ///< One bit of the serial number differs; in a sum, in every second burst.
  other_position,  ///< Likewise one bit of the second field's data.
};

enum class Path { alone, sum_of_four, same_transmission, same_beacon, same_series };

struct Trials {
  Path path = Path::alone;
  MessageKind kind = MessageKind::location;
  Air air = Air::message;
  double cn0_dbhz = 0.0;
};

struct Outcomes {
  int accepted = 0;
  int complete = 0;
  int wrong_first = 0;
  int wrong_second =
      0;  ///< Of those with a right first field. For a short message: an invented emergency code.
};

inline beacon::Frame random_frame(MessageKind kind, simulate::Random& random) {
  beacon::Frame frame =
      beacon::Frame::of_message(kind == MessageKind::location     ? "8E3301E240298056CF99F61503780B"
                                : kind == MessageKind::short_user ? "56E680400220200965525000000000"
                                                                  : "F02114D08C864983EF408000008410");
  if (kind != MessageKind::uncoded_orbitography) {
    beacon::write_bits(frame.bits, {49, 63}, random.below(1 << 15));
  }
  frame.set_parity();
  if (kind == MessageKind::uncoded_orbitography) {
    write_bits(frame.bits, beacon::second_field_bits, random.bits() & beacon::second_field_bits.mask());
  }
  return frame;
}

inline dsp::biphase::SoftFrame hear_bits(const beacon::Bits& bits, Air air, double cn0_dbhz,
                                         simulate::Random& random) {
  using namespace dsp::biphase;
  // A bit has the size 1, and its energy is the share sin^2(deviation) of the signal's.
  const double sigma = 1.0 / std::sin(nominal_deviation_rad) /
                       std::sqrt(2.0 * std::pow(10.0, cn0_dbhz / 10.0) * nominal_bit_s);
  const auto any_sign = [&] { return random.below(2) == 0 ? 1.0 : -1.0; };
  const std::size_t hit_from = sync_bits + random.below(bits.size() - sync_bits);
  const auto hit_bits = static_cast<std::size_t>(std::exp2(random.uniform(0.0, 7.0)));
  const double hit_size = std::exp2(random.uniform(-1.0, 1.0));
  const double hit_start_cycles = random.uniform(0.0, 1.0);
  const double hit_cycles_per_bit = random.uniform(-100.0, 100.0) * nominal_bit_s;

  BitReadings readings{.noise_variance = static_cast<float>(sigma * sigma)};
  for (std::size_t bit = 0; bit < long_bits; ++bit) {
    double sent = bit < bits.size() ? 2.0 * bits[bit] - 1.0 : 0.0;
    if (bit >= sync_bits && (air == Air::noise || air == Air::random_bits)) {
      sent = air == Air::noise ? 0.0 : any_sign();
    }
    std::complex<double> hit;
    if (air == Air::collision && bit >= hit_from && bit < hit_from + hit_bits) {
      hit = hit_size * any_sign() * dsp::phasor(hit_start_cycles + hit_cycles_per_bit * bit);
    }
    readings.values[bit] = static_cast<float>(sent + hit.imag() + random.normal(sigma));
    for (int reading = 0; reading < 2; ++reading) {
      readings.noise_powers[bit] += static_cast<float>(std::pow(hit.real() + random.normal(sigma), 2) / 2.0);
    }
  }
  return weigh_bits(readings);
}

/// `known` is the message that is expected, or that every second burst of a sum carries.
inline std::optional<beacon::ReceivedFrame> try_path(const Trials& trials, const beacon::Frame& known,
                                                     const beacon::Frame& sent, simulate::Random& random) {
  const auto hear = [&](const beacon::Frame& frame) {
    return hear_bits(frame.sent(false), trials.air, trials.cn0_dbhz, random);
  };
  if (trials.path == Path::alone) {
    return beacon::accept_frame(hear(sent));
  }
  if (trials.path == Path::sum_of_four) {
    dsp::biphase::SoftFrame sum;
    for (const beacon::Frame* frame : {&known, &sent, &known, &sent}) {
      beacon::add_to_sum(sum, hear(*frame));
    }
    return beacon::accept_sum(sum);
  }
  using beacon::Expectation;
  return beacon::confirm_frame(hear(sent), {.frame = known, .complete = true},
                               trials.path == Path::same_transmission ? Expectation::same_transmission
                               : trials.path == Path::same_beacon     ? Expectation::same_beacon
                                                                      : Expectation::same_series);
}

inline Outcomes run_trials(const Trials& trials, int count) {
  simulate::Random random(1);
  Outcomes outcomes;
  for (int trial = 0; trial < count; ++trial) {
    const beacon::Frame known = random_frame(trials.kind, random);
    beacon::Frame sent = known;
    if (trials.air == Air::other_beacon || trials.air == Air::other_position) {
      sent.bits[trials.air == Air::other_beacon ? 48 + random.below(15) : 118 + random.below(4)] ^= 1;
      sent.set_parity();
    }
    const auto received = try_path(trials, known, sent, random);
    if (!received) {
      continue;
    }
    const auto is_wrong = [&](beacon::BitRange range) {
      const auto differs = [&](const beacon::Frame& frame) {
        return !std::ranges::equal(slice(received->frame.bits, range), slice(frame.bits, range));
      };
      const bool absent = trials.air == Air::noise || trials.air == Air::random_bits;
      return absent || (differs(sent) && (trials.path != Path::sum_of_four || differs(known)));
    };
    ++outcomes.accepted;
    outcomes.complete += static_cast<int>(received->complete);
    if (is_wrong(beacon::first_field_bits)) {
      ++outcomes.wrong_first;
    } else if (received->complete) {
      outcomes.wrong_second +=
          static_cast<int>(sent.is_long() ? is_wrong(beacon::second_field_bits)
                                          : is_wrong({107, 107}) || is_wrong({109, 112}));
    }
  }
  return outcomes;
}

}  // namespace sarlut::test
