#include "pipeline/output/report/coastlines.hpp"

#include <cmath>

#include <algorithm>
#include "calibration/base/text.hpp"
#include "embedded/coastlines.hpp"

namespace sarlut::output {
namespace {

/// Five bits a character, lowest first; a sixth says that more follow. The lowest bit of all is the sign.
int take_polyline_number(std::string_view& text) {
  int value = 0;
  bool more = true;
  for (int shift = 0; more && !text.empty(); shift += 5, text.remove_prefix(1)) {
    const int digit = text.front() - '?';
    value |= (digit & 31) << shift;
    more = digit >= 32;
  }
  return value % 2 == 0 ? value / 2 : ~(value / 2);
}

std::vector<Ring> decode_coastlines() {
  std::vector<Ring> rings;
  for (std::string_view line : data_lines(embedded::coastlines())) {
    Ring& ring = rings.emplace_back();
    for (int lat = 0, lon = 0; !line.empty();) {
      lat += take_polyline_number(line);
      lon += take_polyline_number(line);
      ring.push_back({lat / 100.0, lon / 100.0});
    }
  }
  return rings;
}

}  // namespace

const std::vector<Ring>& coastlines() {
  static const std::vector<Ring> rings = decode_coastlines();
  return rings;
}

bool is_on_land(double lat_deg, double lon_deg) {
  return std::ranges::count_if(coastlines(),
                               [&](const Ring& ring) {
                                 return surrounds(ring, {lat_deg, lon_deg});
                               }) %
             2 ==
         1;
}

bool surrounds(const Ring& ring, MapPoint point) {
  bool inside = false;
  for (std::size_t index = 0; index < ring.size(); ++index) {
    const MapPoint& from = ring[index];
    const MapPoint& to = ring[(index + 1) % ring.size()];
    if ((from.lat_deg > point.lat_deg) != (to.lat_deg > point.lat_deg)) {
      const double share = (point.lat_deg - from.lat_deg) / (to.lat_deg - from.lat_deg);
      inside ^= std::lerp(from.lon_deg, to.lon_deg, share) > point.lon_deg;
    }
  }
  return inside;
}

}  // namespace sarlut::output
