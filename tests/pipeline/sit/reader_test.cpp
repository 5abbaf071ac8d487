#include "pipeline/sit/reader.hpp"

#include <gmock/gmock.h>

#include <algorithm>

#include "sample.hpp"

namespace sarlut::sit {
namespace {

using sample::published;
using sample::replaced;
using sample::utc;

std::string read_error(std::string_view text) {
  try {
    std::ignore = read_message(text);
  } catch (const ReadError& error) {
    return error.what();
  }
  return "accepted";
}

TEST(SitReader, ReadsThePublishedSampleFieldByField) {
  const auto alert = std::get<DopplerAlert>(read_message(published));
  EXPECT_EQ(alert.header, (Header{12590, 0, 5030, utc("2008-01-08T04:01"), 125, 7100}));
  EXPECT_EQ(alert.satellite, 10);
  ASSERT_EQ(alert.solutions.size(), 1U);
  const DopplerSolution& solution = alert.solutions[0];
  EXPECT_EQ(solution.source, 5121);
  EXPECT_FALSE(solution.local_mode);
  EXPECT_EQ(solution.channel, channel_both);
  EXPECT_EQ(solution.frequency, (Frequency{2983.9, 2.3, 0.0}));
  EXPECT_EQ(solution.tca, utc("2008-01-08T03:54:56.60"));
  EXPECT_EQ(solution.window_factor, 0);
  EXPECT_EQ(solution.iterations, 9);
  EXPECT_EQ(solution.cross_track_angle_deg, 13.803);
  EXPECT_EQ(solution.secondary_source, 0);
  EXPECT_EQ(solution.points, 9);
  EXPECT_EQ(solution.beacon_message, "6007A14ABC00160E90824000000000");
  EXPECT_EQ(solution.positions[0],
            (DopplerPosition{
                true, 710, -21.234, -32.516, {337, 0.7, 0.6}, 79, utc("2008-01-08T04:09"), 3, 2.5, 0.6}));
  EXPECT_EQ(solution.positions[1],
            (DopplerPosition{
                true, 710, -28.334, -35.857, {325, 2.8, 1.4}, 21, utc("2008-01-08T05:47"), 1, 8.1, 4.6}));
}

TEST(SitReader, ReadsTextAsPeopleAndNetworksSaveIt) {
  std::string lower(published);
  std::transform(lower.begin(), lower.end(), lower.begin(), [](unsigned char c) { return std::tolower(c); });
  std::string little_endian = "\xFF\xFE";
  std::string big_endian = "\xFE\xFF";
  for (const char c : replaced(published, "\n", "\r\n")) {
    little_endian += {c, '\0'};
    big_endian += {'\0', c};
  }
  const std::string text(published);
  for (const std::string& variant :
       {lower, little_endian, big_endian, "\xEF\xBB\xBF" + text, text.substr(0, text.size() - 1),
        replaced(text, "\n", "\r\r\n"), replaced(text, "\n", "\r"), replaced(text, "\n", " \t\n\n  "),
        replaced(text, " ", "  "), replaced(text, "/", " / "), replaced(text, "/-32.", "/-032."),
        "ZCZC ABC123\nSS SBBRZSZX\n\x02" + text + "\x03\nNNNN\n"}) {
    EXPECT_EQ(read_message(variant), read_message(published)) << variant;
  }
}

TEST(SitReader, NamesTheLineAndTheCause) {
  const auto changed = [](std::string_view from, std::string_view to) {
    return read_error(replaced(published, from, to));
  };
  EXPECT_EQ(changed("/125/", "/415/"), "line 2: SIT 415 is not a type that sarlut reads");
  EXPECT_EQ(changed("-21.234", "-91.234"), "line 6: the latitude is -91.234, not from -90 to 90");
  EXPECT_EQ(changed("13.803", "13,803"),
            "line 4: expected the cross-track angle as nn.nnn, found '13,803/0000/09'");
  EXPECT_EQ(changed("/6007", "/6O07"), "line 5: digit 2 of the beacon message is 'O', which is not hex");
  EXPECT_EQ(changed("/6007", "/607"), "line 5: the beacon message has 29 digits, not 30");
  EXPECT_EQ(changed("08 008 0401", "09 366 0401"),
            "line 1: the time sent is on day 366, which 2009 does not have");
  EXPECT_EQ(changed("0547", "0560"), "line 7: the next visibility is no time of day");
  EXPECT_EQ(changed("/010/01", "/010/02"), "line 8: expected the source as nnnn, found 'LASSIT'");
  EXPECT_EQ(changed("/0000/09", "/0000/09/1"), "line 4: expected the end of the line, found '/1'");
  EXPECT_EQ(changed("/-9/", "/9/"), "line 3: expected the mode as + or -, found '9/+02983.9 002.3 +00'");
  EXPECT_THAT(read_error(std::string(published) + std::string(published)),
              testing::StartsWith("line 10: more fields"));
}

TEST(SitReader, RefusesEveryTruncation) {
  for (std::size_t length = 0; length + 1 < published.size(); ++length) {
    EXPECT_NE(read_error(published.substr(0, length)), "accepted") << length;
  }
}

TEST(SitReader, RefusesTextBeyondTheLimit) {
  EXPECT_THAT(read_error(std::string(published) + std::string(largest_text_bytes, '\n')),
              testing::HasSubstr("the limit is 200000"));
}

}  // namespace
}  // namespace sarlut::sit
