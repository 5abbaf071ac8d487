#include "pipeline/mcc/model/fields.hpp"

#include <fmt/core.h>

#include "calibration/base/escape.hpp"
#include "calibration/base/text.hpp"
#include "pipeline/mcc/model/shallow_json.hpp"

namespace sarlut::mcc {

std::string encode_fields(const FieldMap& form) {
  return nlohmann::json(form).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

FieldMap decode_fields(const std::string& text) {
  try {
    return parse_shallow(text).get<FieldMap>();
  } catch (const nlohmann::json::exception& error) {
    throw std::invalid_argument(error.what());
  }
}

const std::string& field(const FieldMap& form, const std::string& name) {
  static const std::string absent;
  const auto found = form.find(name);
  return found == form.end() ? absent : found->second;
}

std::string time_field(UtcTime time) { return std::to_string(time.time_since_epoch().count()); }

UtcTime time_in(const FieldMap& form, const std::string& name) {
  return UtcTime(std::chrono::nanoseconds(parse_integer(field(form, name)).value_or(0)));
}

std::string checked_text(std::string_view text, std::string_view name, std::size_t longest) {
  if (text.size() > longest) {
    throw std::invalid_argument(fmt::format("{} is longer than {} bytes", name, longest));
  }
  std::string line;
  for (const char letter : text) {
    if (static_cast<unsigned char>(letter) > ' ') {
      line += letter;
    } else if (!line.ends_with(' ')) {
      line += ' ';
    }
  }
  return plain_text(trim(line));
}

std::string checked_lines(std::string_view text, std::string_view name, std::size_t longest) {
  if (checked_text(text, name, longest).empty()) {
    return {};
  }
  std::string lines;
  for (const std::string_view line : split(text, '\n')) {
    lines += checked_text(line, name, longest) + '\n';
  }
  lines.erase(lines.find_last_not_of('\n') + 1);
  return lines.erase(0, lines.find_first_not_of('\n'));
}

}  // namespace sarlut::mcc
