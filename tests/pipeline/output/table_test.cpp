#include "pipeline/output/beacons/table.hpp"

#include <gmock/gmock.h>

#include "calibration/base/escape.hpp"
#include "examples.hpp"

namespace sarlut::output {
namespace {

TEST(BeaconTable, PutsDistressBeforeSelfTests) {
  BeaconTally tally;
  EXPECT_EQ(beacon_table(tally), "No beacon was heard.\n");
  beacon::Burst test = examples::epirb_burst(-23.5, -41.25);
  test.self_test = true;
  test.cn0_dbhz.reset();
  tally.add(test);
  tally.add(examples::plb_burst());
  tally.add(examples::plb_location(1, 1));
  tally.add(examples::plb_location());
  EXPECT_EQ(beacon_table(tally),
            "Identity         Country          Type   Bursts  C/N0  Position A            CF  Position B     "
            "       Encoded position  Notes\n"
            "C00F429578002C1  512 New Zealand  PLB         1  41.2  -21.234 -032.516 79%   3  -28.334 "
            "-035.857 21%\n" +
                test.hex_id + "  710 Brazil       EPIRB       1" + std::string(56, ' ') +
                "-23.500 -041.250  self-test\n"
                "2 beacons, 1 located, 2 bursts.\n");
  EXPECT_THAT(beacon_table(tally, 1),
              testing::EndsWith("21%\n2 beacons, 1 located, 2 bursts; 1 beacon not shown.\n"));
}

TEST(BeaconTable, ABurstFitsOneLine) {
  EXPECT_EQ(burst_line(examples::plb_burst(1.5)),
            "2026-04-27T12:00:01.500Z  C00F429578002C1  512 New Zealand  PLB  6007A14ABC00160E90824000000000 "
            " 406028123.5 Hz  41.2 dB-Hz");
}

TEST(BeaconTally, KeepsTheLatestEncodedPositionUnlessItIsAWorseCopy) {
  BeaconTally tally;
  const auto latitude_after = [&tally](beacon::Burst burst, bool second_field_lost = false) {
    if (second_field_lost) {
      burst.message.replace(22, 8, "FFFFFFFF");
    }
    tally.add(burst);
    return tally.beacons().at(0).reported->position.lat_deg;
  };
  EXPECT_NEAR(latitude_after(examples::epirb_burst(-23.4, -41.2, 50)), -23.4, 1e-3);
  EXPECT_NEAR(latitude_after(examples::epirb_burst(-10.0, -41.2, 0)), -23.4, 1e-3);
  EXPECT_NEAR(latitude_after(examples::epirb_burst(-23.4, -41.2, 100), true), -23.4, 1e-3);
  EXPECT_NEAR(latitude_after(examples::epirb_burst(-25.1, -41.2, 150), true), -25.0, 1e-3);
}

TEST(BeaconTally, IsBounded) {
  BeaconTally tally;
  locate::Location location = examples::plb_location();
  beacon::Burst burst = examples::plb_burst();
  for (std::size_t count = 0; count < BeaconTally::max_beacons + 3; ++count) {
    location.hex_id = burst.hex_id = std::to_string(count);
    tally.add(burst);
    if (count <= BeaconTally::max_curves) {
      tally.add(location);
    }
  }
  EXPECT_EQ(tally.beacons().size(), BeaconTally::max_beacons);
  EXPECT_EQ(tally.beacons()[BeaconTally::max_curves - 1].location->doppler->points.size(), 3U);
  EXPECT_EQ(tally.beacons()[BeaconTally::max_curves].location->doppler->points.size(), 0U);
  EXPECT_EQ(totals(tally), "More than 20000 beacons, 201 located, 20003 bursts");
}

TEST(Markup, TextStaysText) {
  EXPECT_EQ(plain_text("São 🛰\x1B[2J\n\xC2\x9B\xE9\xED\xA0\x80\xC0\xAF\xE2\x82"),
            "São 🛰?[2J" + std::string(11, '?'));
  EXPECT_EQ(escape_markup("<a href='x'>\"&"), "&#60;a href=&#39;x&#39;&#62;&#34;&#38;");
  EXPECT_EQ(csv_text("Metop-B"), "Metop-B");
  EXPECT_EQ(csv_text(" =1+1"), "' =1+1");
  EXPECT_EQ(csv_text("@a,\"b\""), "\"'@a,\"\"b\"\"\"");
}

}  // namespace
}  // namespace sarlut::output
