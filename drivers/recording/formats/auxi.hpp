#pragma once

#include <string>

#include "drivers/recording/names/file_name.hpp"
#include "drivers/recording/source/reader.hpp"

namespace sarlut::drivers {

/// Takes the centre and start from the body of a WAV file's `auxi` chunk, binary or XML. The binary form has
/// no time zone, which the file's name may supply.
void read_auxi(const std::string& body, const NameFacts& name, ChannelInfo& channel, Reader& reader);

}  // namespace sarlut::drivers
