#pragma once

#include "pipeline/mcc/rules/geography.hpp"
#include "pipeline/mcc/store/store.hpp"

namespace sarlut::mcc {

struct Report {
  std::string title;
  std::vector<std::string> columns;
  std::vector<std::vector<std::string>> rows;
  std::string note;
  bool rows_are_forms = false;  ///< Each is too wide for a table, and is printed as a page of its own.
};

/// The reports of ICA 64-2 (2018), annexes A and B (M1 to M7). Days and months are those of UTC.
class Reports {
 public:
  Reports(const Store& store, const Settings& settings, const Geography& geography)
      : store_(store), settings_(settings), geography_(geography) {}

  /// `day` is `2026-04-27`. An empty `centre` stands for all.
  [[nodiscard]] Report daily_report(const std::string& day, const std::string& centre) const;
  /// `month` is `2026-04`.
  [[nodiscard]] Report monthly_report(const std::string& month) const;
  /// `quarter` is `2026-Q2`. A row for the event report of each inquiry that ended in it and was a real
  /// distress or has a report saved.
  [[nodiscard]] Report quarterly_report(const std::string& quarter) const;
  /// The fields of `event_report_fields`: what the MCC knows, overlaid with what was saved.
  [[nodiscard]] FieldMap event_form(Id alert_id) const;
  [[nodiscard]] Report event_report(Id alert_id) const;

 private:
  const Store& store_;
  const Settings& settings_;
  const Geography& geography_;
};

/// With a byte-order mark, and no cell that a spreadsheet would run.
[[nodiscard]] std::string to_csv(const Report& report);
/// A whole page, for printing.
[[nodiscard]] std::string to_html(const Report& report);

}  // namespace sarlut::mcc
