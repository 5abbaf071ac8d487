#include "dsp/codes/soft_decoder.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "tools/simulate/signals/noise.hpp"

namespace sarlut::dsp {
namespace {

TEST(SoftDecoder, BeatsHardDecisionsAndKnowsHowOftenItErrs) {
  const BchCode& code = BchCode::second_field();
  constexpr double sigma = 0.72;
  simulate::Random random(1);
  int soft_errors = 0;
  int hard_errors = 0;
  double stated_errors = 0.0;
  for (int trial = 0; trial < 600; ++trial) {
    std::vector<std::uint8_t> word(code.length());
    std::ranges::generate(word, [&] { return random.below(2); });
    code.encode(word);
    std::vector<float> llrs;
    std::vector<std::uint8_t> hard;
    for (const std::uint8_t bit : word) {
      llrs.push_back(static_cast<float>(2.0 * (2.0 * bit - 1.0 + random.normal(sigma)) / (sigma * sigma)));
      hard.push_back(llrs.back() > 0.0F ? 1 : 0);
    }
    const SoftDecision decision = decode_soft(code, llrs, {.foreign_prior = 0.0});
    soft_errors += decision.word == word ? 0 : 1;
    stated_errors += decision.error_probability;
    hard_errors += code.correct(hard) && hard == word ? 0 : 1;
  }
  EXPECT_LT(soft_errors, 0.6 * hard_errors);
  EXPECT_NEAR(soft_errors, stated_errors, 3.0 * std::sqrt(stated_errors));
}

TEST(SoftDecoder, IsNeverSureOfRandomBits) {
  simulate::Random random(2);
  for (int trial = 0; trial < 100; ++trial) {
    std::vector<float> llrs(BchCode::first_field().length());
    std::ranges::generate(llrs, [&] { return static_cast<float>(random.normal(1.0 + trial / 10.0)); });
    EXPECT_GT(decode_soft(BchCode::first_field(), llrs, {}).error_probability, 1e-3);
  }
}

}  // namespace
}  // namespace sarlut::dsp
