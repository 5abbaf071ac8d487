#include <fmt/core.h>

#include <cmath>

#include "pipeline/beacon/layout/fields.hpp"

// A coordinate is a hemisphere and a magnitude, and an offset acts on the magnitude (C/S T.001 A3.3.1).
// Zero keeps its sign here, since an offset from 0 degrees south goes south.
namespace sarlut::beacon::layout {
namespace {

constexpr int latitude_degree_bits = 7;
constexpr int longitude_degree_bits = 8;
constexpr int offset_steps_per_minute = 15;
constexpr int offset_steps_per_degree = 60 * offset_steps_per_minute;
constexpr int offset_second_bits = 4;
constexpr std::uint64_t no_offset_seconds = 15;

/// Removes and returns the last `count` bits.
std::uint64_t take_bits(std::uint64_t& code, int count) {
  const std::uint64_t taken = code & BitRange{1, count}.mask();
  code >>= count;
  return taken;
}

bool on_globe(double lat_deg, double lon_deg) { return std::abs(lat_deg) <= 90 && std::abs(lon_deg) <= 180; }

std::uint64_t nearest_step(double degrees, int steps_per_degree) {
  return std::llround(std::abs(degrees) * steps_per_degree);
}

/// Takes a coordinate off the end of `code`. It is NaN where its fraction is a whole degree or more.
double take_coordinate(std::uint64_t& code, int degree_bits, const Grid& grid) {
  const double fraction = static_cast<double>(take_bits(code, grid.fraction_bits)) / grid.steps_per_degree;
  const double magnitude = take_bits(code, degree_bits) + (fraction < 1 ? fraction : std::nan(""));
  return take_bits(code, 1) != 0 ? -magnitude : magnitude;
}

std::uint64_t append_coordinate(std::uint64_t code, double degrees, int degree_bits, const Grid& grid) {
  const std::uint64_t steps = nearest_step(degrees, grid.steps_per_degree);
  code = code << 1 | (std::signbit(degrees) ? 1 : 0);
  code = code << degree_bits | steps / grid.steps_per_degree;
  return code << grid.fraction_bits | steps % grid.steps_per_degree;
}

Layout grid_field(const char* name, Grid grid, bool coarse) {
  const auto read = [=](std::uint64_t code, const Bits&) -> Meaning {
    if (code == grid.no_position) {
      return {};
    }
    const double lon_deg = take_coordinate(code, longitude_degree_bits, grid);
    const double lat_deg = take_coordinate(code, latitude_degree_bits, grid);
    if (!on_globe(lat_deg, lon_deg)) {
      return {{}, ProblemKind::position};
    }
    return {EncodedPosition{lat_deg, lon_deg, 1.0 / grid.steps_per_degree, coarse}};
  };
  const auto write = [grid](const Value& value, const Bits&) -> std::optional<std::uint64_t> {
    if (is_none(value)) {
      return grid.no_position;
    }
    const auto* place = std::get_if<EncodedPosition>(&value);
    if (place == nullptr || !on_globe(place->lat_deg, place->lon_deg)) {
      return std::nullopt;
    }
    return append_coordinate(append_coordinate(0, place->lat_deg, latitude_degree_bits, grid), place->lon_deg,
                             longitude_degree_bits, grid);
  };
  return single(
      {name, grid.bits(), "a latitude within 90 degrees and a longitude within 180", read, write, Value{}});
}

struct AxisOffset {
  bool plus = true;
  std::uint64_t minutes = 0;
  std::uint64_t steps = no_offset_seconds;

  [[nodiscard]] double degrees() const {
    return (plus ? 1.0 : -1.0) * (minutes * offset_steps_per_minute + steps) / offset_steps_per_degree;
  }
  [[nodiscard]] bool is_absent() const { return minutes == 0 && steps == no_offset_seconds; }
  [[nodiscard]] bool zero() const { return minutes == 0 && steps == 0; }
};

AxisOffset take_offset(std::uint64_t& code, int minute_bits) {
  AxisOffset offset;
  offset.steps = take_bits(code, offset_second_bits);
  offset.minutes = take_bits(code, minute_bits);
  offset.plus = take_bits(code, 1) != 0;
  return offset;
}

std::uint64_t append_offset(std::uint64_t code, const AxisOffset& offset, int minute_bits) {
  code = code << 1 | (offset.plus ? 1 : 0);
  return (code << minute_bits | offset.minutes) << offset_second_bits | offset.steps;
}

AxisOffset offset_from_grid(double degrees, const Grid& grid) {
  const std::uint64_t fine = nearest_step(degrees, offset_steps_per_degree);
  const std::uint64_t coarse =
      nearest_step(degrees, grid.steps_per_degree) * (offset_steps_per_degree / grid.steps_per_degree);
  const std::uint64_t distance = fine >= coarse ? fine - coarse : coarse - fine;
  return {fine >= coarse, distance / offset_steps_per_minute, distance % offset_steps_per_minute};
}

}  // namespace

Layout position(Grid grid) { return grid_field("position", grid, false); }

Layout coarse_position(Grid grid) { return grid_field("coarse_position", grid, true); }

Layout position_offset(BitRange bits, int last_minute, Grid grid) {
  const int minute_bits = bits.width() / 2 - 1 - offset_second_bits;
  const auto read = [=](std::uint64_t code, const Bits&) -> Meaning {
    const AxisOffset lon = take_offset(code, minute_bits);
    const AxisOffset lat = take_offset(code, minute_bits);
    if (lat.is_absent() && lon.is_absent()) {
      return {};
    }
    const int sixties = (lat.steps == no_offset_seconds ? 1 : 0) + (lon.steps == no_offset_seconds ? 1 : 0);
    if (sixties == 2 || std::cmp_greater(std::max(lat.minutes, lon.minutes), last_minute)) {
      return {{}, ProblemKind::position};
    }
    // Some beacons round 58 seconds up to 60 and do not carry. In one axis alone, that is what the code of
    // "no offset" means.
    return {EncodedPosition{lat.degrees(), lon.degrees(), 1.0 / offset_steps_per_degree},
            sixties == 1 ? std::optional(ProblemKind::position) : std::nullopt};
  };
  const auto write = [=](const Value& value, const Bits&) {
    AxisOffset lat;
    AxisOffset lon;
    if (const auto* place = std::get_if<EncodedPosition>(&value)) {
      lat = offset_from_grid(place->lat_deg, grid);
      lon = offset_from_grid(place->lon_deg, grid);
      // Offsets of zero would claim a precision that a coarse position does not have.
      if (place->coarse && lat.zero() && lon.zero()) {
        lat = lon = {};
      }
    }
    return append_offset(append_offset(0, lat, minute_bits), lon, minute_bits);
  };
  return single({"position_offset", bits, fmt::format("at most {} minutes and 56 seconds", last_minute), read,
                 write, Value{}});
}

std::optional<EncodedPosition> refined(const EncodedPosition& coarse, const EncodedPosition& offset) {
  const auto add = [](double degrees, double more) {
    const double steps = std::round((std::abs(degrees) + more) * offset_steps_per_degree);
    return std::copysign(1.0, degrees) * steps / offset_steps_per_degree;
  };
  const EncodedPosition sum{add(coarse.lat_deg, offset.lat_deg), add(coarse.lon_deg, offset.lon_deg),
                            offset.resolution_deg};
  return on_globe(sum.lat_deg, sum.lon_deg) ? std::optional(sum) : std::nullopt;
}

}  // namespace sarlut::beacon::layout
