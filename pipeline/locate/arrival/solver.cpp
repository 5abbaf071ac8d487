#include "pipeline/locate/arrival/solver.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "calibration/priors/priors.hpp"
#include "pipeline/locate/arrival/mixture.hpp"
#include "pipeline/locate/results/error_region.hpp"

namespace sarlut::locate {
namespace {

constexpr double useless_error_km = 1000.0;

calibration::Vector3 on_ellipsoid_m(const Site& site) {
  return calibration::to_earth_fixed({site.lat_deg, site.lon_deg, 0.0});
}

/// Under the satellites; and, where they are so few that there may be several minima, all round that.
std::vector<BeaconState> search_starts(const ArrivalProblem& problem) {
  calibration::Vector3 sum = calibration::Vector3::Zero();
  std::vector<calibration::Vector3> directions;
  for (const calibration::ToaFoa& arrival : std::span(problem.arrivals).last(problem.counts.back())) {
    const calibration::Vector3 direction = arrival.satellite.position_m.normalized();
    if (std::ranges::none_of(directions,
                             [&](const auto& other) { return (other - direction).norm() < 0.02; })) {
      directions.push_back(direction);
      sum += direction;
    }
  }
  std::vector<BeaconState> starts{
      {calibration::to_site(sum.normalized() * calibration::earth_mean_radius_m)}};
  starts.front().site.height_m = 0.0;
  constexpr int around = 10;
  for (int index = 0; index < around && directions.size() < 5; ++index) {
    const double bearing = 2.0 * std::numbers::pi * index / around;
    const double reach_m = index % 2 == 0 ? 3e6 : 7e6;
    starts.push_back(
        stepped(starts.front(), {reach_m * std::sin(bearing), reach_m * std::cos(bearing), 0, 0, 0, 0}));
  }
  return starts;
}

/// Nobody reads a position at its own instant, so its error allows for 100 s of drift. Anything fast must
/// be followed by its velocity instead.
Eigen::Vector2d drift_allowance_km(const BeaconState& state) {
  constexpr double longest_km = 0.4;
  const Eigen::Vector2d way_km = 0.1 * state.velocity_m_per_s.head<2>();
  return way_km * longest_km / std::max(way_km.norm(), longest_km);
}

/// The spatial median, softened by each part's own error (Weiszfeld's iteration). Unlike the mean, it is not
/// dragged along by a distant, unlikely explanation.
Position summarise(const Mixture& mixture) {
  const calibration::LocalFrame frame(mixture.parts.front().state.site);
  std::vector<Eigen::Vector2d> places_km;
  for (const Explanation& part : mixture.parts) {
    const calibration::Vector3 offset_m = on_ellipsoid_m(part.state.site) - frame.origin_m;
    places_km.emplace_back(offset_m.dot(frame.east) / 1e3, offset_m.dot(frame.north) / 1e3);
  }
  Eigen::Vector2d centre_km = Eigen::Vector2d::Zero();
  for (int iteration = 0; iteration < 6; ++iteration) {
    Eigen::Vector2d sum = Eigen::Vector2d::Zero();
    double total = 0.0;
    for (std::size_t index = 0; index < places_km.size(); ++index) {
      const Explanation& part = mixture.parts[index];
      const double pull =
          part.weight / std::sqrt((places_km[index] - centre_km).squaredNorm() + part.east_north_km2.trace());
      sum += pull * places_km[index];
      total += pull;
    }
    centre_km = sum / total;
  }
  std::vector<ErrorComponent> errors;
  for (std::size_t index = 0; index < places_km.size(); ++index) {
    const Eigen::Vector2d offset_km = places_km[index] - centre_km;
    const Explanation& part = mixture.parts[index];
    const Eigen::Vector2d way_km = drift_allowance_km(part.state);
    errors.push_back(
        {part.weight, part.east_north_km2 + offset_km * offset_km.transpose() + way_km * way_km.transpose()});
  }
  const Site site =
      stepped(mixture.parts.front().state, {1e3 * centre_km.x(), 1e3 * centre_km.y(), 0, 0, 0, 0}).site;
  const double radius_km = radius_95_km(errors);
  return {site.lat_deg, site.lon_deg, 1.0, confidence_factor(radius_km), median_ellipse(errors), radius_km};
}

calibration::Ground ground_near(const ArrivalProblem& problem, const Site& place, double radius_km) {
  return problem.terrain
             ? problem.terrain->around(place, radius_km)
             : calibration::Ground{priors::unmapped_sea_share, {priors::lowland_mean_m, priors::lowland_m}};
}

/// The fit around one minimum.
class Basin {
 public:
  Basin(const ArrivalProblem& problem, const calibration::ChannelFilter& filter, const BeaconState& start)
      : problem_(&problem),
        filter_(&filter),
        sizes_(Eigen::VectorXd::Zero(2 * std::ssize(problem.arrivals))) {
    fit(start);
    const int most_outliers = std::min(static_cast<int>(sizes_.size() / 4), 8);
    while (is_sound() && outliers_ < most_outliers && reject_outlier()) {
      fit(best().state);
    }
    if (is_sound() && disagrees()) {
      // No few measurements are to blame, so all are worse than they say.
      sizes_.setZero();
      outliers_ = 0;
      for (int round = 0; round < 4 && is_sound() && (round == 0 || disagrees()); ++round) {
        variance_scale_ *= best().chi_squared / freedom();
        fit(start);
      }
    }
  }

  [[nodiscard]] bool is_sound() const { return !mixture_.parts.empty(); }
  [[nodiscard]] const Position& position() const { return position_; }

  /// With the price of the liberties that were taken.
  [[nodiscard]] double log_evidence() const {
    return mixture_.log_evidence - 3.0 * outliers_ - (variance_scale_ > 1.0 ? 7.0 : 0.0);
  }

  [[nodiscard]] ArrivalSolution solution() const {
    ArrivalModel::Linearised model = model_->linearise(best().state);
    ArrivalSolution result{.state = best().state,
                           .sent_hz = std::move(model.sent_hz),
                           .sent_sigma_hz = model_->sent_sigma_hz(),
                           .misfit = std::sqrt(variance_scale_)};
    for (Eigen::Index row = 0; row < sizes_.size(); row += 2) {
      result.residuals.emplace_back(model.columns.block<2, 1>(row, arrival_unknowns));
      result.outliers.emplace_back(sizes_.segment<2>(row));
    }
    for (const Explanation& part : mixture_.parts) {
      result.moving_probability += part.moving ? part.weight : 0.0;
    }
    const bool moving = result.moving_probability > 0.5;
    result.state = std::ranges::find(mixture_.parts, moving, &Explanation::moving)->state;
    result.state.velocity_m_per_s *= moving ? 1.0 : 0.0;
    return result;
  }

 private:
  [[nodiscard]] const Explanation& best() const { return mixture_.parts.front(); }

  [[nodiscard]] double freedom() const {
    return std::max(static_cast<double>(sizes_.size() - 2 * std::ssize(problem_->counts) - 2 - outliers_),
                    1.0);
  }

  /// Beyond what chance gives once in some ten thousand times.
  [[nodiscard]] bool disagrees() const {
    return best().chi_squared > freedom() + 4.0 * std::sqrt(2.0 * freedom()) + 8.0;
  }

  // NOLINTNEXTLINE(performance-unnecessary-value-param): it may be the state of the model that is replaced.
  void fit(BeaconState start) {
    model_.emplace(problem_->arrivals, problem_->counts, *filter_, start,
                   problem_->vertical_tecu(start.site));
    model_->scale_variances(variance_scale_);
    model_->distrust(100.0 * sizes_.cwiseAbs2());
    constexpr double first_radius_km = 10.0;
    const calibration::Ground rough = ground_near(*problem_, start.site, first_radius_km);
    explain_on(rough, start);
    if (!is_sound()) {
      return;
    }
    // The map is read again where the fit has led, and over no wider an area than it leaves open.
    const calibration::Ground ground =
        ground_near(*problem_, {position_.lat_deg, position_.lon_deg}, position_.expected_error_km);
    if (std::hypot(ground.any().mean_m - rough.any().mean_m, ground.any().sigma_m - rough.any().sigma_m) >
        0.3 * ground.any().sigma_m) {
      explain_on(ground, start);
    }
  }

  void explain_on(const calibration::Ground& ground, const BeaconState& start) {
    mixture_ = explain(*model_, start, ground);
    position_ = is_sound() ? summarise(mixture_) : Position{};
  }

  /// An outlier that might as well be another stays in the mixture, unless there must be several.
  bool reject_outlier() {
    double weight = 0.0;
    for (const Explanation& part : mixture_.parts) {
      weight += part.outlier == best().outlier ? part.weight : 0.0;
    }
    if (best().outlier < 0 || (weight < 0.97 && !disagrees())) {
      return false;
    }
    sizes_[best().outlier] = best().outlier_size;
    ++outliers_;
    return true;
  }

  const ArrivalProblem* problem_;
  const calibration::ChannelFilter* filter_;
  Eigen::VectorXd sizes_;  // Of the outliers, by row.
  int outliers_ = 0;
  double variance_scale_ = 1.0;
  std::optional<ArrivalModel> model_;
  Mixture mixture_;
  Position position_;
};

}  // namespace

double distance_km(const Position& position, double lat_deg, double lon_deg) {
  return (on_ellipsoid_m({position.lat_deg, position.lon_deg}) - on_ellipsoid_m({lat_deg, lon_deg})).norm() /
         1e3;
}

std::optional<ArrivalSolution> locate_by_arrival(const ArrivalProblem& problem,
                                                 const calibration::ChannelFilter& filter) {
  std::vector<BeaconState> starts = problem.near ? std::vector{*problem.near} : search_starts(problem);
  if (!problem.near) {
    const BeaconState& middle = starts.front();
    starts = descend({problem.arrivals, problem.counts, filter, middle, problem.vertical_tecu(middle.site)},
                     starts);
  }
  std::vector<Basin> basins;
  for (const BeaconState& start : starts) {
    if (Basin basin(problem, filter, start); basin.is_sound()) {
      basins.push_back(std::move(basin));
    }
  }
  std::ranges::stable_sort(basins, std::greater{}, &Basin::log_evidence);
  if (basins.empty() || !(basins.front().position().expected_error_km < useless_error_km)) {
    return std::nullopt;
  }
  ArrivalSolution solution = basins.front().solution();
  double total = 0.0;
  for (const Basin& basin : basins) {
    Position position = basin.position();
    position.probability = std::exp(basin.log_evidence() - basins.front().log_evidence());
    const auto holds_it = [&](const Position& other) {
      return distance_km(other, position.lat_deg, position.lon_deg) < other.expected_error_km;
    };
    if (position.probability > 1e-3 && std::ranges::none_of(solution.positions, holds_it)) {
      solution.positions.push_back(position);
      total += position.probability;
    }
  }
  solution.positions.resize(std::min<std::size_t>(solution.positions.size(), 2));
  for (Position& position : solution.positions) {
    position.probability /= total;
  }
  return solution;
}

}  // namespace sarlut::locate
