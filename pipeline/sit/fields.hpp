#pragma once

#include <optional>
#include <string_view>

/// The format of each message field, which the writer and the reader share. Widths follow the sample in
/// MCA 64-3 (2012), 6.23.1.4.
namespace sarlut::sit::fields {

/// What the writer does with a value outside a field's range.
enum class Overflow {
  refuse,  ///< An identifier: another value would name something else.
  clamp,
  wrap,  ///< An angle in degrees.
};

/// What a reader that salvages does with a value that it cannot accept.
enum class Fault {
  unknown,        ///< It counts as not given.
  may_be_larger,  ///< The size of an error: one that is too large for its field is believed.
  loses_position,
};

/// A zero-padded decimal number. It has a sign where its range reaches below zero.
struct Number {
  std::string_view name;
  int digits = 1;  ///< Before the point.
  int decimals = 0;
  double lowest = 0.0;
  double highest = 0.0;
  Overflow overflow = Overflow::clamp;
  std::optional<double> absent;  ///< The value that means "not available".
  Fault fault = Fault::unknown;

  [[nodiscard]] constexpr bool has_sign() const { return lowest < 0.0; }
};

/// `yy ddd hhmm`, or `yy ddd hhmm ss.ss`. All zeros mean "not available".
struct Time {
  std::string_view name;
  bool with_seconds = false;
};

struct Hex {
  std::string_view name;
  std::size_t digits = 0;
};

/// `+` or `-`, directly before another value.
struct Flag {
  std::string_view name;
};

constexpr Number identifier(std::string_view name, int digits, double lowest, double highest) {
  return {name, digits, 0, lowest, highest, Overflow::refuse};
}

inline constexpr Number message_number = identifier("message number", 5, 1, 99'999);
inline constexpr Number original_number = identifier("original message number", 5, 0, 99'999);
inline constexpr Number sender = identifier("sender", 4, 0, 9999);
inline constexpr Time time_sent{"time sent"};
inline constexpr Number sit_number = identifier("SIT number", 3, 0, 999);
inline constexpr Number destination = identifier("destination", 4, 0, 9999);
inline constexpr Number satellite = identifier("satellite", 3, 0, 999);
inline constexpr Number solution_count = identifier("number of solutions", 2, 1, 99);

inline constexpr Number source = identifier("source", 4, 0, 9999);
inline constexpr Flag local_mode{"mode"};
inline constexpr Number channel = identifier("channel", 1, 1, 9);
inline constexpr Number bias{"frequency bias", 5, 1, -30'000, 75'000, Overflow::clamp, 99'999.9};
inline constexpr Number bias_sigma{"bias deviation", 3, 1, 0, 900, Overflow::clamp, 999.9};
inline constexpr Number drift{"drift", 2, 2, -99, 99, Overflow::clamp, 99.99};
inline constexpr Time tca{"time of closest approach", true};
inline constexpr Time detection_time{"detection time", true};
inline constexpr Number window_factor{"window factor", 1, 0, 0, 9};
inline constexpr Number iterations{"iterations", 1, 0, 0, 9};
inline constexpr Number cross_track_angle{"cross-track angle", 2, 3, 0, 33};
inline constexpr Number secondary_source = identifier("secondary source", 4, 0, 9999);
inline constexpr Number points{"number of points", 2, 0, 1, 99};
inline constexpr Hex beacon_message{"beacon message", 30};

inline constexpr Hex hex_id{"hex ID", 15};

inline constexpr Flag status{"position status"};
inline constexpr Number service_area = identifier("service area", 3, 0, 999);
inline constexpr Number latitude{"latitude", 2, 3, -90, 90, Overflow::clamp, {}, Fault::loses_position};
inline constexpr Number longitude{"longitude", 3, 3, -180, 180, Overflow::wrap, {}, Fault::loses_position};
inline constexpr Number ellipse_azimuth{"ellipse bearing", 3, 0, 0, 359, Overflow::wrap, 0};
// An axis never rounds down to zero, which would say that there is no ellipse.
inline constexpr Number major_axis{"major axis", 3, 1, 0.1, 999.9, Overflow::clamp, 0, Fault::may_be_larger};
inline constexpr Number minor_axis{"minor axis", 3, 1, 0.1, 999.9, Overflow::clamp, 0, Fault::may_be_larger};
inline constexpr Number probability{"probability", 2, 0, 1, 99};
inline constexpr Time next_visibility{"next visibility"};
inline constexpr Number confidence{"confidence factor", 1, 0, 1, 4, Overflow::clamp, 9};
inline constexpr Number residual_sigma{"residual deviation", 3, 1, 0, 250, Overflow::clamp, 255};
inline constexpr Number residual_trend{"residual trend", 3, 1, 0, 250, Overflow::clamp, 255};

// MEO alerts. Their widths follow one public MEOLUT's messages, and have not been checked against C/S A.002.
inline constexpr Time first_burst{"time of the first burst", true};
inline constexpr Time last_burst{"time of the last burst", true};
inline constexpr Number bursts{"number of bursts", 2, 0, 1, 99};
inline constexpr Hex whole_burst{"beacon message", 36};
inline constexpr Hex second_generation_message{"beacon message", 51};
inline constexpr Number quality_factor{"quality factor", 3, 0, 0, 999};
inline constexpr Number expected_error{"expected error",    3, 2, 0.01, 999.99, Overflow::clamp, 0,
                                       Fault::may_be_larger};
inline constexpr Number cn0{"C/N0", 2, 2, 0, 99.98, Overflow::clamp, 99.99};
inline constexpr Number networked_channels{"number of networked channels", 2, 0, 0, 99};
inline constexpr Number antenna_channels{"number of antenna channels", 2, 0, 0, 99};
inline constexpr Number altitude{"altitude", 2, 6, 0, 99.999998, Overflow::clamp, 99.999999};
inline constexpr Number quality_indicator{"quality indicator", 2, 0, 0, 99};
inline constexpr Number packets{"number of packets", 2, 0, 0, 99};

}  // namespace sarlut::sit::fields
