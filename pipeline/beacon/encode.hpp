#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>

#include "pipeline/beacon/bits.hpp"

namespace sarlut::beacon {

/// The message, as in Burst, that has these fields. They are named as by `describe` and docs/messages.md, and
/// most have defaults. A missing, unknown or impossible one throws std::invalid_argument. For example:
///
///     {"protocol": "standard_location", "beacon_type": "EPIRB", "country_code": 710, "tac": 108,
///      "serial_number": 573, "position": {"lat": -23.5, "lon": -41.25}}
///     {"protocol": "serial_user", "beacon_type": "PLB", "country_code": 710, "tac": 108, "serial_number": 9}
[[nodiscard]] std::string encode_message(const nlohmann::ordered_json& fields);

/// Every bit that is sent for `message`, with its parity worked out afresh. First generation: 112 or 144
/// bits, from the bit sync on. Second generation: 250 bits, which a self-test leaves as they are.
[[nodiscard]] Bits frame_bits(std::string_view message, bool self_test = false);

}  // namespace sarlut::beacon
