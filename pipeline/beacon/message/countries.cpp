#include <map>
#include <sstream>

#include "calibration/base/text.hpp"
#include "embedded/countries.hpp"
#include "pipeline/beacon/message/identity.hpp"

namespace sarlut::beacon {
namespace {

std::map<int, std::string> read_country_names() {
  std::map<int, std::string> names;
  for (const std::string_view line : data_lines(embedded::countries())) {
    const std::size_t tab = line.find('\t');
    std::istringstream codes{std::string(line.substr(tab + 1))};
    for (int code = 0; codes >> code;) {
      names[code] = line.substr(0, tab);
    }
  }
  return names;
}

}  // namespace

std::optional<std::string_view> country_name(int country_code) {
  static const std::map<int, std::string> names = read_country_names();
  const auto found = names.find(country_code);
  return found == names.end() ? std::nullopt : std::optional<std::string_view>(found->second);
}

}  // namespace sarlut::beacon
