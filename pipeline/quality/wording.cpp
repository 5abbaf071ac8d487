#include "pipeline/quality/wording.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "calibration/base/escape.hpp"
#include "calibration/base/names.hpp"
#include "pipeline/output/records/json.hpp"
#include "pipeline/output/records/tables.hpp"

namespace sarlut::quality {
namespace {

using output::rounded;

Json row_json(const RowKey& key, const Evidence& row) {
  std::vector<double> errors_km;
  Share held;
  for (const Placing& position : row.positions) {
    errors_km.push_back(position.error_km);
    held.add(position.error_km <= position.radius_km);
  }
  // Alerts and outages are of a channel, whatever the beacon.
  const auto of_channel = [&](const Json& value) { return key.hex_id.empty() ? value : Json(); };
  return {{"day", key.day},
          {"link", calibration::link_name(key.link)},
          {"channel", key.channel.empty() ? Json() : Json(key.channel)},
          {"hex_id", key.hex_id.empty() ? Json() : Json(key.hex_id)},
          {"expected", row.expected},
          {"valid", row.valid},
          {"complete", row.complete},
          {"cn0_median_dbhz", rounded(quantile(row.cn0_dbhz, 0.5), 1)},
          {"cn0_lowest_dbhz", rounded(quantile(row.cn0_dbhz, 0.0), 1)},
          {"chances", row.chances},
          {"positions", row.positions.size()},
          {"located_percent", rounded(Share{std::ssize(row.positions), row.chances}.percent(), 1)},
          {"error_median_km", rounded(quantile(errors_km, 0.5), 3)},
          {"error_95_km", rounded(quantile(errors_km, 0.95), 3)},
          {"held_percent", rounded(held.percent(), 1)},
          {"alerts", of_channel(row.delays_s.size())},
          {"delay_median_s", rounded(quantile(row.delays_s, 0.5), 1)},
          {"delay_95_s", rounded(quantile(row.delays_s, 0.95), 1)},
          {"outages", of_channel(row.outages)},
          {"outage_s", of_channel(rounded(row.outage_s, 0))}};
}

/// "Met" takes as many cases as one miss would be allowed in. Fewer could not have shown the share.
const char* verdict_of(const Requirement& requirement) {
  const std::optional<double> percent = requirement.share.percent();
  if (!percent) {
    return "not measured";
  }
  if (*percent < requirement.percent) {
    return "missed";
  }
  return requirement.share.cases * (100.0 - requirement.percent) >= 100.0 - 1e-6 ? "met" : "too few cases";
}

Json requirement_json(const Requirement& requirement) {
  return {{"station", requirement.station_kind},
          {"item", requirement.item},
          {"required_percent", requirement.percent},
          {"measured_percent", rounded(requirement.share.percent(), 1)},
          {"cases", requirement.share.cases},
          {"verdict", verdict_of(requirement)},
          {"source", requirement.source}};
}

Json rows_json(const Assessment& assessment) {
  return json_list(assessment.rows, [](const auto& entry) { return row_json(entry.first, entry.second); });
}

Json outages_json(const Assessment& assessment) {
  return json_list(assessment.outages, [&](const Outage& outage) {
    return Json{{"channel", assessment.label(outage.channel)},
                {"kind", name_of(outage.kind)},
                {"from", format_utc(outage.period.from)},
                {"until", format_utc(outage.period.until)},
                {"seconds", rounded(seconds_between(outage.period.from, outage.period.until), 0)}};
  });
}

struct Column {
  const char* field;
  const char* heading;
  const char* form = "{}";
  const char* for_none = "-";
};

Cells cells_of(const Json& records, const std::vector<Column>& columns) {
  Cells cells(1);
  std::ranges::transform(columns, std::back_inserter(cells.front()), &Column::heading);
  for (const Json& record : records) {
    std::ranges::transform(
        columns, std::back_inserter(cells.emplace_back()), [&](const Column& column) -> std::string {
          const Json& value = record.at(column.field);
          if (value.is_null()) {
            return column.for_none;
          }
          return value.is_string() ? fmt::format(fmt::runtime(column.form), value.get<std::string>())
                                   : fmt::format(fmt::runtime(column.form), value.get<double>());
        });
  }
  return cells;
}

}  // namespace

Tables tables_of(const Assessment& assessment, bool in_full) {
  Json rows = rows_json(assessment);
  std::erase_if(rows.get_ref<Json::array_t&>(), [&](const Json& row) {
    return !in_full && !row["channel"].is_null() && !row["hex_id"].is_null();
  });
  return {cells_of(json_list(assessment.requirements, requirement_json),
                   {{"station", "Station"},
                    {"item", "Item"},
                    {"required_percent", "Required", "{:g} %"},
                    {"measured_percent", "Measured", "{:.1f} %"},
                    {"cases", "Cases"},
                    {"verdict", "Verdict"},
                    {"source", "Source"}}),
          cells_of(rows, {{"day", "Day"},
                          {"link", "Link"},
                          {"channel", "Channel", "{}", "all"},
                          {"hex_id", "Beacon", "{}", "all"},
                          {"expected", "Expected"},
                          {"valid", "Valid"},
                          {"complete", "Complete"},
                          {"cn0_median_dbhz", "C/N0", "{:.1f}"},
                          {"located_percent", "Located", "{:.0f} %"},
                          {"error_median_km", "Median", "{:.2f} km"},
                          {"error_95_km", "95 %", "{:.2f} km"},
                          {"held_percent", "Held", "{:.0f} %"},
                          {"delay_median_s", "Delay", "{:.1f} s"},
                          {"outage_s", "Out", "{:.0f} s"}}),
          cells_of(outages_json(assessment), {{"channel", "Channel"},
                                              {"kind", "Outage"},
                                              {"from", "From", "{:.19}Z"},
                                              {"until", "Until", "{:.19}Z"},
                                              {"seconds", "Lasted", "{:.0f} s"}})};
}

Json assessment_json(const Assessment& assessment) {
  constexpr std::size_t most_points = 2000;
  Json json{{"format", "sarlut-quality-report"},
            {"format_version", 1},
            {"from", assessment.period ? Json(format_utc(assessment.period->from)) : Json()},
            {"until", assessment.period ? Json(format_utc(assessment.period->until)) : Json()},
            {"requirements", json_list(assessment.requirements, requirement_json)},
            {"rows", rows_json(assessment)},
            {"outages", outages_json(assessment)},
            {"positions", Json::array()},
            {"levels", Json::array()}};
  for (std::size_t index = 0; index < assessment.positions.size();
       index += 1 + assessment.positions.size() / most_points) {
    const Placing& position = assessment.positions[index];
    json["positions"].push_back({{"time", format_utc(position.time)},
                                 {"hex_id", position.hex_id},
                                 {"error_km", position.error_km},
                                 {"radius_km", position.radius_km}});
  }
  for (const auto& [channel, levels] : assessment.levels_dbhz) {
    json["levels"].push_back({{"channel", channel}, {"cn0_dbhz", json_list(levels, [](const auto& level) {
                                                       return Json{format_utc(level.first), level.second};
                                                     })}});
  }
  return json;
}

std::string assessment_text(const Assessment& assessment, bool in_full) {
  const Tables tables = tables_of(assessment, in_full);
  std::string text = output::aligned_table(tables.rows) + '\n';
  text += tables.outages.size() > 1 ? output::aligned_table(tables.outages) : "No outage was found.\n";
  return tables.requirements.size() > 1 ? text + '\n' + output::aligned_table(tables.requirements) : text;
}

std::string assessment_csv(const Assessment& assessment) {
  return output::csv_table(row_json({}, {}), rows_json(assessment));
}

std::string requirements_csv(const Assessment& assessment) {
  return output::csv_table(requirement_json({}), json_list(assessment.requirements, requirement_json));
}

}  // namespace sarlut::quality
