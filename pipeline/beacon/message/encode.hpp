#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>

#include "pipeline/beacon/layout/value.hpp"
#include "pipeline/beacon/message/frame.hpp"

namespace sarlut::beacon {

/// The message, as in Burst, that has these fields. They are named as by `describe` and docs/messages.md, and
/// most have defaults. A missing, unknown or impossible one throws std::invalid_argument. For example:
///
///     {"protocol": "standard_location", "beacon_type": "EPIRB", "country_code": 710, "tac": 108,
///      "serial_number": 573, "position": {"lat": -23.5, "lon": -41.25}}
///     {"protocol": "serial_user", "beacon_type": "PLB", "country_code": 710, "tac": 108, "serial_number": 9}
[[nodiscard]] std::string encode_message(const nlohmann::ordered_json& fields);

/// The same, from values. If one is the `message` that they were decoded from, whatever is unchanged keeps
/// its bits, so that an irregular message comes back as it was.
[[nodiscard]] Frame encode_frame(Fields fields);

inline constexpr std::size_t max_json_bytes = std::size_t{1} << 20;
inline constexpr int max_json_depth = 8;

/// The fields of each object in `text`, which holds objects one after another, or an array of them.
/// Throws std::invalid_argument for anything else, and beyond the limits above.
[[nodiscard]] std::vector<Fields> parse_fields(std::string_view text);

/// Every bit that is sent for `message`, with its parity worked out afresh. First generation: 112 or 144
/// bits, from the bit sync on. Second generation: 250 bits, which a self-test leaves as they are.
[[nodiscard]] Bits frame_bits(std::string_view message, bool self_test = false);

}  // namespace sarlut::beacon
