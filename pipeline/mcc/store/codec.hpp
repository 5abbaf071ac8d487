#pragma once

#include "pipeline/mcc/rules/merge.hpp"

/// The JSON that the MCC stores, exchanges and reads.
namespace sarlut::mcc {

/// Keys may be added in later versions; a missing one takes its default.
[[nodiscard]] std::string encode_track(const Track& track);
[[nodiscard]] Track decode_track(const std::string& text);

[[nodiscard]] std::string encode_form(const Form& form);
/// Throws std::invalid_argument for anything but an object of strings.
[[nodiscard]] Form decode_form(const std::string& text);

/// Empty where it is absent.
[[nodiscard]] const std::string& field(const Form& form, const std::string& name);

struct Feature {
  std::string region;    ///< Its property of that name.
  std::string geometry;  ///< As GeoJSON.
};

/// The polygons of a GeoJSON feature or collection; none for an empty text. Throws std::invalid_argument,
/// starting with `name`.
[[nodiscard]] std::vector<Feature> read_features(const std::string& geojson, const std::string& name);

}  // namespace sarlut::mcc
