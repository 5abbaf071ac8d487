#include "pipeline/output/records/record_reader.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "calibration/base/csv.hpp"
#include "calibration/base/escape.hpp"
#include "drivers/system/file_error.hpp"
#include "drivers/system/text_lines.hpp"

namespace sarlut::output {

void read_records(const std::filesystem::path& path, const std::function<void(const nlohmann::json&)>& take,
                  std::vector<std::string>& warnings) {
  drivers::InputFile file(path);
  TextStream text = drivers::text_of(file);
  std::int64_t good = 0;
  std::int64_t bad = 0;
  std::string first_fault;
  const auto note = [&](std::size_t number, std::string_view cause) {
    first_fault = bad++ == 0 ? fmt::format("line {}: {}", number, cause) : first_fault;
    if (bad > std::max<std::int64_t>(CsvReader::most_bad_rows, good)) {
      throw drivers::FileError(path, "most of its lines cannot be read; " + first_fault);
    }
  };
  try {
    drivers::for_each_line(text, CsvReader::most_row_bytes, [&](std::size_t number, std::string_view line) {
      try {
        take(nlohmann::json::parse(line));
        ++good;
      } catch (const nlohmann::json::exception&) {
        note(number, "it is not a whole record");
      } catch (const std::invalid_argument& error) {
        note(number, error.what());
      }
      return true;
    });
  } catch (const std::invalid_argument& error) {
    throw drivers::FileError(path, error.what());
  }
  if (bad > 0) {
    warnings.push_back(
        fmt::format("{}: {} left out; the first is {}", path.string(), counted(bad, "line"), first_fault));
  }
}

UtcTime time_in(const nlohmann::json& record, const char* name) {
  if (const auto time = parse_utc(record.at(name).get_ref<const std::string&>())) {
    return *time;
  }
  throw std::invalid_argument(fmt::format("{} is no time", name));
}

}  // namespace sarlut::output
