#include "dsp/core/fft.hpp"

#include <fftw3.h>

#include <bit>
#include <map>
#include <mutex>
#include <tuple>

#include "dsp/core/aligned.hpp"

namespace sarlut::dsp {
namespace {

constexpr std::size_t smallest_fast_size = 64;

std::mutex planner_mutex;
unsigned planner_rigor = FFTW_ESTIMATE;

fftwf_complex* as_fftw(const Sample* samples) {
  // An out-of-place complex plan leaves its input alone, although FFTW does not declare it const.
  return reinterpret_cast<fftwf_complex*>(const_cast<Sample*>(samples));
}

fftwf_plan shared_plan(std::size_t size, int sign, std::size_t columns) {
  // Never destroyed: a worker thread may still hold a plan when the program ends.
  static auto* const plans = [] {
    fftwf_make_planner_thread_safe();  // liquid-dsp plans too, outside our mutex.
    return new std::map<std::tuple<std::size_t, int, std::size_t>, fftwf_plan>;
  }();

  const std::scoped_lock lock(planner_mutex);
  fftwf_plan& plan = (*plans)[{size, sign, columns}];
  if (plan == nullptr) {
    const AlignedVector<Sample> input(size * columns);
    const AlignedVector<Sample> output(size * columns);
    const auto length = static_cast<int>(size);
    const auto count = static_cast<int>(columns);
    plan = fftwf_plan_many_dft(1, &length, count, as_fftw(input.data()), nullptr, count, 1,
                               as_fftw(output.data()), nullptr, count, 1, sign, planner_rigor);
  }
  return plan;
}

std::size_t fast_size_after(std::size_t size) { return size + std::bit_floor(size) / 4; }

}  // namespace

Fft::Fft(std::size_t size, Direction direction, std::size_t columns)
    : size_(size),
      plan_(shared_plan(size, direction == Direction::forward ? FFTW_FORWARD : FFTW_BACKWARD, columns)) {}

void Fft::run(const Sample* input, Sample* output) const {
  fftwf_execute_dft(plan_, as_fftw(input), as_fftw(output));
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
