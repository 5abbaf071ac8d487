#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "pipeline/locate/results/interferer.hpp"

/// The files of docs/interferers.md.
namespace sarlut::output {

/// One line of `interferers.jsonl`.
[[nodiscard]] std::string interferer_record(const locate::Interferer& interferer);

/// As much of each line as the summary needs. Throws drivers::FileError, with the line's number.
[[nodiscard]] std::vector<locate::Interferer> read_interferers(const std::filesystem::path& path);

/// A CSV row for each source in each month. It matches the passes anew, so they may come from many runs, in
/// any order, and more than once.
[[nodiscard]] std::string interference_summary(std::vector<locate::Interferer> interferers);

}  // namespace sarlut::output
