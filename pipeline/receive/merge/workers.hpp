#pragma once

#include <cstddef>
#include <functional>

namespace sarlut::receive {

/// Threads that the flow graph lends to a serial stage.
struct Workers {
  using Job = std::function<void(std::size_t job, std::size_t worker)>;

  std::size_t count = 1;
  /// Does each of so many jobs once, and returns when all are done. A worker does one job at a time.
  std::function<void(std::size_t jobs, const Job&)> run;
};

}  // namespace sarlut::receive
