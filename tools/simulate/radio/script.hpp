#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>

#include "drivers/radio/device.hpp"
#include "tools/simulate/world/options.hpp"

namespace sarlut::radio {

enum class Fault {
  overflow,  ///< Samples are lost, and the radio says so.
  drop,      ///< Samples are lost, and it says nothing.
  stall,     ///< Every read times out until it is opened again.
  hang,      ///< A read never returns.
};

enum class Clock {
  utc,    ///< Stamps with the scene's own time.
  ticks,  ///< Stamps that count from the opening.
  pps,    ///< The same, but it can be set on a pulse per second.
  none,
};

/// What the simulated radio plays, and what goes wrong. docs/station.md lists the arguments.
struct Script {
  std::filesystem::path capture;  ///< In place of the scene.
  simulate::SceneOptions scene;
  std::optional<UtcTime> on_air;  ///< When the first sample comes, by the system clock. By default at once.
  double speed = 1.0;             ///< Infinite for as fast as it is read.
  bool waits = false;             ///< For its reader, rather than overflow.
  Clock clock = Clock::utc;
  double error_ppm = 0.0;
  std::multimap<double, Fault> faults;  ///< By seconds into the scene.
  double loss_s = 0.5;
  std::filesystem::path plug;  ///< The radio is there only while this file is.
};

/// Throws std::invalid_argument for a key or a value that it does not know.
[[nodiscard]] Script parse_script(const drivers::radio::Arguments& arguments);

}  // namespace sarlut::radio
