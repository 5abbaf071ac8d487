#pragma once

#include <filesystem>
#include <functional>

#include "pipeline/graph/receiver.hpp"
#include "pipeline/process/engine/run.hpp"

namespace sarlut::process {

using Receive = std::function<decltype(graph::receive)>;

/// Takes one recording's bursts into the run. A batch gives its own `receive_bursts`, which plays back what
/// its workers found. Returns whether the run can go on.
bool process_recording(Run& run, const std::filesystem::path& path,
                       const Receive& receive_bursts = graph::receive);

/// The same, with other options than the run's own.
bool process_recording(Run& run, const std::filesystem::path& path,
                       const drivers::RecordingOverrides& overrides,
                       const Receive& receive_bursts = graph::receive);

}  // namespace sarlut::process
