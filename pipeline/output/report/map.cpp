#include "pipeline/output/report/map.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "calibration/base/escape.hpp"
#include "embedded/map_caption.hpp"
#include "pipeline/output/report/plot.hpp"
#include "pipeline/output/report/projection.hpp"

namespace sarlut::output {
namespace {

constexpr Pixel map_size{1104, 720};

/// The part of a projection that the map shows.
class MapView {
 public:
  explicit MapView(const std::vector<MapPoint>& points) : projection_(points) {
    for (const MapPoint& point : points) {
      const Offset offset = projection_.offset(point);
      km_per_pixel_ = std::max({km_per_pixel_, 2.2 * std::abs(offset.east_km) / map_size.x,
                                2.2 * std::abs(offset.north_km) / map_size.y});
    }
  }

  [[nodiscard]] Pixel at(MapPoint point) const { return at(projection_.offset(point)); }

  /// Broken where it leaves the view, or leaps across it on the far side of the Earth.
  [[nodiscard]] std::string line(const Ring& points) const {
    std::string data;
    std::vector<Pixel> run;
    const auto finish_run = [&] {
      data += run.size() > 1 ? svg_path_data(run) : "";
      run.clear();
    };
    for (const MapPoint& point : points) {
      const Offset offset = projection_.offset(point);
      if (std::hypot(offset.east_km, offset.north_km) < std::min(1.5 * radius_km(), 19'000.0)) {
        run.push_back(at(offset));
      } else {
        finish_run();
      }
    }
    finish_run();
    return data;
  }

  [[nodiscard]] std::string land() const {
    std::string data;
    for (const std::vector<Offset>& outline : land_near(projection_, radius_km(), 1.5 * km_per_pixel_)) {
      std::vector<Pixel> pixels(outline.size());
      std::transform(outline.begin(), outline.end(), pixels.begin(),
                     [this](Offset offset) { return at(offset); });
      data += svg_path_data(pixels, true);
    }
    return svg_path("land", data);
  }

  [[nodiscard]] int graticule_deg() const {
    const double wanted_deg = radius_km() / 111.0 / 6;
    return wanted_deg > 10.0 ? 30 : static_cast<int>(round_step(std::max(wanted_deg, 1.0)));
  }

  [[nodiscard]] std::string graticule() const {
    const int step_deg = graticule_deg();
    const double piece_deg = step_deg / 4.0;
    // Only the latitudes in view, since the lines of a close view are many.
    const double reach_deg = radius_km() / 111.0 + step_deg;
    const double south_deg =
        std::max(-90.0, step_deg * std::floor((projection_.centre().lat_deg - reach_deg) / step_deg));
    const double north_deg = std::min(90.0, projection_.centre().lat_deg + reach_deg);
    std::string data;
    for (int lon_deg = -180; lon_deg < 180; lon_deg += step_deg) {
      data += straight_line({south_deg, 1.0 * lon_deg}, {north_deg, 1.0 * lon_deg}, piece_deg);
    }
    for (auto lat_deg = static_cast<int>(south_deg); lat_deg < north_deg; lat_deg += step_deg) {
      data += straight_line({1.0 * lat_deg, -180}, {1.0 * lat_deg, 180}, piece_deg);
    }
    return svg_path("graticule", data);
  }

  [[nodiscard]] std::string scale() const {
    const double length_km = round_step(80 * km_per_pixel_);
    const double right = 20 + length_km / km_per_pixel_;
    const double y = map_size.y - 20;
    const MapPoint centre = projection_.centre();
    return svg_path("scale", svg_path_data({{20, y - 5}, {20, y}, {right, y}, {right, y - 5}})) +
           svg_text("start", {right + 8, y},
                    fmt::format("{} km at the centre, which is {:.2f}, {:.2f}. Grid lines are {}° apart.",
                                length_km, centre.lat_deg, centre.lon_deg, graticule_deg()));
  }

 private:
  [[nodiscard]] double radius_km() const { return km_per_pixel_ * std::hypot(map_size.x, map_size.y) / 2; }

  [[nodiscard]] Pixel at(Offset offset) const {
    return {map_size.x / 2 + offset.east_km / km_per_pixel_,
            map_size.y / 2 - offset.north_km / km_per_pixel_};
  }

  [[nodiscard]] std::string straight_line(MapPoint from, MapPoint to, double piece_deg) const {
    const double pieces = std::ceil((to.lat_deg - from.lat_deg + to.lon_deg - from.lon_deg) / piece_deg);
    Ring points;
    for (int piece = 0; piece <= pieces; ++piece) {
      points.push_back({std::lerp(from.lat_deg, to.lat_deg, piece / pieces),
                        std::lerp(from.lon_deg, to.lon_deg, piece / pieces)});
    }
    return line(points);
  }

  Projection projection_;
  double km_per_pixel_ = 0.6;  // Any closer, and the coastlines' corners would show.
};

/// Each beacon's curve covers a part of a pass. They are merged, at one point in 20 s.
std::vector<Ring> ground_tracks(const std::vector<const BeaconEntry*>& beacons) {
  std::map<std::pair<int, std::int64_t>, MapPoint> slots;
  for (const BeaconEntry* beacon : beacons) {
    if (!beacon->location || !beacon->location->doppler) {
      continue;
    }
    const locate::DopplerDetails& doppler = *beacon->location->doppler;
    for (const locate::CurvePoint& point : doppler.curve) {
      const std::int64_t slot = point.time.time_since_epoch() / std::chrono::seconds(20);
      slots.try_emplace({doppler.norad_id, slot}, MapPoint{point.satellite.lat_deg, point.satellite.lon_deg});
    }
  }
  std::vector<Ring> tracks;
  std::pair<int, std::int64_t> before;
  for (const auto& [key, point] : slots) {
    if (tracks.empty() || key.first != before.first || key.second > before.second + 6) {
      tracks.emplace_back();
    }
    tracks.back().push_back(point);
    before = key;
  }
  return tracks;
}

std::string mark_on_map(const Mark& mark, const MapView& view) {
  std::string svg;
  // A smaller ellipse would hide beneath its dot.
  if (Ring outline = mark.solved != nullptr && mark.solved->ellipse.major_km > 1.0
                         ? ellipse_outline(*mark.solved)
                         : Ring{};
      !outline.empty()) {
    outline.push_back(outline.front());
    svg = svg_path("ellipse " + mark.kind, view.line(outline));
  }
  const double radius = mark.solved == nullptr                                   ? 6.5
                        : mark.solved == mark.beacon->location->positions.data() ? 4.0
                                                                                 : 3.0;
  return svg + fmt::format("<a href=\"#{}\">{}</a>\n", escape_markup(mark.beacon->hex_id),
                           svg_circle("mark " + mark.kind, view.at(mark.point), radius,
                                      mark.name() + ": " + mark.description()));
}

}  // namespace

std::string map_figure(const std::vector<const BeaconEntry*>& beacons, const std::vector<Site>& stations) {
  std::vector<Mark> marks;
  std::vector<MapPoint> points;
  for (const BeaconEntry* beacon : beacons) {
    for (const Mark& mark : marks_of(*beacon)) {
      marks.push_back(mark);
      points.push_back(mark.point);
    }
  }
  if (marks.empty()) {
    return {};
  }
  const std::vector<Ring> tracks = ground_tracks(beacons);
  for (const Ring& track : tracks) {
    points.insert(points.end(), {track.front(), track.back()});
  }
  const MapView view(points);
  std::string content = R"(<rect class="sea" width="100%" height="100%"/>)" + view.land() + view.graticule();
  for (const Ring& track : tracks) {
    content += svg_path("track", view.line(track)) +
               svg_circle("track-end", view.at(track.back()), 4, "The end of the ground track");
  }
  for (const Site& station : stations) {
    const Pixel place = view.at(MapPoint{station.lat_deg, station.lon_deg});
    content +=
        svg_path("station",
                 svg_path_data(
                     {{place.x, place.y - 8}, {place.x + 7, place.y + 5}, {place.x - 7, place.y + 5}}, true));
  }
  // The most urgent beacons and the A positions are drawn last, on top.
  for (auto mark = marks.rbegin(); mark != marks.rend(); ++mark) {
    content += mark_on_map(*mark, view);
  }
  return fmt::format("<figure>{}{}</figure>\n", svg_picture("Map", map_size, content + view.scale()),
                     embedded::map_caption());
}

}  // namespace sarlut::output
