#pragma once

#include <string>

#include "calibration/base/site.hpp"

namespace sarlut::calibration {

/// A beacon of known place and frequency.
struct ReferenceBeacon {
  std::string hex_id;
  Site site;
  double frequency_hz = 0.0;
};

}  // namespace sarlut::calibration
