#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "calibration/orbits/elements/element_set.hpp"

/// The readers behind parse_element_sets. All take text that clean_text has made.
namespace sarlut::calibration {

/// Gathers the sound sets of a text, so that a damaged one does not cost the others.
class SetCollector {
 public:
  /// Keeps what `read` returns, unless it throws OrbitError or the elements describe no orbit.
  template <typename Read>
  void attempt(std::string_view unit, std::size_t number, const Read& read) {
    try {
      keep(read());
    } catch (const OrbitError& error) {
      reject(unit, number, error.what());
    }
  }

  void reject(std::string_view unit, std::size_t number, std::string_view cause);

  /// Throws OrbitError if nothing was kept.
  [[nodiscard]] ElementSets finish();

 private:
  void keep(ElementSet set);

  std::vector<ElementSet> sets_;
  std::size_t rejected_ = 0;
  std::string first_rejection_;
};

void read_tle(std::string_view text, SetCollector& collector);

/// One orbit mean-elements message (CCSDS 502.0-B), by upper-case keyword.
using OmmFields = std::map<std::string, std::string, std::less<>>;

[[nodiscard]] ElementSet element_set_from_omm(const OmmFields& fields);

void read_omm_json(std::string_view text, SetCollector& collector);
void read_omm_xml(std::string_view text, SetCollector& collector);
void read_omm_key_values(std::string_view text, SetCollector& collector);

/// False if the text has no header row of OMM keywords.
bool read_omm_csv(std::string_view text, SetCollector& collector);

/// The start of a year plus `day - 1` days. Throws OrbitError for a day that no year has.
[[nodiscard]] UtcTime epoch_from_day_of_year(int year, double day);

}  // namespace sarlut::calibration
