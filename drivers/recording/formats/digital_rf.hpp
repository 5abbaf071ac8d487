#pragma once

#include <filesystem>
#include <memory>

#include "drivers/recording/source/reader.hpp"

namespace sarlut::drivers {

/// Whether `folder` is one channel of Digital RF.
[[nodiscard]] bool is_digital_rf_channel(const std::filesystem::path& folder);

/// Whether `folder` is such a channel, or the top folder of some.
[[nodiscard]] bool is_digital_rf(const std::filesystem::path& folder);

[[nodiscard]] std::unique_ptr<Reader> open_digital_rf(const std::filesystem::path& folder);

}  // namespace sarlut::drivers
