#include "calibration/base/table_cells.hpp"

#include <gmock/gmock.h>

#include "calibration/base/csv.hpp"

namespace sarlut {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(TimeCells, EverySpellingGivesTheSameTime) {
  for (const char* text :
       {"2023-08-13T14:05:02.25Z", "2023-08-13 14:05:02,25", "2023/8/13 14:05:02.25 UTC",
        "13/08/2023 14:05:02.25", "8/13/2023 2:05:02.25 PM", "8/13/23 14:05:02.25", "13.08.2023 14:05:02,25",
        "13-Aug-2023 14:05:02.25", "Sunday, August 13, 2023 2:05:02.25 pm",
        "13 de agosto de 2023 14:05:02.25", "20230813T140502.25Z", "2023-08-13T19:35:02.25+05:30",
        "2023-08-13 11:05:02.25 -0300", "1691935502.25"}) {
    const auto time = parse_time_cell(text, std::nullopt);
    EXPECT_EQ(format_utc(time.value), "2023-08-13T14:05:02.250000000Z") << text;
    EXPECT_DOUBLE_EQ(time.step, 0.01) << text;
  }
  const auto days = parse_time_cell("45151,5868315972", std::nullopt);
  EXPECT_NEAR(seconds_between(*parse_utc("2023-08-13T14:05:02.25Z"), days.value), 0.0, days.step);
  EXPECT_NEAR(days.step, 8.64e-6, 1e-12);
  EXPECT_EQ(format_utc(parse_time_cell("2023-08-13 12:00:01 AM", {}).value),
            "2023-08-13T00:00:01.000000000Z");
}

TEST(TimeCells, NothingIsGuessed) {
  EXPECT_THROW((void)parse_time_cell("12/08/2023 00:00:02", std::nullopt), AmbiguousDate);
  EXPECT_EQ(parse_time_cell("12/08/2023 00:00:02", DateOrder::day_first).value,
            parse_utc("2023-08-12T00:00:02"));
  EXPECT_EQ(parse_time_cell("12/08/2023 00:00:02", DateOrder::month_first).value,
            parse_utc("2023-12-08T00:00:02"));
  EXPECT_THAT([] { (void)parse_time_cell("13/08/2023 00:02", {}); },
              ThrowsMessage<std::invalid_argument>(HasSubstr("no seconds")));
  for (const char* text :
       {"", "02:03.4", "45151", "23-08-13 14:05:02", "31/02/2023 00:00:02", "2023-08-13 13:00:00 PM",
        "2023-08-13 14:05:02 CET", "99999999999999999999/1/1 1:00:00"}) {
    EXPECT_THROW((void)parse_time_cell(text, std::nullopt), std::invalid_argument) << text;
  }
}

TEST(NumberCells, ReadEitherDecimalMarkAndLearnWhichItIs) {
  for (const char* text : {"1544118227.705", "1544118227,705", "1.544.118.227,705", "1,544,118,227.705",
                           "1 544 118 227,705", "1'544'118'227.705"}) {
    const auto number = NumberCells(';').parse(text, true);
    EXPECT_EQ(number.value, 1544118227.705) << text;
    EXPECT_DOUBLE_EQ(number.step, 0.001) << text;
  }
  EXPECT_DOUBLE_EQ(NumberCells(';').parse("1,54412E+09", true).step, 1e4);
  EXPECT_EQ(NumberCells(';').parse("-13,036", false).value, -13.036);

  NumberCells cells(';');
  EXPECT_THAT([&] { (void)cells.parse("1.060", true); },
              ThrowsMessage<std::invalid_argument>(HasSubstr("thousands")));
  EXPECT_EQ(cells.parse("48,2", false).value, 48.2);
  EXPECT_EQ(cells.parse("1.060", true).value, 1060.0);
  EXPECT_EQ(cells.parse("1,060", true).value, 1.06);
  for (const char* text : {"", "-", "1,2,3", "1.2.3,4", "12abc", "e5", "1e999", "--1"}) {
    EXPECT_THROW((void)cells.parse(text, true), std::invalid_argument) << text;
  }
}

TEST(CsvReader, GivesTheSameRowsHoweverTheBytesArrive) {
  std::string utf16 = "\xFF\xFE";
  for (const char16_t unit :
       std::u16string(u"Log, of today\r\nkey;note\r\n\r\n1;\"a;\r\n\U0001F6F0\"\r\n#no\r\nkey;note\r\n2\r")) {
    utf16 += {static_cast<char>(unit & 0xFF), static_cast<char>(unit >> 8)};
  }
  for (const std::size_t step : {1, 3, 1000}) {
    TextStream text([&, start = std::size_t{0}]() mutable {
      return utf16.substr(std::min(std::exchange(start, start + step), utf16.size()), step);
    });
    CsvReader reader(text, [](std::string_view cell) { return cell == "key"; });
    EXPECT_EQ(reader.header().number, 2U);
    EXPECT_THAT(reader.next()->cells, ElementsAre("1", "a;\n\U0001F6F0"));
    const auto last = reader.next();
    EXPECT_EQ(last->number, 7U);
    EXPECT_THAT(last->cells, ElementsAre("2", ""));
    EXPECT_FALSE(reader.next());
  }
}

TEST(CsvReader, StopsAtARowThatNeverEnds) {
  int parts = 0;
  TextStream text([&] { return parts++ == 0 ? "key,note\n" : std::string(1 << 16, ','); });
  CsvReader reader(text, [](std::string_view cell) { return cell == "key"; });
  EXPECT_THAT(reader.next()->error, HasSubstr("256 KiB"));
  EXPECT_FALSE(reader.next());
  EXPECT_LT(parts, 10);
}

}  // namespace
}  // namespace sarlut
