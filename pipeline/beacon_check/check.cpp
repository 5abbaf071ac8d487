#include "pipeline/beacon_check/check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "calibration/base/escape.hpp"
#include "calibration/channels/link.hpp"

namespace sarlut::beacon_check {

Check& Check::judge(const Estimate& estimate) {
  measured = estimate;
  const double lowest = low.value_or(-INFINITY);
  const double highest = high.value_or(INFINITY);
  if (estimate.least >= lowest && estimate.most <= highest) {
    pass = true;
  } else if (estimate.most < lowest || estimate.least > highest) {
    pass = false;
  } else {
    withhold("too near the limit to tell through the noise");
  }
  return *this;
}

Check& Check::judge(const Estimate& estimate, double radio_error, std::string_view doubt) {
  const bool noise_can_tell = judge(estimate).pass.has_value();
  judge(estimate.widened(radio_error));
  return noise_can_tell && !pass ? withhold(doubt) : *this;
}

Check& Check::withhold(std::string_view why) {
  pass.reset();
  note = why;
  return *this;
}

std::optional<bool> CheckedBurst::pass() const {
  if (std::ranges::any_of(checks, [](const Check& check) { return check.pass == false; })) {
    return false;
  }
  const bool in_doubt =
      std::ranges::any_of(checks, [](const Check& check) { return check.essential && !check.pass; });
  return in_doubt ? std::nullopt : std::optional(true);
}

Check frequency_check(const Estimate& offset_hz, double low_hz, double high_hz,
                      const Circumstances& circumstances) {
  Check check{"frequency_hz", "Frequency", {"MHz", 1e-6, 6}, low_hz, high_hz};
  if (!circumstances.zero_hz) {
    return check.withhold("the radio's tuning is unknown; give --center");
  }
  const double frequency_hz = *circumstances.zero_hz + offset_hz.value;
  return check.judge(Estimate::with_sigma(frequency_hz, offset_hz.uncertainty() / 2),
                     frequency_hz * circumstances.clock_error(), clock_doubt);
}

Check stability_check(const Estimate& step_hz, double most_share, const Circumstances& circumstances) {
  // Our allowance for a plain crystal that is still warming up.
  const double radio_step_hz = circumstances.settings.clock_error_ppm ? 0.0 : 0.2;
  Check check{
      "stability_hz", "Frequency stability", {"Hz", 1.0, 2}, {}, most_share * calibration::band_center_hz};
  return check.judge(step_hz, radio_step_hz, oscillator_doubt);
}

Check coding_check(const beacon::Decoded& decoded, bool clear) {
  std::vector<std::string> faults;
  const std::size_t wrong_bits =
      decoded.first_check.corrected_bits.size() + decoded.second_check.corrected_bits.size();
  if (wrong_bits > 0) {
    faults.push_back("the BCH code finds " + counted(static_cast<std::int64_t>(wrong_bits), "wrong bit"));
  }
  bool parity_holds = wrong_bits == 0;
  for (const beacon::Problem& problem : decoded.identity.problems) {
    faults.push_back(problem.text);
    parity_holds = parity_holds && problem.kind != beacon::ProblemKind::parity;
  }
  Check check{"coding", "Coding faults", {}, {}, 0.0, true};
  check.judge(Estimate::with_sigma(static_cast<double>(faults.size()), 0.0));
  check.note = fmt::format("{}", fmt::join(faults, "; "));
  return parity_holds || clear ? check : check.withhold("the wrong bits may come from noise or the receiver");
}

}  // namespace sarlut::beacon_check
