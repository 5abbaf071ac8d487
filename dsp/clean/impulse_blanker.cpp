#include "dsp/clean/impulse_blanker.hpp"

#include <algorithm>
#include <vector>

#include "dsp/core/kernels.hpp"

namespace sarlut::dsp {

double blank_impulses(std::span<Sample> samples) {
  constexpr std::size_t run_length = 32;
  constexpr std::size_t guard_runs = 3;
  constexpr std::size_t reference_runs = 16;
  constexpr std::size_t margin = guard_runs + reference_runs;
  static_assert(margin * run_length == blanking_reach);
  // Two equal carriers beat up to twice their mean power.
  constexpr double pulse_to_reference = 4.0;

  std::vector<float> energies(samples.size() / run_length);
  kernels::run_energies(samples.data(), run_length, energies);
  std::vector<double> totals(energies.size() + 1);
  for (std::size_t run = 0; run < energies.size(); ++run) {
    totals[run + 1] = totals[run] + energies[run];
  }

  double energy = totals.back();
  for (std::size_t run = margin; run + margin < energies.size(); ++run) {
    const double before = totals[run - guard_runs] - totals[run - margin];
    const double after = totals[run + margin + 1] - totals[run + guard_runs + 1];
    if (energies[run] > std::max(before, after) * (pulse_to_reference / reference_runs)) {
      std::ranges::fill(samples.subspan(run * run_length, run_length), Sample{});
      energy -= energies[run];
    }
  }
  return energies.empty() ? 0.0 : std::max(energy, 0.0) / static_cast<double>(energies.size() * run_length);
}

}  // namespace sarlut::dsp
