#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "calibration/base/names.hpp"
#include "calibration/base/site.hpp"
#include "drivers/net/transport.hpp"
#include "pipeline/sit/writer.hpp"

namespace sarlut::mcc {

enum class Role {
  arcc,  ///< An aeronautical rescue coordination centre.
  mrcc,  ///< A maritime one.
  spoc,  ///< Another country's point of contact within our service area.
  mcc,
};
constexpr auto names_of(Role /*value*/) { return std::array{"arcc", "mrcc", "spoc", "mcc"}; }

enum class Language { english, portuguese };
constexpr auto names_of(Language /*value*/) { return std::array{"english", "portuguese"}; }

/// The place of a console in a pair that follows one stream.
enum class Duty { alone, primary, backup };
constexpr auto names_of(Duty /*value*/) { return std::array{"alone", "primary", "backup"}; }

struct Destination {
  std::string name;  ///< Of letters, digits, `-` and `_`.
  Role role = Role::arcc;
  int code = 0;  ///< In the headers of SIT messages.
  Language language = Language::english;
  std::vector<std::string> regions;  ///< That it answers for. A maritime centre with none serves them all.
  std::vector<int> countries;        ///< For an MCC: the country codes that it serves.
  bool nodal = false;                ///< The MCC that takes what no other is listed for.

  drivers::outbox::Address address;
  std::optional<drivers::outbox::Address> fallback;
  double fallback_after_s = 60.0;
  std::string aftn;  ///< Eight letters. With it, messages get an AFTN envelope.
  sit::LineEnding line_ending = sit::LineEnding::cr_lf;
  double link_check_s = 0.0;  ///< A check is sent after so long without traffic. 0 for never.
};

struct Lut {
  int code = 0;
  std::string name;
  std::optional<Site> site;  ///< Given for those that track low satellites for us.
};

/// How a country wants one kind of its own beacons coded (G3).
struct CodingRule {
  std::string beacon_type;
  std::vector<std::string> elt_kinds;  ///< Empty for all.
  std::vector<std::string> coded_by;   ///< Fields of a decoded message. The hex ID must hold one of them.
};

/// All that makes an MCC that of one country. docs/mcc.md describes each setting.
struct Settings {
  std::string name;
  int code = 0;
  std::vector<int> countries;  ///< The codes of its own beacons.
  std::string aftn;
  std::string foreign_registry;    ///< Where a rescue centre can look up a foreign beacon.
  std::string spectrum_authority;  ///< Who is told of persistent interference.
  double match_km = 50.0;
  double encoded_match_km = 3.0;
  double forget_after_h = 24.0;  ///< A beacon that is heard after a longer silence raises a new alert.
  double keep_days = 1827.0;     ///< Messages, events and alarms are removed after so long.

  std::string regions_geojson;
  std::string land_geojson;
  /// Serves wherever `land_geojson` does not reach.
  bool (*is_on_the_worlds_land)(double lat_deg, double lon_deg) = nullptr;
  std::string service_areas_geojson;  ///< Those of other MCCs.
  std::string places;
  std::string orbits;  ///< Element sets, for next passes and the end of a signal.

  std::vector<Destination> destinations;
  std::vector<Lut> luts;
  std::vector<CodingRule> coding_rules;
  std::map<int, std::string> models;  ///< By type approval certificate.

  /// These three are null where there is none.
  [[nodiscard]] const Destination* destination(std::string_view destination_name) const;
  [[nodiscard]] const Destination* destination(int destination_code) const;
  [[nodiscard]] const Lut* lut(int lut_code) const;
  [[nodiscard]] bool is_own_country(int country_code) const;
  /// Throws std::invalid_argument, with the names that there are.
  [[nodiscard]] const Destination& named_destination(std::string_view typed) const;
};

}  // namespace sarlut::mcc
