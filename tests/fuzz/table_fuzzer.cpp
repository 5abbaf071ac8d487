#include <cstdint>
#include <stdexcept>
#include <string_view>

#include "calibration/base/csv.hpp"
#include "calibration/base/table_cells.hpp"

namespace {

/// A cell may be refused, but only as bad input.
void fuzz_cell(const auto& read) {
  try {
    (void)read();
  } catch (const std::invalid_argument&) {
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace sarlut;
  TextStream text = TextStream::of({reinterpret_cast<const char*>(data), size});
  CsvReader reader(text, [](std::string_view /*cell*/) { return true; });
  NumberCells numbers(reader.separator());
  while (const auto row = reader.next()) {
    for (const std::string& cell : row->cells) {
      fuzz_cell([&] { return parse_time_cell(cell, date_order_shown_by(cell)); });
      fuzz_cell([&] { return numbers.parse(cell, true); });
    }
  }
  return 0;
}
