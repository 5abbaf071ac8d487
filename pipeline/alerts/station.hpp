#pragma once

#include <optional>
#include <string>
#include <vector>

#include "calibration/link.hpp"
#include "calibration/site.hpp"
#include "pipeline/locate/allowances.hpp"

namespace sarlut::alerts {

struct Station {
  std::optional<calibration::Site> site;
  int id = 0;  ///< Country code and one digit; 0 if it has none.
  std::optional<int>
      destination;  ///< By default the MCC of the station's country: `id` with a last digit of 0.
  int first_message_number = 1;
  std::vector<calibration::ReferenceBeacon> reference_beacons;  ///< They are located, but raise no alert.
  locate::Allowances allowances;
};

struct Channel {
  std::string name;  ///< As in Burst::channel.
  calibration::Link link = calibration::Link::direct;
  std::optional<int> norad_id;
  bool start_known = true;   ///< False where times count from 1970.
  bool center_known = true;  ///< False where Burst::frequency_hz is only an offset.
  double start_sigma_s =
      0.0;  ///< Beyond the station's allowance: about 1 for a start read off a file's name.
};

}  // namespace sarlut::alerts
