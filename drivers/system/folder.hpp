#pragma once

#include <filesystem>
#include <vector>

namespace sarlut::drivers {

/// What is directly in `folder`, sorted, without hidden files. Throws FileError.
[[nodiscard]] std::vector<std::filesystem::path> folder_entries(const std::filesystem::path& folder);

// These two are false where the answer cannot be had.
[[nodiscard]] bool is_folder(const std::filesystem::path& path);
[[nodiscard]] bool is_present(const std::filesystem::path& path);

}  // namespace sarlut::drivers
