#include "dsp/spread/despread.hpp"

namespace sarlut::dsp::spread {

LagGains chip_gains(ChipShape shape) {
  LagGains gains{};
  for (std::size_t bin = 0; bin < lag_count; ++bin) {
    gains[bin] = static_cast<float>(chip_spectrum(shape, frequency_of_bin(bin) / two_pi * stream_rate_hz));
  }
  return gains;
}

SymbolValues modulation_of(std::span<const std::uint8_t> word, int q_sign) {
  SymbolValues symbols{};
  for (std::size_t symbol = 0; symbol < symbol_count; ++symbol) {
    const double level = symbol >= preamble_symbols && word[symbol - preamble_symbols] != 0 ? -1.0 : 1.0;
    symbols[symbol] = symbol % 2 == 0 ? level : std::complex<double>(0.0, q_sign * level);
  }
  return symbols;
}

LagSpectrum delay_ramp(double delay_samples) {
  const Sample step = std::polar(1.0F, static_cast<float>(-frequency_of_bin(1) * delay_samples));
  LagSpectrum ramp{};
  ramp[0] = 1.0F;
  for (std::size_t bin = 1; bin <= lag_count / 2; ++bin) {
    ramp[bin] = ramp[bin - 1] * step;
    ramp[lag_count - bin] = std::conj(ramp[bin]);
  }
  return ramp;
}

SymbolValues filter_symbols(const Despread& burst, const LagGains& filter, const Trend& delay) {
  SymbolValues symbols{};
  for (std::size_t pair = 0; pair < pair_count; ++pair) {
    const LagSpectrum ramp = delay_ramp(delay.sum(Trend::value_at(position_of(pair))));
    Sample on_i;
    Sample on_q;
    for (std::size_t bin = 0; bin < lag_count; ++bin) {
      const Sample weight = filter[bin] * std::conj(ramp[bin]);
      on_i += weight * burst.spectra[2 * pair][bin];
      on_q += weight * burst.spectra[2 * pair + 1][bin];
    }
    symbols[2 * pair] = on_i;
    symbols[2 * pair + 1] = on_q;
  }
  return symbols;
}

double weighted_power(const SymbolValues& symbols, const PairValues& weights) {
  double sum = 0.0;
  for (std::size_t symbol = 0; symbol < symbol_count; ++symbol) {
    sum += weights[symbol / 2] * std::norm(symbols[symbol]);
  }
  return sum;
}

}  // namespace sarlut::dsp::spread
