#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace sarlut::output {

/// A file of the output folder. Its first bytes tell it from a user's file of the same name, so they must
/// stay as they are from one version to the next.
struct ResultFile {
  std::string_view name;
  std::string_view opening;
};

inline constexpr ResultFile bursts_file{"bursts.jsonl", R"({"time":")"};
inline constexpr ResultFile downlink_file{"downlink.jsonl", R"({"time":")"};
inline constexpr ResultFile locations_file{"locations.jsonl", R"({"hex_id":")"};
inline constexpr ResultFile beacons_file{"beacons.jsonl", R"({"hex_id":")"};
inline constexpr ResultFile burst_table_file{"bursts.csv", "burst_id,time,hex_id,"};
inline constexpr ResultFile solution_table_file{"solutions.csv", "solution,time,hex_id,"};
inline constexpr ResultFile quality_file{"quality.jsonl", R"({"format":"sarlut-quality")"};
inline constexpr ResultFile invalid_file{"invalid.jsonl", R"({"valid":false)"};
inline constexpr ResultFile interferers_file{"interferers.jsonl", R"({"frequency_hz":)"};
inline constexpr ResultFile interference_file{"interference.csv", "month,source,lat,lon,"};
inline constexpr ResultFile summary_file{"summary.json", "{\n  \"format\": \"sarlut-summary\""};
inline constexpr ResultFile geojson_file{"positions.geojson", R"({"generator":"sarlut")"};
inline constexpr ResultFile kml_file{"positions.kml",
                                     "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<!-- Written by sarlut"};
inline constexpr ResultFile csv_file{"positions.csv", "hex_id,kind,lat,lon,time,method,"};
inline constexpr ResultFile report_file{"report.html", "<!DOCTYPE html>\n<!-- Written by sarlut"};
/// Where a file grows until it is whole.
inline constexpr ResultFile partial_file{".sarlut-partial", ""};
inline constexpr std::string_view sit_folder = "sit";

/// `place` counts the run's messages from 1. Message numbers wrap, so they would not sort.
[[nodiscard]] std::string sit_file_name(std::int64_t place, int sit_number);

/// `input` itself if it is no folder, or else the files of that kind in and below it, sorted. Throws
/// drivers::FileError if there is none.
[[nodiscard]] std::vector<std::filesystem::path> find_results(const std::filesystem::path& input,
                                                              const ResultFile& file);

/// Removes what an earlier run wrote, and nothing else. Throws drivers::FileError, before it removes
/// anything, if a foreign file has a result's name.
void remove_earlier_results(const std::filesystem::path& folder);

}  // namespace sarlut::output
