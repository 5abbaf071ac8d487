// Seeds: tests/data/satellites-v1.csv
#include <cstdint>
#include <cstdlib>

#include "calibration/base/text.hpp"
#include "calibration/orbits/motion/orbit.hpp"
#include "calibration/orbits/orbit_catalogue.hpp"
#include "calibration/orbits/satellites/satellites.hpp"

// SP3, RINEX, Earth orientation data and tables of satellites are refused, or give what can be used.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  namespace calibration = sarlut::calibration;
  namespace gnss = calibration::gnss;
  const std::string text = sarlut::clean_text({reinterpret_cast<const char*>(data), size});
  const auto require = [](bool condition) {
    if (!condition) {
      std::abort();
    }
  };
  try {
    if (gnss::is_sp3(text) || gnss::is_rinex(text)) {
      for (const gnss::Arc& arc : (gnss::is_sp3(text) ? gnss::read_sp3(text) : gnss::read_rinex(text)).arcs) {
        require(arc.orbit->position_m(arc.from).allFinite() && arc.orbit->position_m(arc.until).allFinite());
      }
    } else if (calibration::EarthOrientationTable table; table.add_text(text)) {
      const auto orientation = table.at(std::chrono::sys_days{std::chrono::year{2026} / 4 / 27});
      require(!orientation || std::abs(orientation->ut1_minus_utc_s) < 2.0);
    } else {
      for (const auto& satellite :
           calibration::parse_satellite_table(text, calibration::known_satellites())) {
        require(satellite.norad_id > 0 && !satellite.names.empty());
      }
    }
  } catch (const calibration::OrbitError&) {
    return 0;
  } catch (const std::invalid_argument&) {
    return 0;
  }
  return 0;
}
