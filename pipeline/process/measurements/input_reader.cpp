#include "pipeline/process/measurements/input_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "drivers/system/file_error.hpp"
#include "drivers/system/input_file.hpp"
#include "drivers/system/text_lines.hpp"
#include "pipeline/process/measurements/table.hpp"
#include "pipeline/process/network/stream.hpp"

namespace sarlut::process {
namespace {

constexpr std::size_t most_line_bytes = CsvReader::most_row_bytes;
constexpr int most_bad_rows_told = 10;

class InputReader {
 public:
  InputReader(const std::filesystem::path& path, Run& run, MeasurementSet& measurements)
      : run_(run),
        measurements_(measurements),
        file_(path, run.settings().receiver.stop),
        name_(file_.name()) {}

  std::string read(const EarlierRun& earlier) {
    refuse_other_formats();
    const std::string_view start = trim(text_.ahead(most_line_bytes));
    const bool is_records = start.starts_with('{') || (start.empty() && name_.ends_with(".jsonl"));
    row_word_ = is_records ? "line" : "row";
    try {
      is_records ? read_records(earlier) : read_table();
    } catch (const std::invalid_argument& error) {
      throw drivers::FileError(name_, error.what());
    }
    tell_totals();
    return is_records ? "JSON Lines" : "CSV";
  }

 private:
  void refuse_other_formats() {
    const std::string start = file_.peek(0, 4);
    if (start == "PK\x03\x04" || start == "\xD0\xCF\x11\xE0") {
      throw drivers::FileError(name_, "this is a workbook or an archive; save the table as CSV");
    }
    if (start == "\x89HDF" || start == "RIFF" || start == "RF64") {
      throw drivers::FileError(name_, "this is a recording; give it to sarlut process");
    }
  }

  [[nodiscard]] bool is_stopped() const {
    const std::atomic<bool>* stop = run_.settings().receiver.stop;
    return stop != nullptr && *stop;
  }

  void read_records(const EarlierRun& earlier) {
    drivers::for_each_line(text_, most_line_bytes, [&](std::size_t number, std::string_view line) {
      add_row(number, [&] {
        nlohmann::json record = nlohmann::json::parse(line, nullptr, false);
        earlier.describe_channel_of(record);
        return record;
      });
      return !is_stopped();
    });
  }

  void read_table() {
    MeasurementTable table(text_, run_.settings().input.date_order);
    if (!table.has_column("link") && !run_.settings().input.overrides.link) {
      throw std::invalid_argument("it has no column link; give --link");
    }
    if (!table.unknown_headings().empty()) {
      run_.add(Warning{fmt::format("these columns are not used: {:.200}",
                                   fmt::format("{}", fmt::join(table.unknown_headings(), ", ")))});
    }
    for (auto row = table.next_row(); row && !is_stopped(); row = table.next_row()) {
      add_row(row->number, [&] { return record_of(table, *row); });
      if (table.steps()) {
        measurements_.set_steps(name_, *table.steps());
      }
    }
    warn_of_rounding(table.steps().value_or(TableSteps{}));
  }

  nlohmann::json record_of(MeasurementTable& table, const CsvReader::Row& row) {
    try {
      return table.record_of(row);
    } catch (const AmbiguousDate& ambiguous) {
      // Any other row may settle it, but only a file can be read a second time.
      TextStream again = drivers::text_of(file_);
      const auto order =
          file_.size() ? MeasurementTable(again, std::nullopt).find_date_order() : std::nullopt;
      if (!order) {
        throw drivers::FileError(
            name_, fmt::format("row {}: {}; give --date-order dmy or mdy", row.number, ambiguous.what()));
      }
      table.set_date_order(*order);
      return table.record_of(row);
    }
  }

  void add_row(std::size_t number, const std::function<nlohmann::json()>& read_record) {
    try {
      nlohmann::json record = read_record();
      if (record.is_object()) {
        record.emplace("input", name_);
      }
      if (!measurements_.add(std::move(record)) && invalid_messages_++ == 0) {
        first_invalid_row_ = number;
      }
      ++good_rows_;
    } catch (const std::invalid_argument& error) {
      if (++bad_rows_ <= most_bad_rows_told) {
        run_.add(Failure{fmt::format("{}: {} {}: {}", name_, row_word_, number, error.what())});
      }
      if (bad_rows_ > std::max<std::int64_t>(CsvReader::most_bad_rows, good_rows_)) {
        throw drivers::FileError(
            name_, fmt::format("most of its {0}s cannot be read, so the rest from {0} {1} on is left out",
                               row_word_, number));
      }
    }
  }

  void warn_of_rounding(const TableSteps& steps) {
    constexpr double harmless_time_step_s = 2e-5;
    constexpr double harmless_frequency_step_hz = 0.2;
    const auto warn = [this](std::string_view what, double step, std::string_view unit) {
      run_.add(
          Warning{fmt::format("its {} are rounded to {:.2g} {}, so positions may be less certain; a "
                              "spreadsheet saves only the digits that it shows",
                              what, step, unit)});
    };
    if (steps.time_s > harmless_time_step_s && std::isfinite(steps.time_s)) {
      warn("times", steps.time_s, "s");
    }
    if (steps.frequency_hz > harmless_frequency_step_hz && std::isfinite(steps.frequency_hz)) {
      warn("frequencies", steps.frequency_hz, "Hz");
    }
  }

  void tell_totals() {
    if (bad_rows_ > most_bad_rows_told) {
      run_.add(Failure{
          fmt::format("{}: {} {}s in all cannot be read, and are left out", name_, bad_rows_, row_word_)});
    }
    if (invalid_messages_ > 0) {
      run_.add(Warning{fmt::format(
          "{} of its messages are not used, as their check bits show errors; the first is in {} {}",
          invalid_messages_, row_word_, first_invalid_row_)});
    }
  }

  Run& run_;
  MeasurementSet& measurements_;
  drivers::InputFile file_;
  TextStream text_ = drivers::text_of(file_);
  std::string name_;
  std::string_view row_word_;
  std::int64_t good_rows_ = 0;
  std::int64_t bad_rows_ = 0;
  std::int64_t invalid_messages_ = 0;
  std::size_t first_invalid_row_ = 0;
};

}  // namespace

std::string read_measurements(const std::filesystem::path& path, const EarlierRun& earlier, Run& run,
                              MeasurementSet& measurements) {
  return InputReader(path, run, measurements).read(earlier);
}

void read_stream(const std::string& address, Run& run, MeasurementSet& measurements) {
  drivers::outbox::Address source = run.settings().input.network;
  source.url = address;
  std::set<int> named;
  const auto unless_refused = [&](const network::Delivery& letter, const auto& work) {
    try {
      work();
    } catch (const std::invalid_argument& error) {
      if (named.insert(letter.station_id).second) {
        run.add(Warning{fmt::format("station {:04}: some of its bursts are left out: {}", letter.station_id,
                                    error.what())});
      }
    }
  };
  const auto as_file_error = [&](const auto& work) {
    try {
      return work();
    } catch (const drivers::FileError&) {
      throw;
    } catch (const std::exception& error) {
      throw drivers::FileError(address, error.what());
    }
  };
  const auto feed = as_file_error(
      [&] { return network::open_feed(source, run.settings().input.since.value_or(UtcTime{})); });
  for (const std::atomic<bool>* stop = run.settings().receiver.stop;
       !feed->has_caught_up() && (stop == nullptr || !*stop);) {
    if (const auto letter = as_file_error([&] { return feed->next(0.05); })) {
      unless_refused(*letter, [&] {
        for (nlohmann::json& record : network::read_letter(*letter)) {
          unless_refused(*letter, [&] { measurements.add(std::move(record)); });
        }
      });
    }
  }
}

}  // namespace sarlut::process
