#include "pipeline/quality/wording.hpp"
#include "pipeline/station/health/status.hpp"
#include "tools/console/api/api.hpp"

namespace sarlut::console {
namespace {

enum class QualityFormat { json, csv, html };
constexpr auto names_of(QualityFormat /*kind*/) { return std::array{"json", "csv", "html"}; }

quality::Period quality_period(const Call& call, UtcTime now) {
  // All of it is held in memory, beside the station's own work.
  constexpr std::chrono::days longest{31};
  const auto day_in = [&](const char* name, UtcTime otherwise) {
    try {
      return call.query(name).empty() ? otherwise : quality::parse_day(call.query(name));
    } catch (const std::invalid_argument&) {
      throw FieldError(name, "must be a day such as 2026-04-27");
    }
  };
  const UtcTime last = day_in("until", std::chrono::floor<std::chrono::days>(now));
  const UtcTime first = day_in("from", last);
  if (first > last || last - first >= longest) {
    throw FieldError("from", "must be the last day, or one of the 30 before it");
  }
  return {first, last + std::chrono::days(1)};
}

}  // namespace

void add_quality_routes(Api& api) {
  if (api.board == nullptr) {
    return;
  }
  api.get("quality", Role::viewer, [&api](Call& call) -> Reply {
    const auto format = call.query_choice<QualityFormat>("format");
    quality::Log log;
    quality::read_log(api.settings.station_folder, quality_period(call, api.board->status().now), log);
    const quality::Assessment assessment = quality::assess(log);
    if (format == QualityFormat::csv) {
      return {quality::assessment_csv(assessment), "text/csv", "quality.csv"};
    }
    return format == QualityFormat::html
               ? Reply(quality::assessment_page(assessment, SARLUT_VERSION), "text/html")
               : Reply(quality::assessment_json(assessment));
  });
}

}  // namespace sarlut::console
