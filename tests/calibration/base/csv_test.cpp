#include "calibration/base/csv.hpp"

#include <gmock/gmock.h>

namespace sarlut {
namespace {

TEST(CsvReader, RefusesAHugeRowOrHeaderAfterBoundedWork) {
  std::string wide_header = "id";
  for (int column = 0; column < 100'000; ++column) {
    wide_header += ",x";
  }
  for (const std::string& table : {wide_header + "\n1\n2\n", "id,name\n" + std::string(3'000'000, ',')}) {
    TextStream text = TextStream::of(table);
    CsvReader reader(text, [](std::string_view cell) { return cell == "id"; });
    EXPECT_LE(reader.header().cells.size(), CsvReader::most_columns);
    EXPECT_THAT(reader.next().value().error, testing::HasSubstr("than the limit"));
    EXPECT_FALSE(reader.next());
  }
}

}  // namespace
}  // namespace sarlut
