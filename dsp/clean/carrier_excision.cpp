#include "dsp/clean/carrier_excision.hpp"

#include <algorithm>
#include <cmath>

namespace sarlut::dsp {
namespace {

/// About 27 dB-Hz. A weaker carrier harms no burst that could be decoded.
constexpr float least_excised_to_floor = 50.0F;
/// Longer than two bursts on one frequency, one after the other.
constexpr std::size_t least_steady_frames = 15;
constexpr std::ptrdiff_t seed_frames = 7;
constexpr std::ptrdiff_t frames_of_bits = 4;
constexpr std::ptrdiff_t greatest_step_bins = 3;
constexpr float steady_ratio = 2.5F;

struct Crest {
  std::ptrdiff_t frame;
  std::ptrdiff_t bin;
  float power;
};

std::vector<Crest> crests_through(const Spectrogram& spectrogram, Crest seed, float least_power) {
  std::vector<Crest> crests{seed};
  for (const std::ptrdiff_t direction : {-1, 1}) {
    for (Crest crest = seed;;) {
      crest.frame += direction;
      crest.bin = spectrogram.strongest_bin(crest.frame, crest.bin - greatest_step_bins,
                                            crest.bin + greatest_step_bins);
      crest.power = spectrogram.power(crest.frame, crest.bin);
      if (!(crest.power > least_power)) {
        break;
      }
      crests.push_back(crest);
    }
  }
  return crests;
}

}  // namespace

CarrierExcision::CarrierExcision(Spectrogram& spectrogram, std::ptrdiff_t first_bin, std::ptrdiff_t end_bin)
    : spectrogram_(spectrogram) {
  constexpr std::ptrdiff_t width = Spectrogram::cell_bins;
  constexpr int most_in_a_cell = 4;
  for (std::ptrdiff_t frame = spectrogram.frames().first; frame < spectrogram.frames().end;
       frame += seed_frames) {
    for (std::ptrdiff_t cell = first_bin / width - 1; cell <= end_bin / width; ++cell) {
      const float floor = spectrogram.floor_around(frame, cell);
      std::size_t cuts_before = cuts_.size() + 1;
      for (int tried = 0; tried < most_in_a_cell && cuts_before != cuts_.size() &&
                          spectrogram.cell(frame, cell).peak > least_excised_to_floor * floor;
           ++tried) {
        cuts_before = cuts_.size();
        const std::ptrdiff_t bin = spectrogram.strongest_bin(frame, cell * width, (cell + 1) * width - 1);
        // It may be the skirt of a peak in the next cell.
        cut_if_steady(frame, spectrogram.strongest_bin(frame, bin - width / 4, bin + width / 4), floor);
      }
    }
  }
}

CarrierExcision::~CarrierExcision() {
  for (const Cut& cut : cuts_) {
    spectrogram_.add_bins(cut.frame, cut.first_bin, cut.removed, 1.0F);
  }
}

void CarrierExcision::cut_if_steady(std::ptrdiff_t frame, std::ptrdiff_t bin, float floor) {
  const float seed_power = spectrogram_.power(frame, bin);
  std::vector<Crest> crests =
      crests_through(spectrogram_, {frame, bin, seed_power}, std::max(8.0F * floor, seed_power / 30.0F));
  if (crests.size() < least_steady_frames) {
    return;
  }
  // Bursts that follow each other without a pause are not steady: the carrier drops during their bits.
  std::ranges::sort(crests, {}, &Crest::power);
  const float usual = crests[crests.size() / 2].power;
  const auto steady = std::ranges::count_if(crests, [usual](const Crest& crest) {
    return crest.power < steady_ratio * usual && crest.power > usual / steady_ratio;
  });
  if (5 * steady < 4 * std::ssize(crests)) {
    return;
  }
  // A Hann window's skirt falls with the sixth power of the distance.
  const std::ptrdiff_t reach = 2 + std::lround(std::pow(usual / floor / 5.0F, 1.0F / 6.0F));
  const auto first_loud = std::ranges::lower_bound(crests, steady_ratio * usual, {}, &Crest::power);
  for (const Crest& crest : crests) {
    Cut cut{crest.frame, crest.bin - reach, {}};
    for (std::ptrdiff_t offset = -reach; offset <= reach; ++offset) {
      // Down to the floor, not to nothing, which would spoil the estimate of the floor.
      const Sample value = spectrogram_.value(crest.frame, crest.bin + offset);
      cut.removed.push_back(value * (1.0F - std::sqrt(floor / std::max(2.0F * std::norm(value), floor))));
    }
    // A much stronger crest is a beacon's own carrier on top of the steady one. During its bits the two may
    // nearly cancel, and what is left is then the beacon's.
    const auto is_under = [&](const Crest& loud) {
      return crest.frame >= loud.frame && crest.frame <= loud.frame + frames_of_bits;
    };
    if (std::none_of(first_loud, crests.end(), is_under)) {
      spectrogram_.add_bins(cut.frame, cut.first_bin, cut.removed, -1.0F);
      cuts_.push_back(std::move(cut));
    }
  }
}

}  // namespace sarlut::dsp
