#pragma once

#include <string>

#include "calibration/base/site.hpp"
#include "calibration/base/text.hpp"

namespace sarlut::calibration {

/// A beacon of known place and frequency.
struct ReferenceBeacon {
  std::string hex_id;
  Site site;
  double frequency_hz = 0.0;

  /// As in a burst, however a capture has written it.
  [[nodiscard]] std::string plain_id() const { return to_upper(trim(hex_id)); }
};

}  // namespace sarlut::calibration
