#pragma once

#include <filesystem>

#include "pipeline/process/network/stream.hpp"

/// A stream as a folder. Each station appends its letters to a file a day, such as `7101-2026-04-27.jsonl`,
/// so no two hosts write to one file and any way of sharing folders will do.
namespace sarlut::network {

[[nodiscard]] bool is_shared_folder(const std::filesystem::path& path);

[[nodiscard]] std::unique_ptr<Feed> open_folder_feed(const std::filesystem::path& folder, UtcTime since);

[[nodiscard]] std::unique_ptr<drivers::outbox::Transport> make_folder_sender(
    const std::filesystem::path& folder, int station_id);

}  // namespace sarlut::network
