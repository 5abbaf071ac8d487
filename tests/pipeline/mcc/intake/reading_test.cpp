#include <random>

#include "tests/pipeline/mcc/support/fixture.hpp"

namespace sarlut::mcc::sample {
namespace {

class Faulty : public Mcc {
 protected:
  static std::string text_of(const sit::Message& message) {
    return sit::write_message(message, sit::LineEnding::lf);
  }
  /// A sound SIT 145 for a beacon of its own, with one piece replaced.
  Alert meo_with(const std::string& sound, const std::string& faulty) {
    const std::string message = coded("ELT", 710, ++serial);
    receipt = service().intake.ingest({replaced(text_of(meo(message, brasilia)), sound, faulty), "file"});
    return service().archive.story(id_of(message)).alerts.at(0);
  }

  int serial = 100;
  Receipt receipt;
};

TEST_F(Faulty, ShortMessagesThatArePaddedOnTheLeftAreEachTheirOwnBeacon) {
  for (const double number : {1.0, 2.0}) {
    const std::string message = beacon::encode_frame({{"protocol", std::string("serial_user")},
                                                      {"beacon_type", std::string("ELT")},
                                                      {"country_code", 710.0},
                                                      {"serial_number", number}})
                                    .message();
    service().intake.ingest({replaced(text_of(meo(message, brasilia)), "FFFE2F" + message,
                                      "00000000FFFE2F" + message.substr(0, 22)),
                             "file"});
    EXPECT_THAT(service().archive.story(id_of(message)).alerts,
                ElementsAre(testing::Field(&Alert::valid, true)));
  }
}

TEST_F(Faulty, AMinorFieldCostsOnlyItselfAndIsNoted) {
  const Alert turned = meo_with("/000 000.0 000.0", "/360 002.0 001.0");
  EXPECT_EQ(receipt.error, "");
  EXPECT_EQ(turned.positions.at(0).ellipse, (sit::Ellipse{0, 2, 1}));
  EXPECT_THAT(turned.flaws, ElementsAre(HasSubstr("the ellipse bearing is 360")));
  const Alert vague = meo_with("/003.00", "/1234.56");
  EXPECT_EQ(vague.positions.at(0).confidence, 1);
  EXPECT_TRUE(vague.doubtful);
  EXPECT_EQ(meo_with("26 117 1200 00.00/01", "26 400 1200 00.00/01").last_heard, noon);
  EXPECT_EQ(meo_with("/7100/01", "/7100/00").positions.size(), 1U);
  EXPECT_EQ(meo_with("/00001 00000", "/00000 00000").positions.size(), 1U);
  EXPECT_EQ(sent("RCC-BS").size(), 5U);
  EXPECT_EQ(service().archive.outstanding().alarms, 0);
}

TEST_F(Faulty, AnIdentityWithoutAReadablePositionIsAnUnlocatedAlert) {
  for (const auto& [sound, faulty] :
       {std::pair{"-047.900", "-047.9X0"}, {"-15.800", "-95.800"}, {"/-047.900", ""}, {"/145/", "/149/"}}) {
    EXPECT_EQ(meo_with(sound, faulty).status, Status::unlocated) << faulty;
    EXPECT_THAT(receipt.error, testing::StartsWith("line "));
  }
  EXPECT_EQ(service().archive.outstanding().alarms, 4);
}

TEST_F(Faulty, OneReadableDopplerPositionIsSentWithAWarningAndStillResolves) {
  service().intake.ingest({replaced(text_of(pass(elt, manaus, brasilia)), "-03.100", "-03.1X0"), "file"});
  EXPECT_THAT(sent("RCC-BS").at(0), testing::AllOf(HasSubstr("DOPPLER A - NIL DOPPLER B - 15 48 S"),
                                                   HasSubstr("THE BEACON MAY BE THERE")));
  service().desk.forward(1, "USMCC", "ana");
  service().intake.ingest(pass(elt, brasilia, bahia, 100min));
  EXPECT_EQ(service().archive.alert(1).value().status, Status::resolved);
}

TEST_F(Faulty, Q6_PositionsWithoutAnIdentityAreNotOneBeacon) {
  int minutes = 0;
  for (const Fix& place : {brasilia, manaus, brasilia}) {
    service().intake.ingest({replaced(text_of(meo(elt, place, 30min * minutes++)), elt, "???"), "file"});
  }
  EXPECT_THAT(service().archive.alerts({}).items,
              ElementsAre(testing::Field(&Alert::status, Status::resolved),
                          testing::Field(&Alert::status, Status::located)));
  EXPECT_THAT(sent("RCC-AZ"), ElementsAre(HasSubstr("INVALID ALERT")));
}

TEST_F(Faulty, NoLostPieceOutsideTheBeaconMessageLosesTheBeaconOrInventsAPosition) {
  std::mt19937 random(16);
  for (int round = 0; round < 300; ++round) {
    const std::string message = coded("ELT", 710, ++serial);
    std::string text =
        round % 2 == 0 ? text_of(pass(message, brasilia, manaus)) : text_of(meo(message, brasilia));
    // From one slash or line break to a later one: fields, lines, or the end.
    const std::size_t from = text.find_first_of("/\n", random() % text.size());
    const std::size_t to =
        round % 10 == 0 ? text.size() : text.find_first_of("/\n", from + 1 + random() % 30);
    if (text.erase(from, to - from).find(message) == std::string::npos) {
      continue;
    }
    service().intake.ingest({text, "file"});
    const Story story = service().archive.story(id_of(message));
    ASSERT_EQ(story.alerts.size(), 1U) << text;
    for (const Fix& fix : story.alerts[0].positions) {
      EXPECT_LT(std::min(distance_km(fix, brasilia), distance_km(fix, manaus)), 1.0) << text;
    }
  }
}

}  // namespace
}  // namespace sarlut::mcc::sample
