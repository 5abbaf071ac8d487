#pragma once

#include "drivers/net/transport.hpp"
#include "pipeline/config/config_file.hpp"
#include "pipeline/sit/writer.hpp"

namespace sarlut::config {

/// `address`, with the credentials beside it in the same table. Its `url` is empty if the table has none.
[[nodiscard]] drivers::outbox::Address read_address(const ConfigTable& table, bool required);

/// Throws std::invalid_argument with the cause.
[[nodiscard]] std::string read_password_file(const std::filesystem::path& path);

/// `line_ending`, by default CR LF.
[[nodiscard]] sit::LineEnding read_line_ending(const ConfigTable& table);

}  // namespace sarlut::config
