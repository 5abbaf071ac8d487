#include "pipeline/receive/search/window_decoder.hpp"

#include <algorithm>
#include <cmath>

#include "dsp/biphase/audio_demodulator.hpp"
#include "dsp/clean/impulse_blanker.hpp"
#include "pipeline/receive/search/unidentified.hpp"
#include "pipeline/receive/setup/stopwatch.hpp"

namespace sarlut::receive {
namespace {

/// A window keeps the gain of the one before, unless the level has changed by more than 48 dB.
constexpr int greatest_gain_change_log2 = 8;

dsp::biphase::BinRange searched_bins(const ChannelPlan& plan, const dsp::Spectrogram& spectrogram) {
  const std::ptrdiff_t half = std::lround(plan.search_half_width_hz / spectrogram.bin_hz());
  return {-half, half};
}

WindowMap map_at(const Window& window, std::int64_t band_index) {
  const ChannelPlan& plan = *window.plan;
  WindowMap map{&plan};
  const auto distance = [band_index](const BandBlock& block) {
    return block.lock ? std::abs((block.first + block.end) / 2 - band_index) : INT64_MAX;
  };
  if (const auto& lock = std::ranges::min_element(window.blocks, {}, distance)->lock;
      lock && lock->subcarrier_hz > 0.0) {
    // The carrier's offset shows the same scale, but with the error of its oscillator.
    const double measured_rate = -lock->carrier_offset_hz / calibration::sarr_carrier_hz;
    map.subcarrier_hz = lock->subcarrier_hz;
    const std::optional<double> predicted_rate = plan.downlink_delay_rate(plan.time_of(band_index));
    map.downlink_scale = 1.0 - predicted_rate.value_or(measured_rate);
    map.downlink = {
        .carrier_offset_hz = lock->carrier_offset_hz,
        .stepped = std::ranges::any_of(
            window.blocks, [](const BandBlock& block) { return block.lock && block.lock->stepped; }),
        .by_orbit = predicted_rate.has_value(),
        .subcarrier_hz = lock->subcarrier_hz};
  }
  return map;
}

WindowMap map_at_seconds(const Window& window, double time_s) {
  return map_at(window, std::llround(time_s * window.plan->band_rate_hz));
}

void add_if_owned(const Window& window, PendingBurst pending, Findings& findings) {
  const double time_s = seconds_between(window.plan->time_of(0), pending.burst.time);
  if (time_s >= window.first_s(first_generation_border_s) &&
      time_s < window.last_s(first_generation_border_s)) {
    findings.pending_bursts.push_back(std::move(pending));
  }
}

}  // namespace

void WindowDecoder::decode(const Window& window, Legacy& handed_on, Findings& findings) {
  const ChannelPlan& plan = *window.plan;
  // A discriminator's audio consists of pulses, so it must not be blanked.
  if (plan.info.audio) {
    decode_audio(window, findings);
    return;
  }
  for (const BandBlock& block : window.blocks) {
    if (block.lock && block.first >= window.first_owned && block.first < window.end_owned()) {
      findings.locks.push_back(*block.lock);
    }
  }
  analyse(window, handed_on, findings);
  if (plan.second_generation) {
    decode_second_generation(window, findings);
  }
  if (plan.first_generation) {
    decode_first_generation(window, handed_on, findings);
  }
  if (calibration::is_low_orbit(plan.info.link)) {
    detect_carriers(window, findings);
  }
}

std::shared_ptr<dsp::SpectrumFrame> WindowDecoder::make_frame(const Window& window, std::int64_t index) {
  constexpr auto guard = static_cast<std::int64_t>(dsp::blanking_reach);
  samples_.resize(analyser_.size() + 2 * guard);
  reader_of(window.blocks)(index * window.plan->window.hop - guard, samples_);
  auto frame = pools_.frames.lend();
  analyser_.analyse(&samples_[guard], dsp::blank_impulses(samples_), *frame);
  return frame;
}

void WindowDecoder::analyse(const Window& window, Legacy& handed_on, Findings& findings) {
  const Stopwatch stopwatch(findings.seconds.detect);
  std::vector<const dsp::SpectrumFrame*> frames;
  double power = 0.0;
  for (std::int64_t index = window.frames.first(); index < window.frames.end(); ++index) {
    frames.push_back(&window.frames.get(index, [&] { return make_frame(window, index); }));
    power += frames.back()->power;
  }
  const int gain_log2 = dsp::unit_gain_log2(power / frames.size());
  if (handed_on.attempts.made.empty()) {
    handed_on.gain_log2 = gain_log2;
  } else if (std::abs(gain_log2 - handed_on.gain_log2) > greatest_gain_change_log2) {
    handed_on = {gain_log2};
  }
  spectrogram_.view(window.frames.first(), std::move(frames), handed_on.gain_log2);

  const std::int64_t hop = window.plan->window.hop;
  const dsp::biphase::BinRange bins = searched_bins(*window.plan, spectrogram_);
  const std::int64_t end = std::min(window.end_owned(), window.blocks.back().end);
  for (std::int64_t middle = window.first_owned; middle < end; middle += hop) {
    findings.picture.push_back(
        {middle, picture(spectrogram_, middle / hop - 1, bins, dsp::Waterfall::columns)});
  }
}

void WindowDecoder::detect_carriers(const Window& window, Findings& findings) const {
  const Stopwatch stopwatch(findings.seconds.detect);
  const std::int64_t hop = window.plan->window.hop;
  const std::int64_t step = 4 * dsp::carrier_reach_frames * hop;
  const auto [first_bin, end_bin] = searched_bins(*window.plan, spectrogram_);
  for (std::int64_t middle = (window.first_owned + step - 1) / step * step; middle < window.end_owned();
       middle += step) {
    const std::ptrdiff_t hops = middle / hop;
    for (const dsp::SteadyCarrier& carrier :
         dsp::follow_carriers(spectrogram_, hops - 1, first_bin, end_bin)) {
      findings.carriers.push_back(
          carrier_detection(map_at(window, middle), hops * spectrogram_.hop_s(), carrier));
    }
  }
}

void WindowDecoder::decode_audio(const Window& window, Findings& findings) {
  const Stopwatch stopwatch(findings.seconds.first_generation);
  const ChannelPlan& plan = *window.plan;
  samples_.resize(std::min(window.end(), window.blocks.back().end + plan.window.trail) - window.first());
  reader_of(window.blocks)(window.first(), samples_);
  for (const auto& reading : dsp::biphase::demodulate_audio(samples_, plan.band_rate_hz)) {
    if (const auto frame = beacon::accept_frame(reading.frame)) {
      const double time_s = window.first() / plan.band_rate_hz + reading.time_s;
      add_if_owned(window, PendingBurst::of_audio(map_at(window, window.first_owned), time_s, *frame),
                   findings);
    }
  }
}

void WindowDecoder::decode_first_generation(const Window& window, Legacy& handed_on, Findings& findings) {
  const Stopwatch stopwatch(findings.seconds.first_generation);
  const ChannelPlan& plan = *window.plan;
  const FirstGenerationQuest quest{.bins = searched_bins(plan, spectrogram_),
                                   .least_peak_to_floor = plan.info.link == calibration::Link::geo
                                                              ? dsp::biphase::faint_peak_to_floor
                                                              : dsp::biphase::usual_peak_to_floor,
                                   .first_s = window.first_s(first_generation_border_s),
                                   .last_s = window.last_s(first_generation_border_s)};
  for (DemodulatedBurst& found : search_first_generation(
           spectrogram_, quest, plan.hands_on_bursts ? &handed_on.attempts : nullptr, findings.counters)) {
    const WindowMap map = map_at_seconds(window, found.rough_time_s());
    const double density = spectrogram_.density(dsp::biphase::quiet_floor(spectrogram_, found.candidate.bin));
    add_if_owned(window, PendingBurst::of(map, std::move(found), density), findings);
  }
}

void WindowDecoder::decode_second_generation(const Window& window, Findings& findings) {
  const Stopwatch stopwatch(findings.seconds.second_generation);
  std::vector<dsp::SampleStretch> strong;
  for (const dsp::spread::DemodulatedBurst& found :
       second_generation_.run(window, pools_.tiles, window.plan->first_generation ? &strong : nullptr)) {
    findings.pending_bursts.push_back(
        PendingBurst::of(map_at_seconds(window, found.measurement.time_s), found));
  }
  for (const dsp::SampleStretch& burst : strong) {
    spectrogram_.subtract(burst, analyser_);
  }
  findings.blocks.insert(findings.blocks.end(), window.blocks.begin(), window.blocks.end());
}

}  // namespace sarlut::receive
