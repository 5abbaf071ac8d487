#pragma once

#include <filesystem>
#include <memory>
#include <optional>

#include "drivers/recording/source/reader.hpp"
#include "drivers/system/input_file.hpp"

// `rate_hz` is the user's word on the sample rate, which decides how long a gap between two time stamps is.
namespace sarlut::drivers {

/// The `.sigmf-meta` file that `path` stands for, given either file of a pair or their common stem.
[[nodiscard]] std::optional<std::filesystem::path> sigmf_meta_path(const std::filesystem::path& path);

[[nodiscard]] std::unique_ptr<Reader> open_sigmf_pair(const std::filesystem::path& meta_path,
                                                      std::optional<double> rate_hz);

/// Every recording in the archive becomes a channel. Where a cut has taken all the metadata, the samples are
/// read as the user's `layout`.
[[nodiscard]] std::unique_ptr<Reader> open_sigmf_archive(const std::shared_ptr<InputFile>& file,
                                                         std::optional<double> rate_hz,
                                                         const std::optional<RowLayout>& layout);

}  // namespace sarlut::drivers
