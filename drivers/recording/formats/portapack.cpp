#include "drivers/recording/formats/portapack.hpp"

#include <fmt/core.h>

#include "calibration/base/text.hpp"
#include "drivers/system/file_error.hpp"
#include "drivers/system/folder.hpp"
#include "drivers/system/text_file.hpp"

namespace sarlut::drivers {
namespace {

constexpr std::size_t max_portapack_notes_bytes = 64 << 10;

/// The number in the line `key=number`.
std::optional<double> noted_number(const std::filesystem::path& notes, std::string_view text,
                                   std::string_view key) {
  for (const std::string_view line : split(text, '\n')) {
    const auto sides = split(line, '=');
    if (sides.size() != 2 || sides[0] != key) {
      continue;
    }
    if (const auto number = parse_number(sides[1])) {
      return number;
    }
    throw FileError(notes, fmt::format("its {} is '{}', which is no number", key, excerpt(sides[1])));
  }
  return std::nullopt;
}

}  // namespace

void take_portapack_notes(const std::filesystem::path& capture, Reader& reader, ChannelInfo& channel) {
  std::filesystem::path notes = std::filesystem::path(capture).replace_extension(".TXT");
  if (!is_present(notes) && !is_present(notes.replace_extension(".txt"))) {
    return;
  }
  reader.description().files.push_back(notes);
  try {
    const std::string text = read_text_file(notes, max_portapack_notes_bytes);
    const std::string origin = "PortaPack's " + notes.filename().string();
    if (const auto rate_hz = noted_number(notes, text, "sample_rate")) {
      channel.sample_rate_hz = *rate_hz;
      channel.origins.rate = origin;
    }
    channel.center_frequency_hz = noted_number(notes, text, "center_frequency");
    channel.origins.center = channel.center_frequency_hz ? origin : "";
  } catch (const FileError& error) {
    reader.warn(fmt::format("going on without {}", error.what()));
  }
}

}  // namespace sarlut::drivers
