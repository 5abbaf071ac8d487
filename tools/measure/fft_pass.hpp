#pragma once

namespace sarlut::measure {

/// The CPU time of this process so far, over all its threads.
[[nodiscard]] double cpu_seconds();

/// The unit of cost, measured now: the CPU time for each sample of 16,384-point complex single-precision
/// FFTW transforms, planned with FFTW_MEASURE, in cache. It takes about 50 ms, and the first call longer.
[[nodiscard]] double fft_pass_seconds_per_sample();

}  // namespace sarlut::measure
