#pragma once

#include <fmt/core.h>

#include <random>

#include "pipeline/plan/patterns.hpp"
#include "pipeline/plan/plan.hpp"

namespace sarlut::plan {

/// Plans of every pattern and datum, from 75 S to 75 N. A third of them lie on the 180th meridian.
class RandomPlans {
 public:
  explicit RandomPlans(unsigned seed) : random_(seed) {}

  /// Skips inputs whose plan is refused because it cannot be flown.
  Plan next() {
    for (;;) {
      try {
        return make_plan({fields(), inputs()});
      } catch (const UnusedInput&) {
        throw;
      } catch (const std::invalid_argument&) {
        ++refused;
      }
    }
  }

  int refused = 0;

 private:
  double between(double low, double high) { return std::uniform_real_distribution(low, high)(random_); }
  bool chance(double share) { return between(0.0, 1.0) < share; }
  std::string number(double low, double high) { return fmt::format("{:.2f}", between(low, high)); }
  std::string one_of(const std::vector<std::string>& words) { return words[random_() % words.size()]; }

  TypedValues inputs() {
    const Site start{between(-75.0, 75.0),
                     chance(0.33) ? std::remainder(between(179.9, 180.1), 360.0) : between(-180.0, 180.0)};
    const auto place = [](Site site) { return fmt::format("{:.5f}, {:.5f}", site.lat_deg, site.lon_deg); };
    const bool line = chance(0.3);
    const bool sweep = chance(0.7);
    TypedValues values{{"position", place(start)},
                       {"fix_error_nm", chance(0.4) ? number(0.1, 2.0) : number(2.0, 25.0)},
                       {"waves_m", number(0.0, 2.0)},
                       {"spacing_step_nm", one_of({"0.1", "0.1", "0.25", "0.5"})}};
    values.emplace_back("pattern", sweep  ? one_of({"", "parallel_sweep", "creeping_line"})
                                   : line ? one_of({"track_line", "track_line_one_way"})
                                          : one_of({"expanding_square", "sector"}));
    if (line) {
      values.insert(values.end(),
                    {{"line_end", place(Plane{start, between(0.0, 360.0)}.place({between(1.0, 150.0), 0.0}))},
                     {"uncertain_ends", one_of({"", "start_only", "end_only", "neither_end"})}});
    }
    const bool drift = chance(0.6);
    if (drift) {
      values.insert(values.end(), {{"drift_hours", number(1.0, 20.0)},
                                   {"current_kt", number(0.0, 2.0)},
                                   {"current_toward_deg", number(0.0, 360.0)},
                                   {"leeway_kt", number(0.0, 2.0)},
                                   {"wind_from_deg", number(0.0, 360.0)},
                                   {"divergence_deg", line ? "0" : number(0.0, 60.0)},
                                   {"drift_error_kt", number(0.05, 0.4)}});
    } else if (!line) {
      values.emplace_back("heading_deg", number(0.0, 360.0));
    }
    for (auto units = sweep ? 1 + random_() % 4 : 1; units > 0; --units) {
      values.emplace_back(
          "unit", chance(0.5) ? number(8.0, 25.0) + '/' + number(3.0, 12.0) + '/' + number(0.5, 6.0)
                              : number(80.0, 200.0) + '/' + number(1.0, 5.0) + '/' + number(0.3, 3.0));
    }
    return values;
  }

  std::mt19937 random_;
};

}  // namespace sarlut::plan
