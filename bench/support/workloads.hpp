#pragma once

#include <benchmark/benchmark.h>

#include <cstdlib>

#include "tools/measure/workload.hpp"

namespace sarlut::bench {

/// NAME.h5 in the folder that SARLUT_BENCH_CAPTURES names, if it is there.
inline std::optional<std::filesystem::path> given_capture(const std::string& name) {
  const char* folder = std::getenv("SARLUT_BENCH_CAPTURES");
  const std::filesystem::path given = std::filesystem::path(folder != nullptr ? folder : "") / (name + ".h5");
  return folder != nullptr && std::filesystem::exists(given) ? std::optional(given) : std::nullopt;
}

/// That, or else the workload's own scene.
inline std::filesystem::path capture_of(const std::string& name, const measure::ProcessTimer& timer) {
  const auto given = given_capture(name);
  return given ? *given : timer.write(measure::find_workload(name).scene);
}

inline void once(benchmark::internal::Benchmark* entry) {
  entry->Iterations(1)->UseManualTime()->Unit(benchmark::kSecond);
}

}  // namespace sarlut::bench
