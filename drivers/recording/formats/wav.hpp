#pragma once

#include <memory>

#include "drivers/recording/names/file_name.hpp"
#include "drivers/recording/names/format_name.hpp"
#include "drivers/recording/source/reader.hpp"
#include "drivers/system/input_file.hpp"

namespace sarlut::drivers {

/// WAV or RF64, as I/Q or as discriminator audio.
[[nodiscard]] std::unique_ptr<Reader> open_wav(const std::shared_ptr<InputFile>& file,
                                               const FormatChoice& format, const NameFacts& name);

}  // namespace sarlut::drivers
