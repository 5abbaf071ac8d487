#include "dsp/spread/chips.hpp"

#include "dsp/core/vectorized.hpp"
#include "dsp/spread/power.hpp"

namespace sarlut::dsp::spread {

SARLUT_VECTORIZED void quantise_chips(std::span<const Sample> stream, Parts<Short> chips) {
  alignas(64) std::array<float, 2 * level_run> parts;
  const std::span levelled(reinterpret_cast<Sample*>(parts.data()), level_run);
  for (std::size_t done = 0; done < stream.size(); done += level_run) {
    level_chips(&stream[done], levelled, chip_level);
    const Parts<Short> run = chips + done;
    for (std::size_t n = 0; n < level_run; ++n) {
      run.real[n] = static_cast<Short>(static_cast<int>(parts[2 * n]));
      run.imag[n] = static_cast<Short>(static_cast<int>(parts[2 * n + 1]));
    }
  }
}

}  // namespace sarlut::dsp::spread
