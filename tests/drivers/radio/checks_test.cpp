// The checks of a radio's stamps and rate, on made-up arrivals.

#include <gmock/gmock.h>

#include <functional>

#include "drivers/radio/rate_check.hpp"
#include "drivers/radio/stamp_check.hpp"
#include "tools/simulate/signals/noise.hpp"

namespace sarlut::test {
namespace {

using drivers::radio::RateCheck;
using drivers::radio::StampCheck;

/// What happens before one read, in rows of a microsecond.
struct Mishap {
  std::int64_t lost_rows = 0;
  std::int64_t stamp_jump_rows = 0;
  double held_up_s = 0.0;
};

/// The rows that are believed lost in 3,000 reads of 10 ms.
std::int64_t believed_loss(const std::function<Mishap(int)>& before_read) {
  constexpr std::int64_t rows = 10'000;
  StampCheck check(1e6, 2.0);
  simulate::Random random(1);
  std::int64_t true_row = 0;
  std::int64_t stamp_row = 0;
  std::int64_t believed_rows = 0;
  double host_s = 0.0;
  for (int read = 0; read < 3000; ++read) {
    const Mishap mishap = before_read(read);
    true_row += mishap.lost_rows + rows;
    stamp_row += mishap.stamp_jump_rows;
    host_s = std::max(host_s, 50.0 + 1.00005e-6 * true_row + random.uniform(0.0, 0.005) + mishap.held_up_s);
    believed_rows +=
        check.rows_lost_before({read * rows + believed_rows, 1000 * stamp_row}, rows, host_s).value_or(0);
    stamp_row += rows;
  }
  return believed_rows;
}

TEST(StampCheck, BelievesTrueStampsToTheRow) {
  EXPECT_EQ(believed_loss([](int read) {
              return read == 500 ? Mishap{432'100, 432'100} : Mishap{};
            }),
            432'100);
  // Datagrams that a network drops are too short for the host's clock to show.
  EXPECT_EQ(believed_loss([](int read) {
              return read >= 1000 && read % 10 == 0 ? Mishap{714, 714} : Mishap{};
            }),
            200 * 714);
}

TEST(StampCheck, BelievesNoStampsThatCountBytes) {
  // A server cuts each buffer into many reads, within which the stamps keep step.
  for (const int reads_a_buffer : {1, 13, 52, 300}) {
    EXPECT_EQ(believed_loss([=](int read) {
                return Mishap{0, read % reads_a_buffer == 0 ? reads_a_buffer * 10'000 : 0};
              }),
              0)
        << reads_a_buffer;
  }
  EXPECT_EQ(believed_loss([](int read) {
              return Mishap{0, 10'000, read % 700 == 0 ? 1.5 : 0.0};
            }),
            0)
      << "a reader that is held up must not make them look true";
}

TEST(StampCheck, BelievesNoJumpForWhichNoTimeHasPassed) {
  for (const std::int64_t jump_rows : {100'000L, -100'000L, 1'000'000'000'000'000L}) {
    EXPECT_EQ(believed_loss([=](int read) {
                return Mishap{0, read == 500 ? jump_rows : 0};
              }),
              0)
        << jump_rows;
  }
  EXPECT_EQ(believed_loss([](int read) { return read == 500 ? Mishap{200'000, 400'000} : Mishap{}; }), 0);
  EXPECT_LE(believed_loss([](int read) {
              return Mishap{0, read >= 500 ? 1000 : 0};
            }),
            35'000)
      << "small jumps must not add up";
}

TEST(StampCheck, BelievesStampsAgainOnceTheyHaveKeptStep) {
  const auto reset_then_loss = [](int read) {
    return read == 900 ? Mishap{5000, 5000} : Mishap{0, read == 500 ? -5'000'000 : 0};
  };
  EXPECT_EQ(believed_loss(reset_then_loss), 5000);
}

/// The verdict after each buffer of 20 s, on a radio that states 2.4 MS/s.
std::vector<std::optional<double>> rate_verdicts(double true_rate_hz,
                                                 const std::function<Mishap(int)>& before_buffer) {
  constexpr std::int64_t rows = 131'072;
  RateCheck check(2.4e6);
  simulate::Random random(2);
  std::vector<std::optional<double>> verdicts;
  double true_s = 0.0;
  double host_s = 0.0;
  for (int buffer = 1; true_s < 20.0; ++buffer) {
    const Mishap mishap = before_buffer(buffer);
    true_s += rows / true_rate_hz + 1e-6 * mishap.lost_rows;
    host_s = std::max(host_s + 1e-4, 50.0 + true_s + random.uniform(0.0, 0.004) + mishap.held_up_s);
    check.add(buffer * rows, host_s);
    verdicts.push_back(check.other_rate_hz());
  }
  return verdicts;
}

TEST(RateCheck, MeasuresARateThatIsNotTheStatedOne) {
  for (const double true_rate_hz : {10e6, 2.5e6, 2.048e6, 250e3}) {
    const auto verdicts = rate_verdicts(true_rate_hz, [](int /*buffer*/) { return Mishap{}; });
    EXPECT_THAT(std::vector(verdicts.begin() + std::ssize(verdicts) / 2, verdicts.end()),
                testing::Each(testing::Optional(testing::DoubleNear(true_rate_hz, 0.005 * true_rate_hz))));
  }
}

TEST(RateCheck, IsNotMisledByDriftLossesOrABusyHost) {
  const auto none = testing::Each(std::nullopt);
  EXPECT_THAT(rate_verdicts(2.4e6 * (1 + 200e-6), [](int /*buffer*/) { return Mishap{}; }), none);
  EXPECT_THAT(rate_verdicts(2.4e6, [](int buffer) { return Mishap{buffer % 30 == 0 ? 500'000 : 0}; }), none);
  EXPECT_THAT(rate_verdicts(2.4e6,
                            [](int buffer) {
                              return Mishap{0, 0, buffer % 50 == 0 ? 1.8 : 0.0};
                            }),
              none);
}

}  // namespace
}  // namespace sarlut::test
