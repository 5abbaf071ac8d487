#include "pipeline/receive/search/window_decoder.hpp"

#include <algorithm>
#include <cmath>

#include "dsp/biphase/audio_demodulator.hpp"
#include "dsp/clean/carrier_excision.hpp"
#include "dsp/clean/impulse_blanker.hpp"
#include "pipeline/receive/search/unidentified.hpp"
#include "pipeline/receive/setup/stopwatch.hpp"

namespace sarlut::receive {
namespace {

/// Two windows may time a burst on their border a little differently. Both report it, rather than neither.
constexpr double border_s = 0.02;

dsp::biphase::BinRange searched_bins(const ChannelPlan& plan, const dsp::Spectrogram& spectrogram) {
  const std::ptrdiff_t half = std::lround(plan.search_half_width_hz / spectrogram.bin_hz());
  return {-half, half};
}

WindowMap map_at(const Window& window, std::int64_t band_index) {
  const ChannelPlan& plan = *window.plan;
  WindowMap map{&plan, plan.time_of(window.first())};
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

}  // namespace

void WindowDecoder::decode(const Window& window, Findings& findings) {
  const ChannelPlan& plan = *window.plan;
  analyse(window, findings);
  for (const BandBlock& block : window.blocks) {
    if (block.lock && block.first >= window.first_owned && block.first < window.end_owned()) {
      findings.locks.push_back(*block.lock);
    }
  }
  std::vector<PendingBurst> pending_bursts;
  if (plan.first_generation) {
    const Stopwatch stopwatch(findings.seconds.first_generation);
    if (plan.info.audio) {
      decode_audio(window, pending_bursts);
    } else {
      decode_first_generation(window, findings.counters, pending_bursts);
    }
  }
  if (plan.second_generation) {
    const Stopwatch stopwatch(findings.seconds.second_generation);
    decode_second_generation(window, pending_bursts);
    findings.blocks.insert(findings.blocks.end(), window.blocks.begin(), window.blocks.end());
  }

  if (calibration::is_low_orbit(plan.info.link) && !plan.info.audio) {
    detect_carriers(window, findings);
  }

  const auto from = add_seconds(plan.time_of(window.first_owned), -border_s);
  const auto to = add_seconds(plan.time_of(window.end_owned()), border_s);
  std::copy_if(std::move_iterator(pending_bursts.begin()), std::move_iterator(pending_bursts.end()),
               std::back_inserter(findings.pending_bursts), [&](const PendingBurst& pending) {
                 return pending.burst.time >= from && pending.burst.time < to;
               });
}

void WindowDecoder::analyse(const Window& window, Findings& findings) {
  const Stopwatch stopwatch(findings.seconds.detect);
  const ChannelPlan& plan = *window.plan;
  window.gather(samples_);
  // A discriminator's audio consists of pulses, so it must not be blanked.
  if (plan.info.audio) {
    return;
  }
  const double power = dsp::blank_impulses(samples_);
  spectrogram_.analyse(samples_, power > 0.0 ? static_cast<float>(1.0 / std::sqrt(power)) : 1.0F);

  const std::int64_t hop = spectrogram_.bins() / 2;
  const std::int64_t end = std::min(window.end_owned(), window.blocks.back().end);
  for (std::int64_t middle = window.first_owned; middle < end; middle += hop) {
    const std::ptrdiff_t frame = (middle - window.first()) / hop - 1;
    findings.picture.push_back(
        {middle, picture(spectrogram_, frame, searched_bins(plan, spectrogram_), dsp::Waterfall::columns)});
  }
}

void WindowDecoder::detect_carriers(const Window& window, Findings& findings) const {
  const Stopwatch stopwatch(findings.seconds.detect);
  const std::int64_t hop = spectrogram_.bins() / 2;
  const std::int64_t step = 4 * dsp::carrier_reach_frames * hop;
  const auto [first_bin, end_bin] = searched_bins(*window.plan, spectrogram_);
  for (std::int64_t middle = (window.first_owned + step - 1) / step * step; middle < window.end_owned();
       middle += step) {
    const std::ptrdiff_t hops = (middle - window.first()) / hop;
    for (const dsp::SteadyCarrier& carrier :
         dsp::follow_carriers(spectrogram_, hops - 1, first_bin, end_bin)) {
      findings.carriers.push_back(
          carrier_detection(map_at(window, middle), hops * spectrogram_.hop_s(), carrier));
    }
  }
}

void WindowDecoder::decode_audio(const Window& window, std::vector<PendingBurst>& pending_bursts) const {
  for (const auto& reading : dsp::biphase::demodulate_audio(samples_, window.plan->band_rate_hz)) {
    if (const auto frame = beacon::accept_frame(reading.frame)) {
      pending_bursts.push_back(
          PendingBurst::of_audio(map_at(window, window.first_owned), reading.time_s, *frame));
    }
  }
}

void WindowDecoder::decode_first_generation(const Window& window, Counters& counters,
                                            std::vector<PendingBurst>& pending_bursts) {
  const ChannelPlan& plan = *window.plan;
  const dsp::biphase::BinRange bins = searched_bins(plan, spectrogram_);
  const dsp::CarrierExcision excision(spectrogram_, bins.first, bins.end);
  const float least_peak_to_floor = plan.info.link == calibration::Link::geo
                                        ? dsp::biphase::faint_peak_to_floor
                                        : dsp::biphase::usual_peak_to_floor;
  for (DemodulatedBurst& found : search_first_generation(spectrogram_, bins, least_peak_to_floor, counters)) {
    const WindowMap map =
        map_at(window, window.first() + std::lround(found.rough_time_s() * plan.band_rate_hz));
    const double density = spectrogram_.density(dsp::biphase::quiet_floor(spectrogram_, found.candidate.bin));
    pending_bursts.push_back(PendingBurst::of(map, std::move(found), density));
  }
}

void WindowDecoder::decode_second_generation(const Window& window,
                                             std::vector<PendingBurst>& pending_bursts) {
  for (const dsp::spread::DemodulatedBurst& found : second_generation_.run(window, samples_, border_s)) {
    const std::int64_t start = std::lround(found.measurement.time_s * window.plan->band_rate_hz);
    pending_bursts.push_back(PendingBurst::of(map_at(window, window.first() + start), found));
  }
}

}  // namespace sarlut::receive
