#include "pipeline/beacon/acceptance.hpp"

#include <gtest/gtest.h>

#include "tests/support/acceptance_trials.hpp"

namespace sarlut::beacon {
namespace {

TEST(Acceptance, AnUncodedOrbitographyFieldNeedsEveryBitAtFullSize) {
  const Bits sent = bits_from_hex("FFFE2FF02114D08C864983EF408000008410");
  dsp::biphase::SoftFrame soft{.tail_llr = 100.0F};
  for (std::size_t bit = 0; bit < sent.size(); ++bit) {
    soft.llrs[bit] = sent[bit] != 0 ? 30.0F : -30.0F;
  }
  EXPECT_TRUE(accept_frame(soft).value().complete);
  soft.llrs[128] /= 2.0F;
  EXPECT_FALSE(accept_frame(soft).value().complete);
}

using test::Air;
using test::MessageKind;
using test::Path;
using test::run_trials;

/// A strong burst of a location message, in which the transmitter itself gets these bits wrong.
std::optional<ReceivedFrame> accept_faulty(const Frame& meant, std::initializer_list<int> wrong_bits) {
  Bits sent = meant.sent(false);
  for (const int bit : wrong_bits) {
    sent[bit - 1] ^= 1;
  }
  simulate::Random random(1);
  return accept_frame(test::hear_bits(sent, Air::message, 55.0, random));
}

TEST(Acceptance, AFaultyTransmitterIsCorrectedByOneBitLessThanTheCodesCould) {
  const Frame meant = Frame::of_message("8E3301E240298056CF99F61503780B");
  const ReceivedFrame mended = accept_faulty(meant, {50, 90, 120}).value();
  EXPECT_EQ(mended.frame.message(), meant.message());
  EXPECT_EQ(mended.corrected_bits, 3);
  EXPECT_FALSE(accept_faulty(meant, {120, 130}).value().complete);
  EXPECT_FALSE(accept_faulty(meant, {50, 70, 90}));
}

// Noise once turned the one message into the other, at 27.5 dB-Hz.
TEST(Acceptance, AFaintWrongCodewordDoesNotRuleOutTheExpectedOne) {
  const auto heard = [](const char* message, float llr) {
    dsp::biphase::SoftFrame soft{.tail_llr = -100.0F};
    std::ranges::transform(Frame::of_message(message).sent(false), soft.llrs.begin(),
                           [llr](int bit) { return bit != 0 ? llr : -llr; });
    return soft;
  };
  const char* const wrong = "1F76A0F2C918294755109000000000";
  const ReceivedFrame expected = accept_frame(heard("5F76A8D24800096F15029000000000", 10.0F)).value();
  const ReceivedFrame accepted = accept_frame(heard(wrong, 10.0F)).value();
  EXPECT_FALSE(rules_out(heard(wrong, 2.0F), accepted, expected, Expectation::same_beacon));
  EXPECT_TRUE(rules_out(heard(wrong, 5.0F), accepted, expected, Expectation::same_beacon));
}

TEST(Acceptance, NoPathMakesAMessageOfNoiseOrRandomBits) {
  for (const Path path :
       {Path::alone, Path::sum_of_four, Path::same_transmission, Path::same_beacon, Path::same_series}) {
    for (const Air air : {Air::noise, Air::random_bits}) {
      EXPECT_EQ(run_trials({path, MessageKind::location, air, 30.0}, 200).accepted, 0);
    }
  }
}

// Random bits lie within two errors of a well-formed codeword 1.6 times in 10,000.
TEST(Acceptance, ClearRandomBitsSeldomPassForAFaultyTransmitter) {
  EXPECT_LE(run_trials({Path::alone, MessageKind::location, Air::random_bits, 50.0}, 3000).accepted, 3);
}

// Each level is one at which the path both accepts and refuses, so that its threshold is at work.
TEST(Acceptance, EachPathAcceptsMostMessagesNearItsThresholdAndNoWrongOne) {
  for (const auto& [path, cn0_dbhz] : {std::pair{Path::alone, 29.0},
                                       {Path::sum_of_four, 24.0},
                                       {Path::same_transmission, 24.0},
                                       {Path::same_beacon, 24.0},
                                       {Path::same_series, 23.0}}) {
    const test::Outcomes outcomes = run_trials({path, MessageKind::location, Air::message, cn0_dbhz}, 200);
    EXPECT_GT(outcomes.accepted, 100) << cn0_dbhz;
    EXPECT_EQ(outcomes.wrong_first + outcomes.wrong_second, 0) << cn0_dbhz;
  }
}

TEST(Acceptance, ACollisionLeavesMostMessagesAndSeldomTurnsAnUncodedBit) {
  for (const MessageKind kind :
       {MessageKind::location, MessageKind::short_user, MessageKind::uncoded_orbitography}) {
    const test::Outcomes outcomes = run_trials({Path::alone, kind, Air::collision, 45.0}, 1000);
    EXPECT_GT(outcomes.accepted, 850);
    EXPECT_GT(outcomes.complete, 350);
    EXPECT_EQ(outcomes.wrong_first, 0);
    // Without a code, a bit that is turned over to exactly full size cannot be told.
    EXPECT_LE(outcomes.wrong_second, kind == MessageKind::location ? 0 : 1);
  }
}

TEST(Acceptance, ASumOfTwoBeaconsOrPositionsMakesNoThird) {
  for (const Air air : {Air::other_beacon, Air::other_position}) {
    const test::Outcomes outcomes = run_trials({Path::sum_of_four, MessageKind::location, air, 27.0}, 300);
    EXPECT_EQ(outcomes.wrong_first + outcomes.wrong_second, 0);
  }
}

// On the prior odds of the series alone, 15 in 100 would pass.
TEST(Acceptance, TheNextSerialNumberSeldomConfirmsAnExpectedBeacon) {
  EXPECT_LT(run_trials({Path::same_series, MessageKind::location, Air::other_beacon, 26.0}, 400).accepted,
            24);
  EXPECT_EQ(run_trials({Path::same_series, MessageKind::location, Air::other_beacon, 30.0}, 400).accepted, 0);
}

TEST(Acceptance, ANewPositionIsNotTakenForTheExpectedOne) {
  const auto outcomes =
      run_trials({Path::same_beacon, MessageKind::location, Air::other_position, 27.0}, 300);
  EXPECT_GT(outcomes.accepted, 290);
  EXPECT_EQ(outcomes.wrong_second, 0);
}

}  // namespace
}  // namespace sarlut::beacon
