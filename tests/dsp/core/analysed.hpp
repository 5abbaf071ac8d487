#pragma once

#include <vector>

#include "dsp/core/spectrogram.hpp"

namespace sarlut::test {

/// A spectrogram with frames of its own, in the scale of its samples.
class Analysed : public dsp::Spectrogram {
 public:
  explicit Analysed(double sample_rate_hz) : Spectrogram(sample_rate_hz), analyser(sample_rate_hz) {}

  void analyse(std::span<const dsp::Sample> samples) {
    const std::size_t hop = analyser.size() / 2;
    own_frames.resize(samples.size() / hop - 1);
    std::vector<const dsp::SpectrumFrame*> viewed;
    for (dsp::SpectrumFrame& frame : own_frames) {
      const auto part = samples.subspan(viewed.size() * hop, 2 * hop);
      scratch_.assign(part.begin(), part.end());
      // Each frame is given another gain, which must not show.
      analyser.analyse(scratch_.data(), 1 << viewed.size() % 8, frame);
      viewed.push_back(&frame);
    }
    view(0, std::move(viewed), 0);
  }

  dsp::FrameAnalyser analyser;
  std::vector<dsp::SpectrumFrame> own_frames;

 private:
  dsp::AlignedVector<dsp::Sample> scratch_;
};

}  // namespace sarlut::test
