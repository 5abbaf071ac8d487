#include "tools/console/forms/form_json.hpp"

namespace sarlut::console {

Json field_json(const InputField& field) {
  return {{"name", field.name},         {"kind", name_of(field.kind)}, {"required", field.required},
          {"repeated", field.repeated}, {"labels", field.labels},      {"choices", field.choices}};
}

TypedValues flat_members(std::string_view json) {
  const auto refuse_depth = [](int depth, Json::parse_event_t /*event*/, Json& /*value*/) {
    if (depth > 2) {
      throw std::invalid_argument("the JSON is nested too deeply");
    }
    return true;
  };
  const Json object = Json::parse(json, refuse_depth, false);
  if (!object.is_object()) {
    throw std::invalid_argument("the body is not a JSON object in UTF-8");
  }
  TypedValues members;
  for (const auto& [name, values] : object.items()) {
    // This loop runs once for a single value, and not at all for null.
    for (const Json& value : values) {
      if (values.is_object() || value.is_structured()) {
        throw std::invalid_argument("the JSON is nested too deeply");
      }
      members.emplace_back(name, value.is_string() ? value.get<std::string>() : value.dump());
    }
  }
  return members;
}

std::string flat_object(const InputFields& fields, const FieldValues& values) {
  Json object = Json::object();
  for (const InputField& field : fields) {
    const bool unquoted =
        field.kind == FieldKind::number || field.kind == FieldKind::integer || field.kind == FieldKind::flag;
    const std::vector<std::string> texts = values.texts(field.name);
    if (!texts.empty()) {
      object[field.name] = field.repeated ? Json(texts) : (unquoted ? Json::parse(texts[0]) : Json(texts[0]));
    }
  }
  return compact_json(object);
}

}  // namespace sarlut::console
