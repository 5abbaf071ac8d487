#pragma once

#include "drivers/recording/names/file_name.hpp"
#include "drivers/recording/source/overrides.hpp"
#include "drivers/recording/source/reader.hpp"

namespace sarlut::drivers {

/// Settles each fact about a recording, trusting first the user, then the file's metadata, then its name.
/// Conflicts and assumptions become warnings; a missing or absurd fact is a FileError.
void complete_description(Reader& reader, const NameFacts& name, const RecordingOverrides& overrides);

}  // namespace sarlut::drivers
