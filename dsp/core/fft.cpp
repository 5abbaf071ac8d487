#include "dsp/core/fft.hpp"

#include <fftw3.h>

#include <bit>
#include <map>
#include <mutex>

#include "dsp/core/aligned.hpp"
#include "dsp/core/fft_kernels.hpp"

namespace sarlut::dsp {
namespace {

constexpr std::size_t smallest_fast_size = 64;

std::mutex planner_mutex;
unsigned planner_rigor = FFTW_ESTIMATE;

fftwf_complex* as_fftw(const Sample* samples) {
  // An out-of-place complex plan leaves its input alone, although FFTW does not declare it const.
  return reinterpret_cast<fftwf_complex*>(const_cast<Sample*>(samples));
}

fftwf_plan shared_plan(std::size_t size, int sign) {
  // Never destroyed: a worker thread may still hold a plan when the program ends.
  static auto* const plans = [] {
    fftwf_make_planner_thread_safe();  // liquid-dsp plans too, outside our mutex.
    return new std::map<std::pair<std::size_t, int>, fftwf_plan>;
  }();

  const std::scoped_lock lock(planner_mutex);
  fftwf_plan& plan = (*plans)[{size, sign}];
  if (plan == nullptr) {
    const AlignedVector<Sample> input(size);
    const AlignedVector<Sample> output(size);
    plan = fftwf_plan_dft_1d(static_cast<int>(size), as_fftw(input.data()), as_fftw(output.data()), sign,
                             planner_rigor);
  }
  return plan;
}

/// Null where FFTW is to do the work.
const VectorFft* shared_vector_fft(std::size_t size) {
  static auto* const transforms = new std::map<std::size_t, VectorFft>;
  const std::scoped_lock lock(planner_mutex);
  if (!VectorFft::takes(size) || !VectorFft::is_fast_here()) {
    return nullptr;
  }
  return &transforms->try_emplace(size, size).first->second;
}

std::size_t fast_size_after(std::size_t size) { return size + std::bit_floor(size) / 4; }

}  // namespace

Fft::Fft(std::size_t size, Direction direction)
    : size_(size),
      inverse_(direction == Direction::inverse),
      vector_fft_(shared_vector_fft(size)),
      plan_(vector_fft_ != nullptr ? nullptr : shared_plan(size, inverse_ ? FFTW_BACKWARD : FFTW_FORWARD)) {}

void Fft::run(const Sample* input, Sample* output) const {
  if (vector_fft_ != nullptr) {
    vector_fft_->run(input, output, inverse_);
  } else {
    fftwf_execute_dft(plan_, as_fftw(input), as_fftw(output));
  }
}

bool measure_plans(const std::string& wisdom) {
  const std::scoped_lock lock(planner_mutex);
  planner_rigor = FFTW_MEASURE;
  return wisdom.empty() || fftwf_import_wisdom_from_string(wisdom.c_str()) != 0;
}

std::string plan_wisdom() {
  const std::scoped_lock lock(planner_mutex);
  std::string wisdom;
  fftwf_export_wisdom([](char letter, void* text) { *static_cast<std::string*>(text) += letter; }, &wisdom);
  return wisdom;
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
