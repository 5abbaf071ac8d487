#include "pipeline/output/records/earlier_results.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <fstream>

#include "drivers/system/file_error.hpp"

namespace sarlut::output {
namespace {

namespace fs = std::filesystem;

bool is_sit_file_name(std::string name) {
  std::replace_if(
      name.begin(), name.end(), [](char c) { return c >= '0' && c <= '9'; }, '0');
  return name == sit_file_name(0, 0);
}

/// An empty file counts: a run that finds nothing leaves some.
bool is_result(const fs::path& path, std::string_view opening) {
  if (!fs::is_regular_file(fs::symlink_status(path))) {
    return false;
  }
  std::string start(opening.size(), '\0');
  std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
  return start == opening || fs::is_empty(path);
}

std::vector<fs::path> earlier_results(const fs::path& folder) {
  std::vector<fs::path> found;
  const auto examine = [&found](const fs::path& path, std::string_view opening) {
    if (!fs::exists(fs::symlink_status(path))) {
      return;
    }
    if (!is_result(path, opening)) {
      throw drivers::FileError(
          path, "sarlut did not write this, and will not replace it; move it or choose another folder");
    }
    found.push_back(path);
  };
  // The summary goes first, since it is the sign of a finished run.
  for (const ResultFile& file :
       {summary_file, bursts_file, downlink_file, locations_file, beacons_file, burst_table_file,
        solution_table_file, quality_file, invalid_file, interferers_file, interference_file, geojson_file,
        kml_file, csv_file, report_file, partial_file}) {
    examine(folder / file.name, file.opening);
  }
  if (fs::exists(folder / sit_folder)) {
    for (const fs::directory_entry& entry : fs::directory_iterator(folder / sit_folder)) {
      if (is_sit_file_name(entry.path().filename().string())) {
        examine(entry.path(), "/");
      }
    }
  }
  return found;
}

}  // namespace

std::string sit_file_name(std::int64_t place, int sit_number) {
  return fmt::format("{:08}-sit{:03}.txt", place, sit_number);
}

std::vector<std::filesystem::path> find_results(const std::filesystem::path& input, const ResultFile& file) {
  if (!std::filesystem::is_directory(input)) {
    return {input};
  }
  std::vector<std::filesystem::path> files;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(
           input, std::filesystem::directory_options::skip_permission_denied)) {
    if (entry.path().filename() == file.name) {
      files.push_back(entry.path());
    }
  }
  if (files.empty()) {
    throw drivers::FileError(input, fmt::format("there is no {} in or below it", file.name));
  }
  std::ranges::sort(files);
  return files;
}

void remove_earlier_results(const fs::path& folder) {
  try {
    for (const fs::path& path : earlier_results(folder)) {
      fs::remove(path);
    }
  } catch (const fs::filesystem_error& error) {
    throw drivers::FileError(error.path1(), "cannot clear earlier results: " + error.code().message());
  }
}

}  // namespace sarlut::output
