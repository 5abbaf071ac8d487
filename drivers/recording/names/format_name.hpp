#pragma once

#include <optional>
#include <string>

#include "drivers/recording/source/encoding.hpp"

namespace sarlut::drivers {

/// What the user means by a format's name: a type of raw sample, or else a container.
struct FormatChoice {
  std::string name;  ///< Empty if the user gave none.
  std::optional<RowLayout> layout;
  std::string container;      ///< `wav`, `sigmf` or `hdf5`.
  std::optional<bool> audio;  ///< Set by `wav-audio` and `wav-iq`.
};

/// Throws std::invalid_argument, which lists the usual names.
[[nodiscard]] FormatChoice parse_format_name(const std::string& name);

/// The sample type that a raw file's extension stands for without doubt.
[[nodiscard]] std::optional<RowLayout> layout_of_extension(const std::string& extension);

[[nodiscard]] bool is_portapack_extension(const std::string& extension);

/// `.raw`, `.iq` and others that many programs use, each for its own sample type.
[[nodiscard]] bool is_vague_extension(const std::string& extension);

}  // namespace sarlut::drivers
