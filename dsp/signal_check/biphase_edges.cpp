#include "dsp/signal_check/biphase_edges.hpp"

#include <array>
#include <cmath>

namespace sarlut::dsp::signal_check {
namespace {

constexpr std::ptrdiff_t edge_groups = 16;
constexpr std::ptrdiff_t edge_reach = 150;
constexpr double edge_step_s = 4e-6;

/// The edges of one direction, added up in groups so that each group can be left out.
class EdgeStack {
 public:
  EdgeStack(const Baseband& signal, const BiphaseFrame& frame, bool rising)
      : direction_(rising ? 1.0 : -1.0), middle_s_(-direction_ * frame.rising_lead_s) {
    std::size_t count = 0;
    for (std::size_t half = 0; half < frame.halves(); ++half) {
      if (!frame.has_edge(half) || frame.is_advanced(half) != rising) {
        continue;
      }
      Sums& group = groups_[count++ % edge_groups];
      for (std::size_t point = 0; point < all_.size(); ++point) {
        const std::complex<double> value = signal.at(frame.start_s(half) + time_s(point));
        group[point] += value;
        all_[point] += value;
      }
    }
  }

  /// The mean edge without one group, if that is not negative, and smoothed over `reach` points each way.
  [[nodiscard]] std::vector<Point> curve(std::ptrdiff_t left_out, std::size_t reach) const {
    std::vector<Point> points;
    for (std::size_t point = reach; point + reach < all_.size(); ++point) {
      double sum_rad = 0.0;
      for (std::size_t near = point - reach; near <= point + reach; ++near) {
        sum_rad += std::arg(all_[near] - (left_out < 0 ? 0.0 : groups_[left_out][near]));
      }
      points.push_back({time_s(point), sum_rad / (2.0 * reach + 1.0)});
    }
    return points;
  }

  /// When the curve passes a level, nearest to its middle. NaN if it never does.
  [[nodiscard]] double crossing_s(const std::vector<Point>& curve, double level_rad) const {
    const auto is_past = [&](std::ptrdiff_t point) {
      return direction_ * (curve[point].y - level_rad) > 0.0;
    };
    const std::ptrdiff_t middle = std::ssize(curve) / 2;
    const std::ptrdiff_t step = is_past(middle) ? -1 : 1;
    for (std::ptrdiff_t point = middle + step; point >= 0 && point < std::ssize(curve); point += step) {
      if (is_past(point) != is_past(middle)) {
        const Point& inner = curve[point - step];
        return std::lerp(inner.x, curve[point].x, (level_rad - inner.y) / (curve[point].y - inner.y));
      }
    }
    return NAN;
  }

 private:
  using Sums = std::array<std::complex<double>, 2 * edge_reach + 1>;

  [[nodiscard]] double time_s(std::size_t point) const {
    return middle_s_ + (static_cast<double>(point) - edge_reach) * edge_step_s;
  }

  double direction_;
  double middle_s_;
  Sums all_{};
  std::vector<Sums> groups_ = std::vector<Sums>(edge_groups);
};

}  // namespace

std::optional<BiphaseEdges> measure_edges(const Baseband& signal, const BiphaseFrame& frame,
                                          double advanced_rad, double retarded_rad) {
  const EdgeStack rises(signal, frame, true);
  const EdgeStack falls(signal, frame, false);
  const double low_rad = std::lerp(retarded_rad, advanced_rad, 0.1);
  const double high_rad = std::lerp(retarded_rad, advanced_rad, 0.9);
  std::array<std::size_t, 2> reaches{};
  const auto figures = [&](std::ptrdiff_t left_out) {
    const std::vector<Point> up = rises.curve(left_out, reaches[0]);
    const std::vector<Point> down = falls.curve(left_out, reaches[1]);
    const auto width_s = [&](double peak_rad) {
      const double lag_s = falls.crossing_s(down, 0.1 * peak_rad) - rises.crossing_s(up, 0.1 * peak_rad);
      return frame.bit_s / 2 + (peak_rad > 0.0 ? lag_s : -lag_s);
    };
    return std::array{
        rises.crossing_s(up, high_rad) - rises.crossing_s(up, low_rad),
        falls.crossing_s(down, low_rad) - falls.crossing_s(down, high_rad),
        (width_s(advanced_rad) - width_s(retarded_rad)) / (width_s(advanced_rad) + width_s(retarded_rad))};
  };
  // Slow edges bear more smoothing. It stays clear of the corners of a straight one, and so changes nothing.
  for (int round = 0; round < 2; ++round) {
    const auto rough = figures(-1);
    for (std::size_t edge = 0; edge < reaches.size(); ++edge) {
      reaches[edge] = rough[edge] > 0.0 ? static_cast<std::size_t>(0.1 * rough[edge] / edge_step_s) : 0;
    }
  }
  std::array<std::vector<double>, 3> partial;
  for (std::ptrdiff_t group = 0; group < edge_groups; ++group) {
    const auto values = figures(group);
    for (std::size_t figure = 0; figure < values.size(); ++figure) {
      partial[figure].push_back(values[figure]);
    }
  }
  const auto whole = figures(-1);
  BiphaseEdges edges{jackknife(whole[0], partial[0]), jackknife(whole[1], partial[1]),
                     jackknife(whole[2], partial[2]), rises.curve(-1, 0), falls.curve(-1, 0)};
  const bool found = std::isfinite(edges.rise_s.most + edges.fall_s.most + edges.asymmetry.most);
  return found ? std::optional(std::move(edges)) : std::nullopt;
}

}  // namespace sarlut::dsp::signal_check
