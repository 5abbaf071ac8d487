#include "pipeline/quality/daily_log.hpp"

#include <fmt/core.h>

#include "drivers/system/file_error.hpp"
#include "drivers/system/folder.hpp"
#include "drivers/system/output_file.hpp"
#include "pipeline/quality/log.hpp"

namespace sarlut::quality {

void append_to_daily_log(const std::filesystem::path& station_folder, UtcTime now, std::string_view lines,
                         std::int64_t quota_bytes) {
  const std::filesystem::path today =
      drivers::make_folder(station_folder / daily_logs_folder) / fmt::format("{:.10}.jsonl", format_utc(now));
  const auto size_of = [](const std::filesystem::path& path) {
    std::error_code error;
    const auto size = static_cast<std::int64_t>(std::filesystem::file_size(path, error));
    return error ? 0 : size;
  };
  const std::vector<std::filesystem::path> days = daily_logs(station_folder);
  const std::int64_t added = std::ssize(lines) + (size_of(today) == 0 ? std::ssize(log_heading) : 0);
  if (size_of(today) + added > quota_bytes) {
    throw drivers::FileError(today, "this day alone fills the quota");
  }
  std::int64_t total = added;
  for (const std::filesystem::path& day : days) {
    total += size_of(day);
  }
  for (const std::filesystem::path& day : days) {
    const std::int64_t size = size_of(day);
    if (std::error_code ignored;
        total > quota_bytes && day != today && std::filesystem::remove(day, ignored)) {
      total -= size;
    }
  }
  drivers::OutputFile file(today, drivers::OutputFile::Opening::create_or_continue);
  file.append(std::string(file.size() == 0 ? log_heading : "") + std::string(lines));
}

}  // namespace sarlut::quality
