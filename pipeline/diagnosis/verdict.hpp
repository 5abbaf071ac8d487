#pragma once

#include <span>

#include "pipeline/diagnosis/burst_hunt.hpp"
#include "pipeline/diagnosis/diagnosis.hpp"
#include "pipeline/diagnosis/surveyor.hpp"

namespace sarlut::diagnosis {

/// What is known of a channel besides its looks.
struct Circumstances {
  std::optional<bool> heard;     ///< Whether it gave any message. Empty where it was not decoded.
  bool expects_downlink = true;  ///< False between passes.
  std::optional<SeenBurst> burst;
};

/// Whether a burst has a beacon's bit rate, and lies where the receiver does not search.
[[nodiscard]] bool lies_astray(const Subject& subject, const SeenBurst& burst);

/// The looks are in order of time.
[[nodiscard]] Diagnosis diagnose(const Subject& subject, std::span<const Look> looks,
                                 const Circumstances& circumstances);

}  // namespace sarlut::diagnosis
