#pragma once

#include <cstddef>
#include <functional>

#include "pipeline/receive/search/second_generation_search.hpp"

namespace sarlut::receive {

/// Threads that the flow graph lends to a serial stage.
struct Workers {
  using Job = std::function<void(std::size_t job)>;

  /// Does each of so many jobs once, and returns when all are done.
  std::function<void(std::size_t jobs, const Job&)> run;
  /// The calling thread's own.
  std::function<SecondGenerationSearch&()> search;
};

}  // namespace sarlut::receive
