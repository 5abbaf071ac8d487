#include "dsp/codes/bch.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <random>
#include <string_view>

namespace sarlut::dsp {
namespace {

using BchWord = std::vector<std::uint8_t>;

BchWord bch_word(std::string_view binary) {
  BchWord word;
  for (const char digit : binary) {
    word.push_back(digit == '1' ? 1 : 0);
  }
  return word;
}

BchWord random_codeword(const BchCode& code, std::mt19937& random) {
  BchWord word(code.length());
  std::generate(word.begin(), word.end(), [&] { return random() & 1; });
  code.encode(word);
  return word;
}

std::vector<std::size_t> flip_random_bits(BchWord& word, std::size_t count, std::mt19937& random) {
  std::vector<std::size_t> all(word.size());
  std::iota(all.begin(), all.end(), 0);
  std::vector<std::size_t> chosen;
  std::sample(all.begin(), all.end(), std::back_inserter(chosen), count, random);
  for (const std::size_t index : chosen) {
    word[index] ^= 1;
  }
  return chosen;
}

TEST(Bch, ParityMatchesTheExamplesOfT001AnnexB) {
  const auto first = bch_word("0101011011100110100000000100000000000010001000000010000000001");
  EXPECT_EQ(BchCode::first_field().parity(first), 0b001011001010101001001U);
  EXPECT_EQ(BchCode::second_field().parity(bch_word("10010101110000000000010111")), 0b000101010001U);
}

TEST(Bch, RefusesAWordOfAnotherLength) {
  BchWord word(81);
  EXPECT_THROW(BchCode::first_field().correct(word), std::invalid_argument);
}

class BchCodes : public testing::TestWithParam<const BchCode*> {};

TEST_P(BchCodes, CorrectsUpToTheDesignedErrors) {
  const BchCode& code = *GetParam();
  std::mt19937 random(1);
  for (std::size_t trial = 0; trial < 700; ++trial) {
    const BchWord sent = random_codeword(code, random);
    BchWord word = sent;
    const auto flipped = flip_random_bits(word, trial % (code.correctable_errors() + 1), random);
    ASSERT_EQ(code.correct(word), flipped);
    ASSERT_EQ(word, sent);
  }
}

TEST_P(BchCodes, MoreErrorsGiveACodewordOrNoChange) {
  const BchCode& code = *GetParam();
  std::mt19937 random(2);
  int refused = 0;
  for (int trial = 0; trial < 500; ++trial) {
    BchWord word = random_codeword(code, random);
    flip_random_bits(word, code.correctable_errors() + 1 + trial % 4, random);
    BchWord expected = word;
    if (code.correct(word)) {
      expected = word;
      code.encode(expected);
    } else {
      ++refused;
    }
    ASSERT_EQ(word, expected);
  }
  EXPECT_GT(refused, 375);  // The weakest code's spheres fill 18 % of its space.
}

INSTANTIATE_TEST_SUITE_P(Bch, BchCodes,
                         testing::Values(&BchCode::first_field(), &BchCode::second_field(),
                                         &BchCode::second_generation()));

}  // namespace
}  // namespace sarlut::dsp
