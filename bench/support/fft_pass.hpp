#pragma once

#include <benchmark/benchmark.h>

#include "tools/measure/fft_pass.hpp"

namespace sarlut::bench {

/// Runs `work` as the benchmark's loop, and reports its CPU time in FFT passes over `samples` samples.
template <typename Work>
void run_in_fft_passes(benchmark::State& state, double samples, Work work) {
  const double unit_before = measure::fft_pass_seconds_per_sample();
  const double start = measure::cpu_seconds();
  for ([[maybe_unused]] auto iteration : state) {
    work();
  }
  const double seconds = (measure::cpu_seconds() - start) / static_cast<double>(state.iterations());
  const double unit = (unit_before + measure::fft_pass_seconds_per_sample()) / 2.0;
  state.counters["fft_passes"] = seconds / (samples * unit);
}

}  // namespace sarlut::bench
