#include "pipeline/beacon/message/decoded.hpp"

#include <gmock/gmock.h>

#include <random>
#include <set>

#include "pipeline/beacon/message/typed_hex.hpp"

namespace sarlut::beacon {
namespace {

const std::string long_frame = "FFFE2F8E3E1234562BA030549C778E412A5F";
const std::string second_generation_frame = "0039823D32618658622811F0000000000003FFF004030680258492A4FC57A49";

std::string with_flips(const std::string& hex, const std::set<int>& bit_numbers) {
  Bits bits = bits_from_hex(hex);
  const int leading = hex.size() == 63 ? 2 : 0;
  for (const int bit : bit_numbers) {
    bits[bit + leading - 1] ^= 1;
  }
  return hex_from_bits(bits);
}

std::string refusal_of(const std::string& text) {
  try {
    return "accepted as " + decode_typed(text).identity.hex_id;
  } catch (const std::invalid_argument& error) {
    return error.what();
  }
}

TEST(Decode, CorrectsOneBitInEachField) {
  const Decoded decoded = decode_typed("FFFED0D7E6202820000C29FF51041765302D");
  EXPECT_EQ(decoded.first_check.corrected_bits.size(), 1U);
  EXPECT_EQ(decoded.second_check.corrected_bits.size(), 1U);
  EXPECT_TRUE(decoded.complete());
  EXPECT_EQ(decoded.self_test, true);
}

TEST(Decode, NumbersTheCorrectedBitsAsTheStandardsDo) {
  const Decoded first = decode_typed(with_flips(long_frame, {25, 106, 107}));
  EXPECT_THAT(first.first_check.corrected_bits, testing::ElementsAre(25, 106));
  EXPECT_THAT(first.second_check.corrected_bits, testing::ElementsAre(107));
  EXPECT_EQ(first.frame.sent_hex(false), long_frame);
  const Decoded second = decode_typed(with_flips(second_generation_frame, {1, 40, 99, 202, 203, 250}));
  EXPECT_THAT(second.first_check.corrected_bits, testing::ElementsAre(1, 40, 99, 202, 203, 250));
  EXPECT_TRUE(second.valid());
}

TEST(Decode, CorrectionsAtTheLimitOfACodeAreUnconfirmed) {
  const Decoded three = decode_typed(with_flips(long_frame, {30, 50, 70}));
  EXPECT_EQ(three.identity.hex_id, "1C7C2468ACFFBFF");
  EXPECT_EQ(three.first_check.parity, Parity::unconfirmed);
  EXPECT_FALSE(three.valid());
  const Decoded two = decode_typed(with_flips(long_frame, {110, 120}));
  EXPECT_TRUE(two.valid());
  EXPECT_FALSE(two.complete());
}

TEST(Decode, FourErrorsAreNeverValid) {
  std::mt19937 random(4);
  for (int trial = 0; trial < 1000; ++trial) {
    std::set<int> bits;
    while (bits.size() < 4) {
      bits.insert(25 + static_cast<int>(random() % 82));
    }
    const Decoded decoded = decode_typed(with_flips(long_frame, bits));
    ASSERT_FALSE(decoded.valid());
    ASSERT_EQ(decoded.identity.position, std::nullopt);
  }
  EXPECT_FALSE(decode_typed(with_flips(second_generation_frame, {1, 2, 3, 4, 5, 6, 7})).valid());
}

TEST(Decode, SilenceIsNotValid) {
  for (const int digits : {15, 22, 28, 30, 36, 51, 63}) {
    EXPECT_FALSE(decode_typed(std::string(digits, '0')).valid()) << digits;
  }
}

TEST(Decode, FillerIsNeverCorrectedIntoData) {
  for (int start = 0; start < 64; ++start) {
    for (const std::uint64_t filler : {std::uint64_t{0}, short_message_padding.mask()}) {
      Bits bits = bits_from_hex(long_frame);
      write_bits(bits, {107, 112}, start);
      write_bits(bits, short_message_padding, filler);
      ASSERT_EQ(decode_typed(hex_from_bits(bits)).second_check.parity, Parity::lost);
    }
  }
}

TEST(Decode, OrbitographyNeedsNoSecondCode) {
  Frame frame = Frame::of_message("CE3000000000000000000000000000");
  frame.set_parity();
  const std::string hex = with_flips(frame.sent_hex(false), {120});
  const Decoded decoded = decode_typed(hex);
  EXPECT_TRUE(decoded.complete());
  EXPECT_EQ(decoded.frame.sent_hex(false), hex);
  EXPECT_THAT(decoded.identity.problems, testing::IsEmpty());
}

TEST(Decode, EveryFormGivesTheSameIdentity) {
  for (const std::string& form :
       {long_frame, long_frame.substr(6), long_frame.substr(0, 28), long_frame.substr(0, 30),
        long_frame.substr(6, 22), std::string("1C7C2468ACFFBFF")}) {
    const Decoded decoded = decode_typed(form);
    EXPECT_EQ(decoded.identity.hex_id, "1C7C2468ACFFBFF") << form;
    EXPECT_TRUE(decoded.valid()) << form;
    EXPECT_EQ(decoded.complete(), form.ends_with("2A5F")) << form;
  }
  for (const std::string& form : {second_generation_frame, second_generation_frame.substr(0, 51),
                                  std::string("9934039823D000000000000"), std::string("9934039823D0000")}) {
    const Identity identity = decode_typed(form).identity;
    EXPECT_EQ(identity.generation, 2) << form;
    EXPECT_THAT(identity.hex_id, testing::StartsWith("9934039823D0000"));
  }
  EXPECT_EQ(decode_typed("8" + second_generation_frame.substr(1)).self_test, true);
}

TEST(Decode, ADamagedSyncSaysNothingOfASelfTest) {
  const Decoded decoded = decode_typed(with_flips(long_frame, {20}));
  EXPECT_EQ(decoded.self_test, std::nullopt);
  EXPECT_EQ(decoded.identity.problems.size(), 1U);
}

TEST(TypedHex, TakesDigitsAsPeopleTypeThem) {
  for (const char* text : {"adcd0 08004 40401", "ADCD0-08004-40401\r\n", "\uFEFF0xADCD00800440401",
                           "0XAD 0xCD 00:80:04:40:40:1", "\u201CADCD0\u00A008004\u201340401\u201D"}) {
    EXPECT_EQ(typed_hex_digits(text), "ADCD00800440401") << text;
  }
}

TEST(TypedHex, PointsAtWhatIsWrong) {
  EXPECT_EQ(refusal_of("ADCD0 O8004 40401"),
            "character 7, after ADCD0, is the letter O; did you mean the digit 0 (zero)?");
  EXPECT_THAT(refusal_of("lC7C2468ACFFBFF"), testing::HasSubstr("digit 1"));
  EXPECT_THAT(refusal_of("ADC0xD00800440401"), testing::HasSubstr("'x'"));
  EXPECT_THAT(refusal_of("ADCD0080044040"), testing::StartsWith("14 hex digits"));
  EXPECT_THAT(refusal_of(std::string(2000, '0')), testing::HasSubstr("limit of 1024"));
  EXPECT_THAT(refusal_of("56E68040022020096552500"), testing::HasSubstr("second-generation identity"));
}

TEST(TypedHex, NamesAMessagePaddedOnTheWrongSide) {
  const std::string message = second_generation_frame.substr(0, 51);
  Bits bits = bits_from_hex(message);
  std::rotate(bits.begin(), bits.begin() + 2, bits.end());
  EXPECT_THAT(refusal_of(hex_from_bits(bits)), testing::EndsWith(message));
}

}  // namespace
}  // namespace sarlut::beacon
