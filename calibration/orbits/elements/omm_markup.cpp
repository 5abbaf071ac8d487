#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <pugixml.hpp>

#include "calibration/base/text.hpp"
#include "calibration/orbits/elements/element_text.hpp"

namespace sarlut::calibration {
namespace {

constexpr int max_omm_depth = 16;

void require_shallow(int depth) {
  if (depth > max_omm_depth) {
    throw OrbitError(fmt::format("orbit data is nested deeper than the limit of {} levels", max_omm_depth));
  }
}

std::string syntax_error(std::string_view format, std::string_view text, std::size_t offset) {
  return fmt::format("line {}: not valid {}; the file may be cut short",
                     1 + std::ranges::count(text.substr(0, offset), '\n'), format);
}

/// Some services wrap a two-line set in JSON instead of giving its elements.
void collect_json_object(const nlohmann::json& object, std::size_t& record, SetCollector& collector) {
  OmmFields fields;
  for (const auto& item : object.items()) {
    if (item.value().is_string() || item.value().is_number()) {
      fields[to_upper(item.key())] =
          item.value().is_string() ? item.value().get<std::string>() : item.value().dump();
    }
  }
  if (fields.contains("EPOCH") || fields.contains("MEAN_MOTION")) {
    collector.attempt("record", ++record, [&] { return element_set_from_omm(fields); });
  } else if (fields.contains("TLE1")) {
    read_tle(fields["TLE0"] + '\n' + fields["TLE1"] + '\n' + fields["TLE2"], collector);
  }
}

std::string xml_keyword(const pugi::xml_node& node) {
  const std::string_view name = node.name();
  return to_upper(name.substr(name.find(':') + 1));
}

void gather_xml_leaves(const pugi::xml_node& parent, int depth, OmmFields& fields) {
  require_shallow(depth);
  for (const pugi::xml_node& node : parent.children()) {
    fields.emplace(xml_keyword(node), node.child_value());
    gather_xml_leaves(node, depth + 1, fields);
  }
}

void collect_xml_messages(const pugi::xml_node& parent, int depth, std::size_t& record,
                          SetCollector& collector) {
  require_shallow(depth);
  for (const pugi::xml_node& node : parent.children()) {
    if (xml_keyword(node) == "OMM") {
      OmmFields fields;
      gather_xml_leaves(node, depth + 1, fields);
      collector.attempt("record", ++record, [&] { return element_set_from_omm(fields); });
    } else {
      collect_xml_messages(node, depth + 1, record, collector);
    }
  }
}

}  // namespace

void read_omm_json(std::string_view text, SetCollector& collector) {
  using Event = nlohmann::json::parse_event_t;
  std::size_t record = 0;
  // Each object is taken as it closes and then emptied, so a whole catalogue is never held as a tree.
  const auto on_event = [&](int depth, Event event, nlohmann::json& value) {
    require_shallow(depth);
    if (event == Event::object_end) {
      collect_json_object(value, record, collector);
      value = nullptr;
    }
    return true;
  };
  try {
    std::ignore = nlohmann::json::parse(text, on_event, true, true);
  } catch (const nlohmann::json::parse_error& error) {
    throw OrbitError(syntax_error("JSON", text, error.byte));
  } catch (const nlohmann::json::out_of_range&) {
    throw OrbitError("a number in the JSON is too large");
  }
}

void read_omm_xml(std::string_view text, SetCollector& collector) {
  pugi::xml_document document;
  const auto result =
      document.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
  if (!result) {
    throw OrbitError(syntax_error("XML", text, static_cast<std::size_t>(result.offset)));
  }
  std::size_t record = 0;
  collect_xml_messages(document, 0, record, collector);
}

}  // namespace sarlut::calibration
