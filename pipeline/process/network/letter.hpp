#pragma once

#include <nlohmann/json.hpp>
#include <span>
#include <string>
#include <vector>

#include "pipeline/beacon/burst.hpp"

/// Stations that share their bursts. docs/network.md describes the stream and its rules.
namespace sarlut::network {

inline constexpr int letter_version = 1;
inline constexpr std::size_t most_letter_bytes = 1 << 20;  ///< As much as a NATS server takes by default.
inline constexpr std::size_t most_letter_bursts = 500;

/// The `input` of the channels that other stations share. No radio can have this name.
inline constexpr std::string_view shared_input = "the network";

/// Some bursts of one station, as one line of JSON without its end. `posted` is by the system clock.
[[nodiscard]] std::string write_letter(std::span<const beacon::Burst> bursts, UtcTime posted);

/// A letter as the stream delivers it.
struct Delivery {
  int station_id = 0;  ///< From the subject or the file's name, which a server's permissions can vouch for.
  std::string text;
  UtcTime arrived;  ///< When the stream got it.
};

/// Empty where the start of a letter does not say.
[[nodiscard]] std::optional<UtcTime> time_of_posting(std::string_view text);

/// The letter's records, with the fields of `bursts.jsonl`. Each is given the sender's number, which also
/// goes before its channel's name, so that no station can speak for another. Throws std::invalid_argument
/// with the cause.
[[nodiscard]] std::vector<nlohmann::json> read_letter(const Delivery& letter);

}  // namespace sarlut::network
