#pragma once

#include <complex>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

// The installed interface; docs/library.md describes it. Any thread may call any function. Bad input throws
// std::invalid_argument with the cause.
namespace sarlut {
inline namespace v1 {

/// I and Q of the 406 MHz band, at any scale.
struct Signal {
  double sample_rate_hz = 0.0;  ///< From 8 kS/s to 100 MS/s.
  double center_frequency_hz = 406.05e6;
  std::int64_t start_time_ns = 0;  ///< Unix time of the first sample.
  std::string link = "direct";     ///< Or onboard, leo-sarr, meo or geo.
  bool first_generation_only = false;
  int threads = 0;  ///< 0 for one on each core.
};

/// The fields of a line of `bursts.jsonl`.
struct Burst {
  std::int64_t time_ns = 0;
  int generation = 1;
  std::string message;
  std::string hex_id;
  bool self_test = false;
  bool complete = false;
  std::optional<double> frequency_hz;
  std::optional<double> cn0_dbhz;
  int corrected_bits = 0;
  int combined = 1;
};

/// Fills the start of `room` with the next samples and returns how many; 0 ends the signal.
using SampleSource = std::function<std::size_t(std::span<std::complex<float>> room)>;

/// Calls `on_burst` in order of time until the source ends. Each function is called by one thread at a time,
/// though the two may run at once. An exception from either ends the call and comes out of it.
void receive(const Signal& signal, const SampleSource& source,
             const std::function<void(const Burst&)>& on_burst);

/// The same, for samples in memory.
[[nodiscard]] std::vector<Burst> find_bursts(const Signal& signal,
                                             std::span<const std::complex<float>> samples);

/// A message or an identity as people type it, to the JSON object of `sarlut decode --json`.
[[nodiscard]] std::string decode(std::string_view hex);

/// The reverse: such an object, to the hex digits of `Burst::message`.
[[nodiscard]] std::string encode(std::string_view json);

[[nodiscard]] std::string_view version();

}  // namespace v1
}  // namespace sarlut
