#include <fmt/core.h>

#include <stdexcept>

#include "calibration/base/json.hpp"
#include "calibration/base/text.hpp"
#include "pipeline/beacon/message/decoded.hpp"
#include "pipeline/beacon/message/encode.hpp"

namespace sarlut::beacon {
namespace {

Json json_of(const Value& value) {
  if (const auto* flag = std::get_if<bool>(&value)) {
    return *flag;
  }
  if (const auto* number = std::get_if<double>(&value)) {
    return static_cast<std::int64_t>(*number);  // Every number in a message is whole.
  }
  if (const auto* place = std::get_if<EncodedPosition>(&value)) {
    return {{"lat", place->lat_deg}, {"lon", place->lon_deg}};
  }
  return is_none(value) ? Json() : Json(std::get<std::string>(value));
}

Json json_of_position(const std::optional<EncodedPosition>& place) {
  if (!place) {
    return nullptr;
  }
  Json json = json_of(*place);
  json["resolution_deg"] = place->resolution_deg;
  json["coarse"] = place->coarse;
  return json;
}

Json summary_json(const Decoded& decoded) {
  const Identity& identity = decoded.identity;

  Json json;
  json["hex_id"] = identity.hex_id;
  json["generation"] = identity.generation;
  json["country_code"] = identity.country_code;
  json["country"] = json_or_null(country_name(identity.country_code));
  json["beacon_type"] = identity.beacon_type;
  json["protocol"] = identity.protocol;
  json["valid"] = decoded.valid();
  json["position"] = json_of_position(identity.position);
  json["purpose"] = to_string(identity.purpose);
  json["cancellation"] = identity.cancellation;
  return json;
}

Json fields_json(const Decoded& decoded) {
  Json json = summary_json(decoded);
  if (decoded.identity.generation == 2) {
    json["hex_id_15"] = decoded.identity.hex_id.substr(0, 15);
  }
  for (const layout::Row& row : decoded.reading.rows) {
    if (!row.name.empty() && !json.contains(row.name)) {
      json[row.name] = json_of(row.value);
    }
  }
  if (const auto name = decoded.orbitography_name()) {
    json["orbitography_name"] = *name;
  }
  if (const auto minute = decoded.rls_listening_minute()) {
    json["rls_listening_minute"] = *minute;
  }
  Json& problems = json["problems"] = Json::array();
  for (const Problem& problem : decoded.identity.problems) {
    problems.push_back(problem.text);
  }
  if (!decoded.identity_only) {
    json["message"] = decoded.frame.message();
    json["complete"] = decoded.complete();
  }
  return json;
}

EncodedPosition position_from_json(const std::string& name, const Json& json) {
  const auto member = [&](const char* key) { return json.value(key, Json()); };
  if (!member("lat").is_number() || !member("lon").is_number()) {
    throw std::invalid_argument(fmt::format("{:.40} is an object without the numbers lat and lon", name));
  }
  const Json resolution = member("resolution_deg");
  return {member("lat").get<double>(), member("lon").get<double>(),
          resolution.is_number() ? resolution.get<double>() : 0.0, member("coarse") == true};
}

Value value_from_json(const std::string& name, const Json& json) {
  if (json.is_null()) {
    return {};
  }
  if (json.is_boolean()) {
    return json.get<bool>();
  }
  if (json.is_number()) {
    return json.get<double>();
  }
  if (json.is_object()) {
    return position_from_json(name, json);
  }
  return json.is_string() ? json.get<std::string>() : "[...]";  // No field takes an array.
}

Fields fields_from_json(const Json& object) {
  if (!object.is_object()) {
    throw std::invalid_argument("expected a JSON object of fields, as `sarlut decode --json` prints");
  }
  Fields fields;
  for (const auto& item : object.items()) {
    fields[item.key()] = value_from_json(item.key(), item.value());
  }
  return fields;
}

/// Cuts `text` after each outermost object or array, and refuses what would keep the parser busy for long.
std::vector<std::string_view> split_json(std::string_view text) {
  constexpr int max_members = 1000;  // An ordered object takes quadratic time to fill.
  std::vector<std::string_view> documents;
  std::vector<int> members;
  std::size_t start = 0;
  bool quoted = false;
  for (std::size_t index = 0; index < text.size(); ++index) {
    const char c = text[index];
    if (quoted || c == '"') {
      index += c == '\\' ? 1 : 0;
      quoted = quoted != (c == '"');
    } else if (c == '{' || c == '[') {
      members.push_back(0);
    } else if (c == ':' && !members.empty() && ++members.back() > max_members) {
      throw std::invalid_argument(fmt::format("a JSON object has more than {} members", max_members));
    } else if ((c == '}' || c == ']') && !members.empty()) {
      members.pop_back();
      if (members.empty()) {
        documents.push_back(text.substr(start, index + 1 - start));
        start = index + 1;
      }
    }
    if (std::ssize(members) > max_json_depth) {
      throw std::invalid_argument(fmt::format("JSON is nested deeper than the limit of {}", max_json_depth));
    }
  }
  if (!trim(text.substr(start)).empty()) {
    documents.push_back(text.substr(start));
  }
  return documents;
}

Json parse_json(std::string_view document, std::size_t lines_before) {
  try {
    return Json::parse(document);
  } catch (const Json::parse_error& error) {
    const auto read = document.substr(0, std::max<std::size_t>(error.byte, 1) - 1);
    throw std::invalid_argument(
        fmt::format("line {} is not JSON", lines_before + std::count(read.begin(), read.end(), '\n') + 1));
  } catch (const Json::out_of_range&) {
    throw std::invalid_argument("a JSON number is too large");
  }
}

}  // namespace

Json describe(std::string_view message) { return fields_json(read_message(message)); }

Json to_json(const Decoded& decoded) {
  Json json = fields_json(decoded);
  if (decoded.identity_only) {
    return json;
  }
  std::vector<int> corrected = decoded.first_check.corrected_bits;
  corrected.insert(corrected.end(), decoded.second_check.corrected_bits.begin(),
                   decoded.second_check.corrected_bits.end());
  json["self_test"] = json_or_null(decoded.self_test);
  json["bch1"] = name_of(decoded.first_check.parity);
  json["bch2"] = name_of(decoded.second_check.parity);
  json["corrected_bits"] = corrected.size();
  json["corrected_bit_numbers"] = corrected;
  return json;
}

std::string encode_message(const Json& fields) { return encode_frame(fields_from_json(fields)).message(); }

std::vector<Fields> parse_fields(std::string_view text) {
  if (text.size() > max_json_bytes) {
    throw std::invalid_argument(fmt::format("longer than the limit of {} bytes", max_json_bytes));
  }
  std::vector<Fields> all;
  std::size_t lines = 0;
  for (const std::string_view document : split_json(text)) {
    const Json json = parse_json(document, lines);
    if (json.is_array()) {
      std::transform(json.begin(), json.end(), std::back_inserter(all), fields_from_json);
    } else {
      all.push_back(fields_from_json(json));
    }
    lines += std::count(document.begin(), document.end(), '\n');
  }
  return all;
}

}  // namespace sarlut::beacon
