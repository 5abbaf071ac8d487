#pragma once

#include <filesystem>

#include "pipeline/process/measurements/earlier_run.hpp"
#include "pipeline/process/measurements/measurement_set.hpp"

namespace sarlut::process {

/// Reads a `bursts.jsonl` or a CSV table into the set. A bad row costs only itself, and is told to the run as
/// a Failure. Throws drivers::FileError for an input that cannot be read on. Returns the kind of file.
std::string read_measurements(const std::filesystem::path& path, const EarlierRun& earlier, Run& run,
                              MeasurementSet& measurements);

/// The same for all that a network's stream holds by now.
void read_stream(const std::string& address, Run& run, MeasurementSet& measurements);

}  // namespace sarlut::process
