#include "pipeline/mcc/model/settings.hpp"

#include <algorithm>

#include "calibration/base/text.hpp"

namespace sarlut::mcc {

const Destination* Settings::destination(std::string_view destination_name) const {
  const std::string wanted = to_upper(trim(destination_name));
  const auto found = std::ranges::find(destinations, wanted, &Destination::name);
  return found == destinations.end() ? nullptr : &*found;
}

const Destination* Settings::destination(int destination_code) const {
  const auto found = std::ranges::find(destinations, destination_code, &Destination::code);
  return found == destinations.end() ? nullptr : &*found;
}

const Lut* Settings::lut(int lut_code) const {
  const auto found = std::ranges::find(luts, lut_code, &Lut::code);
  return found == luts.end() ? nullptr : &*found;
}

bool Settings::is_own_country(int country_code) const {
  return std::ranges::find(countries, country_code) != countries.end();
}

const Destination& Settings::named_destination(std::string_view typed) const {
  if (const Destination* found = destination(typed)) {
    return *found;
  }
  std::string names;
  for (const Destination& known : destinations) {
    names += (names.empty() ? "" : ", ") + known.name;
  }
  throw std::invalid_argument("'" + excerpt(typed) + "' is none of the destinations: " + names);
}

}  // namespace sarlut::mcc
