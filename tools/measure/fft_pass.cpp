#include "tools/measure/fft_pass.hpp"

#include <fftw3.h>

#include <algorithm>
#include <array>
#include <ctime>

#include "dsp/aligned.hpp"
#include "tools/simulate/noise.hpp"

namespace sarlut::measure {

double cpu_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

double fft_pass_seconds_per_sample() {
  constexpr int points = 16'384;
  constexpr int transforms = 200;
  static dsp::AlignedVector<dsp::Sample> input(points);
  static dsp::AlignedVector<dsp::Sample> output(points);
  static auto* const plan = [] {
    fftwf_make_planner_thread_safe();
    auto* measured =
        fftwf_plan_dft_1d(points, reinterpret_cast<fftwf_complex*>(input.data()),
                          reinterpret_cast<fftwf_complex*>(output.data()), FFTW_FORWARD, FFTW_MEASURE);
    // Or the receiver's own plans would gain from the measurement.
    fftwf_forget_wisdom();
    simulate::fill_noise(input, 0, 1);
    return measured;
  }();

  std::array<double, 9> seconds{};
  for (double& taken : seconds) {
    const double start = cpu_seconds();
    for (int transform = 0; transform < transforms; ++transform) {
      fftwf_execute(plan);
    }
    taken = cpu_seconds() - start;
  }
  std::ranges::sort(seconds);
  return seconds[seconds.size() / 2] / (transforms * points);
}

}  // namespace sarlut::measure
