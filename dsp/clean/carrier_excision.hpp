#pragma once

#include <cstddef>
#include <vector>

#include "dsp/core/spectrogram.hpp"

namespace sarlut::dsp {

/// Keeps steady and slowly sweeping carriers out of a spectrogram for as long as it lives. A carrier takes a
/// few bins, which a burst's wide data spectrum can spare.
class CarrierExcision {
 public:
  CarrierExcision(Spectrogram& spectrogram, std::ptrdiff_t first_bin, std::ptrdiff_t end_bin);
  CarrierExcision(const CarrierExcision&) = delete;
  CarrierExcision& operator=(const CarrierExcision&) = delete;
  ~CarrierExcision();

 private:
  struct Cut {
    std::ptrdiff_t frame;
    std::ptrdiff_t first_bin;
    std::vector<Sample> removed;
  };

  void cut_if_steady(std::ptrdiff_t frame, std::ptrdiff_t bin, float floor);

  Spectrogram& spectrogram_;
  std::vector<Cut> cuts_;
};

}  // namespace sarlut::dsp
