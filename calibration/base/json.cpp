#include "calibration/base/json.hpp"

#include <fmt/core.h>

#include <cmath>

#include "calibration/base/text.hpp"

namespace sarlut {

Json with_twelve_digits(Json json) {
  if (json.is_number_float()) {
    // Adding zero turns -0 into 0.
    return json_or_null(parse_number(fmt::format("{:.12g}", json.get<double>() + 0.0)));
  }
  if (json.is_structured()) {
    for (Json& part : json) {
      part = with_twelve_digits(std::move(part));
    }
  }
  return json;
}

std::string compact_json(const Json& json) {
  if (json.is_number_float() && std::isfinite(json.get<double>())) {
    return fmt::format("{}", json.get<double>());
  }
  if (!json.is_structured()) {
    return json.dump(-1, ' ', false, Json::error_handler_t::replace);
  }
  std::string text;
  for (auto part = json.begin(); part != json.end(); ++part) {
    text.append(text.empty() ? "" : ",").append(json.is_object() ? compact_json(part.key()) + ':' : "");
    text += compact_json(*part);
  }
  return json.is_object() ? '{' + text + '}' : '[' + text + ']';
}

}  // namespace sarlut
