#include "tools/measure/fft_pass.hpp"

#include <fftw3.h>

#include <algorithm>
#include <array>
#include <ctime>

#include "calibration/base/statistics.hpp"
#include "dsp/core/aligned.hpp"
#include "tools/simulate/signals/noise.hpp"

namespace sarlut::measure {

double cpu_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

namespace {

constexpr int pass_points = 16'384;

double time_plan(fftwf_plan plan) {
  constexpr int transforms = 200;
  std::array<double, 9> seconds{};
  for (double& taken : seconds) {
    const double start = cpu_seconds();
    for (int transform = 0; transform < transforms; ++transform) {
      fftwf_execute(plan);
    }
    taken = cpu_seconds() - start;
  }
  return median(seconds) / (transforms * pass_points);
}

/// On a noisy machine the planner may settle on a slow plan, which would flatter every cost.
fftwf_plan fastest_plan() {
  static dsp::AlignedVector<dsp::Sample> input(pass_points);
  static dsp::AlignedVector<dsp::Sample> output(pass_points);
  fftwf_make_planner_thread_safe();
  fftwf_plan best = nullptr;
  for (int attempt = 0; attempt < 4; ++attempt) {
    fftwf_plan plan =
        fftwf_plan_dft_1d(pass_points, reinterpret_cast<fftwf_complex*>(input.data()),
                          reinterpret_cast<fftwf_complex*>(output.data()), FFTW_FORWARD, FFTW_MEASURE);
    // Or the next attempt, and the receiver's own plans, would take it over.
    fftwf_forget_wisdom();
    simulate::fill_noise(input, 0, 1);
    if (best == nullptr || time_plan(plan) < time_plan(best)) {
      std::swap(best, plan);
    }
    fftwf_destroy_plan(plan);
  }
  return best;
}

}  // namespace

double fft_pass_seconds_per_sample() {
  static auto* const plan = fastest_plan();
  return time_plan(plan);
}

}  // namespace sarlut::measure
