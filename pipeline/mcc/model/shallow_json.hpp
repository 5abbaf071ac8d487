#pragma once

#include <nlohmann/json.hpp>

#include <stdexcept>

namespace sarlut::mcc {

/// For JSON from outside, whose depth could otherwise overflow the stack.
inline nlohmann::json parse_shallow(const std::string& text) {
  return nlohmann::json::parse(
      text, [](int depth, nlohmann::json::parse_event_t /*event*/, nlohmann::json& /*value*/) {
        constexpr int deepest = 16;
        if (depth > deepest) {
          throw std::invalid_argument("it is nested too deeply");
        }
        return true;
      });
}

}  // namespace sarlut::mcc
