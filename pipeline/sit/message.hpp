#pragma once

#include <array>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "calibration/base/utc.hpp"

/// The ground messages of Cospas-Sarsat. A SIT (subject indicator type) number names a message's layout and
/// purpose. An empty `optional` stands for a field's "not available" value.
namespace sarlut::sit {

inline constexpr int doppler_incident = 125;
inline constexpr int unlocated_incident = 122;
inline constexpr int doppler_interferer = 121;
inline constexpr int meo_interferer = 141;
inline constexpr int rcc_alert = 185;
inline constexpr int system_status = 605;
inline constexpr int free_text = 915;
inline constexpr int registry_data = 925;
inline constexpr int meo_incident = 145;
inline constexpr int meo_unlocated_incident = 142;
/// Added to the number of a MEO alert that carries a second-generation beacon's message.
inline constexpr int second_generation_offset = 200;
inline constexpr double bias_reference_hz = 406.025e6;
inline constexpr int most_solutions = 99;
inline constexpr int last_message_number = 99'999;

[[nodiscard]] constexpr int next_message_number(int number) { return number % last_message_number + 1; }

struct Header {
  int number = 1;           ///< 1 to 99999.
  int original_number = 0;  ///< Of the message that this one repeats, or 0.
  int sender = 0;           ///< Country code and one digit.
  UtcTime sent;             ///< Written to the minute.
  int sit = doppler_incident;
  int destination = 0;

  bool operator==(const Header&) const = default;
};

struct Frequency {
  std::optional<double> bias_hz;  ///< From `bias_reference_hz`.
  std::optional<double> bias_sigma_hz;
  std::optional<double> drift_hz_per_min;

  bool operator==(const Frequency&) const = default;
};

/// The error ellipse, in which the beacon lies with a probability of 50 %. All zeros where there is none.
struct Ellipse {
  double azimuth_deg = 0.0;
  double major_km = 0.0;  ///< Half-axis.
  double minor_km = 0.0;

  bool operator==(const Ellipse&) const = default;
};

struct DopplerPosition {
  bool plausible = true;  ///< The status flag: false for the side that an MCC has rejected.
  int service_area = 0;   ///< Country code of the MCC whose area holds the position.
  double lat_deg = 0.0;
  double lon_deg = 0.0;
  Ellipse ellipse;
  int probability_percent = 50;  ///< 1 to 99. Those of A and B add up to 100.
  std::optional<UtcTime> next_visibility;
  std::optional<int> confidence;  ///< 1 to 4.
  std::optional<double> residual_sigma_hz;
  std::optional<double> residual_trend_hz;

  bool operator==(const DopplerPosition&) const = default;
};

inline constexpr int channel_processor = 4;  ///< SARP.
inline constexpr int channel_repeater = 8;   ///< SARR.
inline constexpr int channel_both = 9;
inline constexpr int channel_processor_and_geo = 5;
inline constexpr int channel_repeater_and_geo = 6;
inline constexpr int channel_both_and_geo = 7;

struct DopplerSolution {
  int source = 0;          ///< The station that made the solution.
  bool local_mode = true;  ///< False for data that the satellite had stored.
  int channel = channel_repeater;
  Frequency frequency;
  UtcTime tca;
  int window_factor = 0;
  int iterations = 0;
  double cross_track_angle_deg = 0.0;
  int secondary_source = 0;
  int points = 1;
  std::string beacon_message;                ///< 30 hex digits: bits 25-144.
  std::array<DopplerPosition, 2> positions;  ///< A, then B.

  bool operator==(const DopplerSolution&) const = default;
};

/// SIT 125. SIT 126, 127 and 133 share its layout, and so does SIT 121 but for the beacon message.
struct DopplerAlert {
  Header header{.sit = doppler_incident};
  int satellite = 0;
  std::vector<DopplerSolution> solutions;  ///< 1 to `most_solutions`.

  bool operator==(const DopplerAlert&) const = default;
};

/// A beacon that was heard but not located.
struct Detection {
  int source = 0;
  Frequency frequency;
  UtcTime time;
  int points = 1;
  std::string beacon_message;  ///< 30 hex digits: bits 25-144.

  bool operator==(const Detection&) const = default;
};

/// SIT 122. SIT 123, 124 and 132 share its layout.
struct UnlocatedAlert {
  Header header{.sit = unlocated_incident};
  int satellite = 0;
  std::vector<Detection> detections;  ///< 1 to `most_solutions`.

  bool operator==(const UnlocatedAlert&) const = default;
};

/// A position from differences of arrival (DOA).
struct MeoPosition {
  bool plausible = true;  ///< The status flag: false for a position that an MCC has rejected.
  int service_area = 0;   ///< Country code of the MCC whose area holds the position.
  double lat_deg = 0.0;
  double lon_deg = 0.0;
  int quality_factor = 0;                   ///< 1 to 999, higher for better; 0 where none is given.
  std::optional<double> expected_error_nm;  ///< The 95 % radius, in nautical miles.
  std::optional<double> altitude_km;
  int quality_indicator = 0;
  Ellipse ellipse;

  bool operator==(const MeoPosition&) const = default;
};

inline constexpr double km_per_nautical_mile = 1.852;

/// What a MEOLUT heard of one beacon.
struct MeoSolution {
  int source = 0;
  Frequency frequency;
  UtcTime first_burst;
  UtcTime last_burst;
  int bursts = 1;                       ///< Transmissions.
  std::string preamble = "FFFE2F";      ///< Bits 1-24 of a first-generation message.
  std::string beacon_message;           ///< 30 hex digits (bits 25-144), or 51 in the 300 series.
  std::optional<MeoPosition> position;  ///< Present if, and only if, the SIT number's layout has one.
  std::optional<double> cn0_dbhz;       ///< The mean.
  int networked_channels = 0;           ///< Other stations' channels that contributed.
  int antenna_channels = 1;
  int packets = 1;                   ///< Bursts, counted once in each channel.
  std::array<int, 17> satellites{};  ///< Cospas-Sarsat numbers; the unused ones are 0.

  bool operator==(const MeoSolution&) const = default;
};

/// SIT 145, whose layout 146, 147 and 137 share; without a position, SIT 142, and 143, 144 and 136. Each has
/// a twin in the 300 series for the second generation.
struct MeoAlert {
  Header header{.sit = meo_incident};
  std::vector<MeoSolution> solutions;  ///< 1 to `most_solutions`.

  bool operator==(const MeoAlert&) const = default;
};

[[nodiscard]] constexpr bool is_second_generation(int sit_number) { return sit_number / 100 == 3; }

/// The twin in the 100 series of a number in the 300 series. Other numbers are left as they are.
[[nodiscard]] constexpr int first_generation_twin(int sit_number) {
  return sit_number - (is_second_generation(sit_number) ? second_generation_offset : 0);
}

[[nodiscard]] constexpr bool is_located_meo(int sit_number) {
  const int twin = first_generation_twin(sit_number);
  return twin == 137 || sit_number == meo_interferer || (twin >= meo_incident && twin <= 147);
}

[[nodiscard]] constexpr bool is_unlocated_meo(int sit_number) {
  const int twin = first_generation_twin(sit_number);
  return twin == 136 || (twin >= meo_unlocated_incident && twin <= 144);
}

/// SIT 915, 605, 925 and 185.
struct Narrative {
  Header header{.sit = free_text};
  std::string hex_id;  ///< SIT 925 only: 15 digits.
  std::string text;    ///< Any UTF-8 is written as `narrative_lines` gives it.

  bool operator==(const Narrative&) const = default;
};

using Message = std::variant<DopplerAlert, UnlocatedAlert, MeoAlert, Narrative>;

[[nodiscard]] inline const Header& header_of(const Message& message) {
  return std::visit([](const auto& alert) -> const Header& { return alert.header; }, message);
}

[[nodiscard]] inline Header& header_of(Message& message) {
  return std::visit([](auto& alert) -> Header& { return alert.header; }, message);
}

}  // namespace sarlut::sit
