#include "dsp/biphase/burst_fit.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "dsp/biphase/burst_model.hpp"
#include "dsp/core/kernels.hpp"
#include "dsp/core/vectorized.hpp"

namespace sarlut::dsp::biphase {
namespace {

constexpr std::size_t fit_stride = 32;
// The standard's rise time, 150 +- 100 us to 90 %, as a prior on the whole ramp.
constexpr double usual_ramp_s = 190e-6;
constexpr double ramp_sigma_s = 100e-6;
constexpr double least_ramp_s = 20e-6;
constexpr double greatest_ramp_s = 600e-6;

/// The real part of the sum of `left * conj(right)`, for each run of so many samples.
void real_dots(const Sample* left, const Sample* right, std::size_t run_length, std::span<float> sums) {
  kernels::run_dots(reinterpret_cast<const float*>(left), reinterpret_cast<const float*>(right),
                    2 * run_length, sums);
}

SARLUT_VECTORIZED void subtract_samples(std::span<Sample> samples, const Sample* taken) {
  auto* parts = reinterpret_cast<float*>(samples.data());
  std::transform(parts, parts + 2 * samples.size(), reinterpret_cast<const float*>(taken), parts,
                 std::minus{});
}

SARLUT_VECTORIZED void multiply_by_conjugates(const Sample* left, const Sample* right,
                                              std::span<Sample> products) {
  const auto* first = reinterpret_cast<const float*>(left);
  const auto* second = reinterpret_cast<const float*>(right);
  auto* parts = reinterpret_cast<float*>(products.data());
  for (std::size_t n = 0; n < 2 * products.size(); n += 2) {
    parts[n] = first[n] * second[n] + first[n + 1] * second[n + 1];
    parts[n + 1] = first[n + 1] * second[n] - first[n] * second[n + 1];
  }
}

/// The normal equation of one parameter.
struct Normal {
  double gradient = 0.0;
  double information = 0.0;
};

/// Works on the part of a snippet that holds the burst, in whole runs of `fit_stride` samples.
class Fitter {
 public:
  Fitter(const Snippet& snippet, const Demodulation& start, std::span<const std::uint8_t> bits)
      : snippet_(snippet),
        bits_(bits),
        modulation_{start.clock, start.inverted ? -nominal_deviation_rad : nominal_deviation_rad,
                    usual_ramp_s * snippet.rate_hz},
        carrier_{start.clock.at(sync_bits), start.carrier.from(start.clock.at(sync_bits))},
        level_(snippet.samples.size()),
        model_(level_.size()),
        residual_(level_.size()),
        slope_(level_.size()) {
    mix(snippet_.samples, carrier_.undoing(0.0), level_.data());
    render(bits_, modulation_, model_);
    const double end = modulation_.clock.at(static_cast<double>(bits.size()));
    end_run_ =
        static_cast<std::size_t>(std::clamp(end, 0.0, static_cast<double>(level_.size()))) / fit_stride;
    first_run_ =
        std::min(static_cast<std::size_t>(std::max(modulation_.clock.start, 0.0)) / fit_stride, end_run_);
    find_keying(end);
  }

  BurstFit run() {
    fit_carrier();
    if (!(estimate_.amplitude > 0.0)) {
      return {{}, {.first_frame = snippet_.first_frame}};
    }
    constexpr int most_rounds = 6;
    for (int round = 0; round < most_rounds; ++round) {
      const double change_in_sigmas = fit_modulation(round);
      render(bits_, modulation_, model_);
      if (change_in_sigmas < 0.25) {
        break;
      }
    }
    fit_carrier();
    return {measure(), rebuild()};
  }

 private:
  [[nodiscard]] std::size_t first_sample() const { return first_run_ * fit_stride; }
  [[nodiscard]] std::size_t fitted_samples() const { return (end_run_ - first_run_) * fit_stride; }

  /// The sample, from `from` towards `limit`, up to which the model fits better than silence does.
  [[nodiscard]] std::ptrdiff_t extent(double from, double limit, float amplitude) const {
    const auto inside = [this](double index) {
      return std::clamp<std::ptrdiff_t>(std::lround(index), 0, std::ssize(level_) - 1);
    };
    const std::ptrdiff_t step = limit > from ? 1 : -1;
    const std::ptrdiff_t last = inside(limit);
    std::ptrdiff_t best = inside(from);
    float gain = 0.0F;
    float best_gain = 0.0F;
    for (std::ptrdiff_t index = best; index != last; index += step) {
      gain += (level_[index] * std::conj(model_[index])).real() - amplitude / 2.0F;
      if (gain > best_gain) {
        best_gain = gain;
        best = index;
      }
    }
    return best;
  }

  /// A recording may start part-way through the carrier, and real transmitters run on after the last bit.
  void find_keying(double end) {
    float amplitude = 0.0F;
    real_dots(level_.data() + first_sample(), model_.data() + first_sample(), fitted_samples(),
              {&amplitude, 1});
    amplitude /= static_cast<float>(std::max<std::size_t>(fitted_samples(), 1));
    const double start = modulation_.clock.start;
    keyed_from_ = extent(start, start - (carrier_s + 0.01) * snippet_.rate_hz, amplitude);
    keyed_to_ = extent(end - 2.0, end + 0.01 * snippet_.rate_hz, amplitude);
    first_run_ = std::min(static_cast<std::size_t>(keyed_from_) / fit_stride + 1, first_run_);
  }

  /// For each run, the samples times the conjugate of the model.
  [[nodiscard]] Phasors correlate() {
    const auto products = std::span(residual_).subspan(first_sample(), fitted_samples());
    const Sample* model = model_.data() + first_sample();
    multiply_by_conjugates(level_.data() + first_sample(), model, products);
    Phasors phasors = sum_runs(products, fit_stride);
    phasors.first += static_cast<double>(first_sample());
    real_dots(model, model, fit_stride, phasors.weights);
    return phasors;
  }

  void fit_carrier() {
    Phasors phasors = correlate();
    CarrierTrack rest{.reference = carrier_.reference};
    estimate_ = refine(rest, phasors);
    carrier_.add(rest.phase);
    mix(level_, rest.undoing(0.0), level_.data());
    mix(phasors.values, rest.undoing(phasors.first, phasors.stride), phasors.values.data());
    follow_gain(phasors);
  }

  /// Real oscillators wander. The rebuilt burst follows the complex gain where it moves more than noise would
  /// (a Wiener estimate), and the stated errors count all such movement as noise.
  void follow_gain(const Phasors& phasors) {
    constexpr std::ptrdiff_t reach = 7;
    const auto amplitude = static_cast<float>(estimate_.amplitude);
    std::vector<Sample> errors;
    double scatter = 0.0;
    double jitter = 0.0;
    for (std::size_t run = 0; run < phasors.values.size(); ++run) {
      errors.push_back(phasors.values[run] / phasors.weights[run] - amplitude);
      scatter += std::norm(errors[run]) * phasors.weights[run];
      jitter += run > 0 ? std::norm(errors[run] - errors[run - 1]) / 2.0 : 0.0;
    }
    const auto runs = static_cast<double>(std::max<std::size_t>(errors.size(), 3));
    noise_variance_ = std::max(scatter / (runs - 2.0), 1e-10 * amplitude * amplitude);

    gains_ = smooth(errors, reach);
    const double wander = std::transform_reduce(gains_.begin(), gains_.end(), 1e-30, std::plus{},
                                                [](Sample error) { return std::norm(error); });
    const double from_noise = jitter * 2.0 / (3.0 * (reach + 1));
    const auto share = static_cast<float>(std::max(1.0 - 1.5 * from_noise / wander, 0.0));
    for (Sample& gain : gains_) {
      gain = amplitude + share * gain;
    }
  }

  /// The model's derivative along one parameter, for each run, against the residual.
  std::vector<Normal> probe(const Modulation& moved, double change) {
    render(bits_, moved, slope_);
    const auto data_run = static_cast<std::size_t>(std::max(modulation_.clock.start / fit_stride - 1.0, 0.0));
    const std::size_t first = std::clamp(data_run, first_run_, end_run_) * fit_stride;
    const auto slope = std::span(slope_).subspan(first, end_run_ * fit_stride - first);
    subtract_samples(slope, model_.data() + first);
    std::vector<float> gradients(slope.size() / fit_stride);
    std::vector<float> energies(gradients.size());
    real_dots(slope.data(), residual_.data() + first, fit_stride, gradients);
    real_dots(slope.data(), slope.data(), fit_stride, energies);
    std::vector<Normal> normals(gradients.size());
    std::ranges::transform(gradients, energies, normals.begin(),
                           [scale = 1 / change](float gradient, float energy) {
                             return Normal{gradient * scale, energy * scale * scale};
                           });
    return normals;
  }

  Normal probe_whole(const Modulation& moved, double change) {
    Normal sum;
    for (const Normal& normal : probe(moved, change)) {
      sum = {sum.gradient + normal.gradient, sum.information + normal.information};
    }
    return sum;
  }

  /// Weighted least squares for a line through the runs' timing errors. Returns how far the bits moved.
  double fit_clock(double relative_variance, BitClock& clock) {
    constexpr double change = 0.02;
    Modulation later = modulation_;
    later.clock.start += change;
    const std::vector<Normal> normals = probe(later, change);
    const double mark = clock.at(sync_bits);
    std::array<double, 3> moments{1e-9, 0.0, 1e-9};
    std::array<double, 2> gradients{};
    for (std::size_t index = 0; index < normals.size(); ++index) {
      const double middle = (static_cast<double>(end_run_ - normals.size() + index) + 0.5) * fit_stride;
      const double bits = (middle - mark) / clock.period;
      const Normal& normal = normals[index];
      moments = {moments[0] + normal.information, moments[1] + normal.information * bits,
                 moments[2] + normal.information * bits * bits};
      gradients = {gradients[0] + normal.gradient, gradients[1] + normal.gradient * bits};
    }
    const double determinant = moments[0] * moments[2] - moments[1] * moments[1];
    const double shift =
        std::clamp((moments[2] * gradients[0] - moments[1] * gradients[1]) / determinant, -1.0, 1.0);
    const double stretch =
        std::clamp((moments[0] * gradients[1] - moments[1] * gradients[0]) / determinant, -0.02, 0.02);
    clock = {clock.start + shift - stretch * sync_bits, clock.period + stretch};
    mark_variance_ = relative_variance * moments[2] / determinant;
    return std::max(std::abs(shift), std::abs(shift + stretch * (short_bits - sync_bits)) / 2.0);
  }

  /// One Gauss-Newton step. Timing, deviation and ramp are nearly orthogonal, so each is solved alone.
  double fit_modulation(int round) {
    std::vector<Sample> inverse_gains;
    for (const Sample gain : gains_) {
      inverse_gains.push_back(std::conj(gain) /
                              static_cast<float>(estimate_.amplitude * std::sqrt(std::norm(gain)) + 1e-30));
    }
    const auto fitted = std::span(residual_).subspan(first_sample(), fitted_samples());
    std::copy_n(&level_[first_sample()], fitted.size(), fitted.begin());
    apply_gains(fitted, inverse_gains, fit_stride);
    subtract_samples(fitted, model_.data() + first_sample());

    const double relative_variance = noise_variance_ / (2.0 * estimate_.amplitude * estimate_.amplitude);
    Modulation next = modulation_;
    const double shift = fit_clock(relative_variance, next.clock);
    if (round < 2) {
      Modulation wider = modulation_;
      wider.deviation_rad += 0.01;
      const Normal normal = probe_whole(wider, 0.01);
      next.deviation_rad += std::clamp(normal.gradient / (normal.information + 1e-9), -0.25, 0.25);
    }
    if (round < 4) {
      Modulation slower = modulation_;
      slower.ramp += 0.1;
      const Normal normal = probe_whole(slower, 0.1);
      const double rate_hz = snippet_.rate_hz;
      const double prior = relative_variance / std::pow(ramp_sigma_s * rate_hz, 2);
      const double step =
          (normal.gradient + prior * (usual_ramp_s * rate_hz - next.ramp)) / (normal.information + prior);
      next.ramp = std::clamp(next.ramp + std::clamp(step, -1.5, 1.5), least_ramp_s * rate_hz,
                             greatest_ramp_s * rate_hz);
    }
    modulation_ = next;
    return round == 0 ? INFINITY : shift / std::sqrt(mark_variance_);
  }

  [[nodiscard]] Measurement measure() const {
    const double rate_hz = snippet_.rate_hz;
    const double mark = modulation_.clock.at(sync_bits);
    const Sweep sweep = carrier_.from(mark);
    return {.time_s = snippet_.start_s + mark / rate_hz,
            .frequency_hz = snippet_.center_hz + sweep.step * rate_hz,
            .frequency_rate_hz_per_s = sweep.curvature * rate_hz * rate_hz,
            .time_sigma_s = std::sqrt(mark_variance_) / rate_hz,
            .frequency_sigma_hz = std::sqrt(estimate_.step_variance * noise_variance_) * rate_hz,
            .frequency_rate_sigma_hz_per_s =
                std::sqrt(estimate_.curvature_variance * noise_variance_) * rate_hz * rate_hz,
            .power = estimate_.amplitude * estimate_.amplitude,
            .residual_density = noise_variance_ / rate_hz};
  }

  Snippet rebuild() {
    std::vector<Sample> gains(first_run_, gains_.front());
    gains.insert(gains.end(), gains_.begin(), gains_.end());
    apply_gains(model_, gains, fit_stride);
    mix(model_, carrier_.from(0.0), model_.data());
    std::fill(model_.begin(), model_.begin() + keyed_from_, Sample{});
    std::fill(model_.begin() + keyed_to_ + 1, model_.end(), Sample{});
    return {std::move(model_),  snippet_.rate_hz,     snippet_.start_s,
            snippet_.center_hz, snippet_.first_frame, snippet_.center_bin};
  }

  const Snippet& snippet_;
  std::span<const std::uint8_t> bits_;
  Modulation modulation_;
  CarrierTrack carrier_;
  std::vector<Sample> level_;  ///< The snippet with `carrier_` undone.
  std::vector<Sample> model_;
  std::vector<Sample> residual_;
  std::vector<Sample> slope_;
  std::vector<Sample> gains_;  ///< For each fitted run.
  std::size_t first_run_ = 0;
  std::size_t end_run_ = 0;
  std::ptrdiff_t keyed_from_ = 0;
  std::ptrdiff_t keyed_to_ = 0;
  CarrierEstimate estimate_;
  double noise_variance_ = 0.0;  ///< Of one sample.
  double mark_variance_ = 0.0;   ///< Of the time of the end of bit 24.
};

}  // namespace

BurstFit fit_burst(const Snippet& snippet, const Demodulation& start, std::span<const std::uint8_t> bits) {
  return Fitter(snippet, start, bits).run();
}

}  // namespace sarlut::dsp::biphase
