#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "drivers/recording/names/wall_clock.hpp"

namespace sarlut::drivers {

/// The programs whose files are read in a way of their own.
enum class Quirk { none, gqrx, satdump, sdrangel };

/// What the name that an SDR program gave to a file says about it.
struct NameFacts {
  std::string program;  ///< Empty where the name follows no program's pattern.
  Quirk quirk = Quirk::none;
  std::optional<double> sample_rate_hz;
  std::optional<double> center_frequency_hz;
  std::optional<WallClock> start;
  bool start_is_utc = false;  ///< Otherwise it is the local time of the recording computer.
  std::optional<bool> audio;

  /// "file name (Gqrx)".
  [[nodiscard]] std::string origin() const;
};

[[nodiscard]] NameFacts read_file_name(const std::filesystem::path& path);

[[nodiscard]] std::string lower_case(std::string text);
/// In lower case and without the dot.
[[nodiscard]] std::string extension_of(const std::filesystem::path& path);

}  // namespace sarlut::drivers
