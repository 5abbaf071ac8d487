#pragma once

#include <memory>

#include "drivers/file_name.hpp"
#include "drivers/format_name.hpp"
#include "drivers/input_file.hpp"
#include "drivers/reader.hpp"

namespace sarlut::drivers {

/// WAV or RF64, as I/Q or as discriminator audio.
[[nodiscard]] std::unique_ptr<Reader> open_wav(const std::shared_ptr<InputFile>& file,
                                               const FormatChoice& format, const NameFacts& name);

}  // namespace sarlut::drivers
