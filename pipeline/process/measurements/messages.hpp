#pragma once

#include <string>
#include <string_view>

namespace sarlut::process {

/// What the `message` or `hex_id` of a measurement says.
struct GivenMessage {
  std::string message;  ///< As in beacon::Burst.
  std::string hex_id;   ///< Empty if the message fails its code.
  int generation = 1;
  bool complete = false;
  bool self_test = false;
  int corrected_bits = 0;
};

/// Any form that `sarlut decode` reads. An identity alone stands for an incomplete message that holds nothing
/// else. Throws std::invalid_argument with the cause.
[[nodiscard]] GivenMessage read_given_message(std::string_view text);

}  // namespace sarlut::process
