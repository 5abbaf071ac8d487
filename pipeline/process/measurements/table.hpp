#pragma once

#include <functional>
#include <nlohmann/json.hpp>
#include <optional>
#include <string>
#include <vector>

#include "calibration/base/csv.hpp"
#include "calibration/base/table_cells.hpp"
#include "pipeline/process/measurements/measurement_set.hpp"

namespace sarlut::process {

/// A CSV table of measurements. It turns each row into a record with the fields of `bursts.jsonl`.
class MeasurementTable {
 public:
  /// Throws std::invalid_argument if the header is missing, lacks a column, or has one twice.
  MeasurementTable(TextStream& text, std::optional<DateOrder> date_order);

  [[nodiscard]] std::optional<CsvReader::Row> next_row() { return reader_.next(); }
  /// Throws std::invalid_argument with the column and the cause.
  [[nodiscard]] nlohmann::json record_of(const CsvReader::Row& row);

  /// Reads on until a row's date proves whether the day or the month comes first.
  [[nodiscard]] std::optional<DateOrder> find_date_order();
  void set_date_order(DateOrder order) { date_order_ = order; }

  [[nodiscard]] bool has_column(std::string_view name) const;
  [[nodiscard]] const std::vector<std::string>& unknown_headings() const { return unknown_headings_; }
  /// Of the rows read so far.
  [[nodiscard]] const std::optional<TableSteps>& steps() const { return steps_; }

  struct Column;

 private:
  [[nodiscard]] nlohmann::json value_of(const Column& column, const std::string& cell, TableSteps& steps);

  CsvReader reader_;
  NumberCells numbers_;
  std::optional<DateOrder> date_order_;
  std::vector<std::pair<const Column*, std::size_t>> places_;  ///< In the order of reading.
  std::vector<std::string> unknown_headings_;
  std::optional<TableSteps> steps_;
};

}  // namespace sarlut::process
