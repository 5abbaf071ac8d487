#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "calibration/earth/ionosphere.hpp"

namespace sarlut::calibration {

class Orbit;

/// The orbit files of navigation satellites.
namespace gnss {

/// A stretch of one satellite's orbit.
struct Arc {
  std::string code;  ///< Such as `E01`.
  UtcTime from;
  UtcTime until;
  std::shared_ptr<const Orbit> orbit;
};

struct OrbitFile {
  std::vector<Arc> arcs;
  std::optional<Ionosphere> ionosphere;
  std::size_t damaged_records = 0;
};

/// These take text as clean_text leaves it. The readers throw OrbitError for a header that they cannot use.
[[nodiscard]] bool is_sp3(std::string_view text);
[[nodiscard]] bool is_rinex(std::string_view text);

/// Versions a to d.
[[nodiscard]] OrbitFile read_sp3(std::string_view text);

/// Navigation files of versions 2 to 4: the records of Galileo, BeiDou, GLONASS and GPS.
[[nodiscard]] OrbitFile read_rinex(std::string_view text);

}  // namespace gnss
}  // namespace sarlut::calibration
