#pragma once

#include <filesystem>

#include "drivers/recording/source/reader.hpp"

namespace sarlut::drivers {

/// A PortaPack writes a capture's rate and centre into a `.TXT` file of the same stem. Takes them from there,
/// if there is one.
void take_portapack_notes(const std::filesystem::path& capture, Reader& reader, ChannelInfo& channel);

}  // namespace sarlut::drivers
