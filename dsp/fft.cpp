#include "dsp/fft.hpp"

#include <fftw3.h>

#include <bit>
#include <map>
#include <mutex>
#include <utility>

#include "dsp/aligned.hpp"

namespace sarlut::dsp {
namespace {

constexpr std::size_t smallest_fast_size = 64;

fftwf_complex* as_fftw(const Sample* samples) {
  // An out-of-place complex plan leaves its input alone, although FFTW does not declare it const.
  return reinterpret_cast<fftwf_complex*>(const_cast<Sample*>(samples));
}

fftwf_plan shared_plan(std::size_t size, int sign) {
  static std::mutex mutex;
  // Never destroyed: a worker thread may still hold a plan when the program ends.
  static auto* const plans = [] {
    fftwf_make_planner_thread_safe();  // liquid-dsp plans too, outside this mutex.
    return new std::map<std::pair<std::size_t, int>, fftwf_plan>;
  }();

  const std::scoped_lock lock(mutex);
  fftwf_plan& plan = (*plans)[{size, sign}];
  if (plan == nullptr) {
    const AlignedVector<Sample> input(size);
    const AlignedVector<Sample> output(size);
    plan = fftwf_plan_dft_1d(static_cast<int>(size), as_fftw(input.data()), as_fftw(output.data()), sign,
                             FFTW_ESTIMATE);
  }
  return plan;
}

std::size_t fast_size_after(std::size_t size) { return size + std::bit_floor(size) / 4; }

}  // namespace

Fft::Fft(std::size_t size, Direction direction)
    : size_(size), plan_(shared_plan(size, direction == Direction::forward ? FFTW_FORWARD : FFTW_BACKWARD)) {}

void Fft::run(const Sample* input, Sample* output) const {
  fftwf_execute_dft(plan_, as_fftw(input), as_fftw(output));
}

std::size_t nearest_fast_size(double wanted) {
  std::size_t size = smallest_fast_size;
  while (static_cast<double>(size + fast_size_after(size)) < 2.0 * wanted) {
    size = fast_size_after(size);
  }
  return size;
}

std::size_t next_fast_size(std::size_t count) {
  std::size_t size = smallest_fast_size;
  while (size < count) {
    size = fast_size_after(size);
  }
  return size;
}

}  // namespace sarlut::dsp
