#pragma once

#include "pipeline/process/engine/run.hpp"
#include "pipeline/process/network/stream.hpp"

namespace sarlut::network {

/// Takes a stream's bursts into the run as they come, until the run is stopped. A stream that cannot be read
/// is tried again for ever.
void follow_stream(process::Run& run, const std::string& name, std::unique_ptr<Feed> feed);

}  // namespace sarlut::network
