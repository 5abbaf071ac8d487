#pragma once

#include <filesystem>
#include <vector>

#include "pipeline/process/engine/run.hpp"

namespace sarlut::process {

/// Takes the measurements of output folders, `bursts.jsonl` files, CSV tables and streams into the run, all
/// together in order of time. A bad input costs only itself.
void locate_inputs(Run& run, const std::vector<std::filesystem::path>& inputs);

}  // namespace sarlut::process
