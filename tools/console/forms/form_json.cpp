#include "tools/console/forms/form_json.hpp"

#include <fmt/core.h>

#include <cmath>
#include <nlohmann/json.hpp>
#include <stdexcept>

#include "pipeline/beacon/message/decoded.hpp"

namespace sarlut::console {

Json::Json(std::string_view text)
    : text_(nlohmann::ordered_json(text).dump(-1, ' ', false,
                                              nlohmann::ordered_json::error_handler_t::replace)) {}

Json::Json(double value) : text_(std::isfinite(value) ? fmt::format("{:.12g}", value + 0.0) : "null") {}

Json::Json(UtcTime time) : text_('"' + format_utc(time) + '"') {}

Json Json::raw(std::string text) {
  Json json;
  json.text_ = std::move(text);
  return json;
}

Json Json::object(std::initializer_list<Member> members) {
  Json json = raw("{}");
  for (const auto& [name, value] : members) {
    json.add(name, value);
  }
  return json;
}

Json Json::array(std::initializer_list<Json> elements) {
  Json json = raw("[]");
  for (const Json& element : elements) {
    json.push(element);
  }
  return json;
}

Json& Json::add(std::string_view name, const Json& value) {
  append(Json(name).text_ + ':' + value.text_);
  return *this;
}

Json& Json::push(const Json& element) {
  append(element.text_);
  return *this;
}

void Json::append(std::string_view part) {
  const char closing = text_.back();
  text_.pop_back();
  text_.append(text_.size() > 1 ? "," : "").append(part) += closing;
}

std::vector<std::pair<std::string, std::string>> flat_members(std::string_view json) {
  const auto refuse_depth = [](int depth, nlohmann::ordered_json::parse_event_t /*event*/,
                               nlohmann::ordered_json& /*value*/) {
    if (depth > 2) {
      throw std::invalid_argument("the JSON is nested too deeply");
    }
    return true;
  };
  const nlohmann::ordered_json object = nlohmann::ordered_json::parse(json, refuse_depth, false);
  if (!object.is_object()) {
    throw std::invalid_argument("the body is not a JSON object in UTF-8");
  }
  std::vector<std::pair<std::string, std::string>> members;
  for (const auto& [name, values] : object.items()) {
    for (const nlohmann::ordered_json& value :
         values) {  // A single value is a range of one, and null of none.
      if (values.is_object() || value.is_structured()) {
        throw std::invalid_argument("the JSON is nested too deeply");
      }
      members.emplace_back(name, value.is_string() ? value.get<std::string>() : value.dump());
    }
  }
  return members;
}

Json decoded_json(std::string_view typed_hex) {
  return Json::raw(to_json(beacon::decode_typed(typed_hex)).dump());
}

}  // namespace sarlut::console
