#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "dsp/core/waterfall.hpp"
#include "pipeline/beacon/burst.hpp"

namespace sarlut::output {

/// The report's waterfalls, each with a ring on every burst. Their number and size are bounded.
class Waterfalls {
 public:
  static constexpr std::size_t max_pictures = 16;
  static constexpr std::size_t max_rings = 2000;

  void mark(const beacon::Burst& burst);
  /// Draws the channel, with the bursts that were marked in it since it was last drawn.
  void add(const std::string& input, const std::string& channel, UtcTime start,
           const dsp::Waterfall& waterfall);

  /// Empty if there is no picture.
  [[nodiscard]] std::string html() const;

 private:
  struct Rings {
    std::vector<beacon::Burst> kept;  // Every `stride`th burst.
    std::int64_t stride = 1;
    std::int64_t seen = 0;
  };

  std::map<std::string, Rings> waiting_;
  std::string figures_;
  std::size_t channels_ = 0;
};

}  // namespace sarlut::output
