#include "dsp/signal_check/biphase_frame.hpp"

#include <cmath>

#include "dsp/biphase/format.hpp"
#include "dsp/core/oscillator.hpp"

namespace sarlut::dsp::signal_check {
namespace {

constexpr double longest_lead_s = 0.45;
constexpr double longest_rest_s = 0.85;

/// The time at which the power has gone, in the direction of `reach_s`.
std::optional<double> end_of_power(const Baseband& signal, double onset_s, double reach_s) {
  constexpr double piece_s = 0.5e-3;
  const auto power_at = [&](double time_s) {
    double sum = 0.0;
    for (int piece = -4; piece < 4; ++piece) {
      sum += std::norm(signal.mean(time_s + piece * piece_s, time_s + (piece + 1) * piece_s));
    }
    return sum;
  };
  const double level = power_at(onset_s);
  for (int step = 0; step * piece_s < std::abs(reach_s); ++step) {
    if (const double time_s = onset_s + std::copysign(step * piece_s, reach_s);
        power_at(time_s) < 0.3 * level) {
      return time_s;
    }
  }
  return std::nullopt;
}

/// The phase that a steady drift of frequency adds, counted from a time at which the frequency is known.
struct Sweep {
  double from_s = 0.0;
  double hz_per_s = 0.0;

  double operator()(double time_s) const { return 0.5 * two_pi * hz_per_s * std::pow(time_s - from_s, 2); }
};

/// The drift that keeps most of the carrier in phase within each 80 ms, up to 1,000 Hz a second.
Sweep find_sweep(const Baseband& signal, double onset_s, double on_s, double off_s) {
  constexpr double piece_s = biphase::nominal_bit_s;
  constexpr std::size_t pieces_a_block = 32;
  std::vector<std::complex<double>> pieces(static_cast<std::size_t>((off_s - on_s) / piece_s));
  for (std::size_t piece = 0; piece < pieces.size(); ++piece) {
    pieces[piece] = signal.mean(on_s + piece * piece_s, on_s + (piece + 1) * piece_s);
  }
  Sweep best;
  double best_power = 0.0;
  for (int step = -250; step <= 250; ++step) {
    const Sweep trial{onset_s, 4.0 * step};
    std::vector<std::complex<double>> blocks(pieces.size() / pieces_a_block + 1);
    for (std::size_t piece = 0; piece < pieces.size(); ++piece) {
      blocks[piece / pieces_a_block] +=
          pieces[piece] * std::polar(1.0, -trial(on_s + (piece + 0.5) * piece_s));
    }
    double power = 0.0;
    for (const std::complex<double> block : blocks) {
      power += std::norm(block);
    }
    if (power > best_power) {
      best_power = power;
      best = trial;
    }
  }
  return best;
}

/// The phase of what is left of the carrier. It is good enough to read bits by, but asymmetry shifts it.
class RoughPhase {
 public:
  RoughPhase(const Baseband& signal, double on_s, double off_s) : start_s_(on_s) {
    constexpr double reach_s = 0.015;
    for (int step = 0; step * step_s < off_s - on_s + 2 * step_s; ++step) {
      const double time_s = on_s + step * step_s;
      const double phase_rad = std::arg(signal.mean(time_s - reach_s, time_s + reach_s));
      const double before_rad = phases_rad_.empty() ? phase_rad : phases_rad_.back();
      phases_rad_.push_back(before_rad + std::remainder(phase_rad - before_rad, two_pi));
    }
  }

  double operator()(double time_s) const {
    const double place = std::clamp((time_s - start_s_) / step_s, 0.0, phases_rad_.size() - 1.001);
    const auto below = static_cast<std::size_t>(place);
    return std::lerp(phases_rad_[below], phases_rad_[below + 1], place - below);
  }

 private:
  static constexpr double step_s = 2e-3;
  double start_s_;
  std::vector<double> phases_rad_;
};

double bit_value(const Baseband& signal, double start_s, double bit_s) {
  const double middle_s = start_s + bit_s / 2;
  return (signal.mean(start_s, middle_s) - signal.mean(middle_s, start_s + bit_s)).imag();
}

struct RoughClock {
  double start_s = 0.0;  ///< Of some bit near the middle of the message.
  double bit_s = 0.0;
  double level = 0.0;  ///< The mean size of the bits' values.
};

RoughClock search_clock(const Baseband& signal, double off_s) {
  constexpr int reach_bits = 50;
  constexpr int phases = 12;
  RoughClock best;
  for (int step = -200; step <= 200; ++step) {
    const double bit_s = biphase::nominal_bit_s * std::exp(step * 1e-3);
    for (int phase = 0; phase < phases; ++phase) {
      RoughClock trial{off_s - (reach_bits + 3.0 + 1.0 * phase / phases) * bit_s, bit_s};
      for (int bit = -reach_bits; bit < reach_bits; ++bit) {
        trial.level += std::abs(bit_value(signal, trial.start_s + bit * bit_s, bit_s)) / (2 * reach_bits);
      }
      best = trial.level > best.level ? trial : best;
    }
  }
  return best;
}

/// Fills in the bits, and returns whether they stand out from the noise.
bool read_bits(const Baseband& signal, const RoughClock& clock, BiphaseFrame& frame) {
  constexpr int least_bits = 100;
  const auto value = [&](int bit) {
    return bit_value(signal, clock.start_s + bit * clock.bit_s, clock.bit_s) / clock.level;
  };
  const auto last_bit = [&](int direction) {
    int bit = 0;
    while (std::abs(bit) < 400 &&
           std::max(std::abs(value(bit + direction)), std::abs(value(bit + 2 * direction))) > 0.5) {
      bit += direction;
    }
    return bit;
  };
  const int first = last_bit(-1);
  const int last = last_bit(1);
  double weakest = 1.0;
  double squares = 0.0;
  for (int bit = first; bit <= last; ++bit) {
    frame.bits.push_back(value(bit) > 0.0 ? 1 : 0);
    weakest = std::min(weakest, std::abs(value(bit)));
    squares += std::pow(std::abs(value(bit)) - 1.0, 2);
  }
  const double scatter = std::sqrt(squares / static_cast<double>(frame.bits.size()));
  frame.first_bit_s = clock.start_s + first * clock.bit_s;
  frame.bit_s = clock.bit_s;
  frame.clear = weakest > 0.4 && scatter < 0.2;
  return last - first >= least_bits && scatter < 0.3;
}

/// The part of a half-bit that no edge reaches.
std::pair<double, double> plateau_of(const BiphaseFrame& frame, std::size_t half) {
  const double guard_s = 0.15 * frame.bit_s;
  const double lead_s = frame.is_advanced(half) ? frame.rising_lead_s : -frame.rising_lead_s;
  const bool starts = half == 0 || frame.has_edge(half);
  const bool ends = half + 1 == frame.halves() || frame.has_edge(half + 1);
  return {frame.start_s(half) + (starts ? guard_s - lead_s : 0.0),
          frame.start_s(half + 1) - (ends ? guard_s - lead_s : 0.0)};
}

/// The mean of the quadrature part about an edge tells how far the edge is from the clock's.
void refine_clock(const Baseband& signal, BiphaseFrame& frame) {
  double centre = 0.0;
  double swing = 0.0;
  for (std::size_t half = 0; half < frame.halves(); ++half) {
    const auto [from_s, until_s] = plateau_of(frame, half);
    const double level = signal.mean(from_s, until_s).imag() / static_cast<double>(frame.halves());
    centre += level;
    swing += frame.is_advanced(half) ? level : -level;
  }
  const double reach_s = 0.2 * frame.bit_s;
  std::vector<Observation> edges;
  for (std::size_t half = 0; half < frame.halves(); ++half) {
    if (frame.has_edge(half)) {
      const double direction = frame.is_advanced(half) ? 1.0 : -1.0;
      const double time_s = frame.start_s(half) - direction * frame.rising_lead_s;
      const double level = signal.mean(time_s - reach_s, time_s + reach_s).imag();
      edges.push_back({{1.0, 0.5 * half, -direction}, direction * (centre - level) / swing * reach_s});
    }
  }
  const LinearFit fit = fit_linear(edges);
  frame.first_bit_s += fit.coefficients[0];
  frame.bit_s += fit.coefficients[1];
  frame.bit_sigma_s = fit.sigmas[1];
  frame.rising_lead_s =
      std::clamp(frame.rising_lead_s + fit.coefficients[2], -0.08 * frame.bit_s, 0.08 * frame.bit_s);
}

}  // namespace

std::optional<BiphaseFrame> read_biphase_frame(const Baseband& signal, double onset_s) {
  constexpr double settling_s = 0.01;
  const auto on_s = end_of_power(signal, onset_s, -longest_lead_s);
  const auto off_s = end_of_power(signal, onset_s, longest_rest_s);
  if (!on_s || !off_s || *off_s - *on_s < 0.25) {
    return std::nullopt;
  }
  const Sweep sweep = find_sweep(signal, onset_s, *on_s, *off_s);
  const RoughPhase wander(signal.without_phase(sweep), *on_s, *off_s);
  const auto rough = [&](double time_s) { return sweep(time_s) + wander(time_s); };
  const Baseband tracked = signal.without_phase(rough);
  BiphaseFrame frame{*on_s, *off_s};
  if (!read_bits(tracked, search_clock(tracked, *off_s), frame) ||
      frame.first_bit_s < *on_s + 2 * settling_s) {
    return std::nullopt;
  }
  for (int round = 0; round < 3; ++round) {
    refine_clock(tracked, frame);
  }
  const auto add_phase = [&](double from_s, double until_s, int modulation) {
    const double time_s = (from_s + until_s) / 2;
    frame.phases.push_back(
        {time_s, rough(time_s) + std::arg(tracked.mean(from_s, until_s)), until_s - from_s, modulation});
  };
  const double piece_s = biphase::nominal_bit_s / 2;
  for (int piece = 0; *on_s + settling_s + (piece + 1.5) * piece_s < frame.first_bit_s; ++piece) {
    add_phase(*on_s + settling_s + piece * piece_s, *on_s + settling_s + (piece + 1) * piece_s, 0);
  }
  for (std::size_t half = 0; half < frame.halves(); ++half) {
    const auto [from_s, until_s] = plateau_of(frame, half);
    add_phase(from_s, until_s, frame.is_advanced(half) ? 1 : -1);
  }
  return frame;
}

}  // namespace sarlut::dsp::signal_check
