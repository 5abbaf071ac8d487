#include "drivers/recording/names/format_name.hpp"

#include <stdexcept>

#include "drivers/recording/names/file_name.hpp"

namespace sarlut::drivers {

namespace {

/// Also under the names that GNU Radio and the PortaPack give to their files.
std::optional<RowLayout> named_sample_type(const std::string& name) {
  if (is_portapack_extension(name)) {
    return parse_sample_type("cs" + name.substr(1));
  }
  return parse_sample_type(name == "cfile" ? "cf32" : name);
}

}  // namespace

bool is_portapack_extension(const std::string& extension) { return extension == "c16" || extension == "c8"; }

FormatChoice parse_format_name(const std::string& name) {
  const std::string lower = lower_case(name);
  if (lower == "wav" || lower == "sigmf" || lower == "hdf5") {
    return {lower, {}, lower};
  }
  if (lower == "wav-iq" || lower == "wav-audio") {
    return {lower, {}, "wav", lower == "wav-audio"};
  }
  if (const auto layout = named_sample_type(lower)) {
    return {lower, layout};
  }
  throw std::invalid_argument("'" + name +
                              "' is not a known format; use cu8, cs8, cs16 or cf32 for I/Q, s16 or f32 for "
                              "audio, or wav, wav-iq, wav-audio, sigmf or hdf5");
}

std::optional<RowLayout> layout_of_extension(const std::string& extension) {
  const auto layout = named_sample_type(extension);
  return layout && !layout->audio ? layout : std::nullopt;
}

bool is_vague_extension(const std::string& extension) {
  const auto layout = parse_sample_type(extension);
  return extension == "raw" || extension == "iq" || extension == "bin" || (layout && layout->audio);
}

}  // namespace sarlut::drivers
