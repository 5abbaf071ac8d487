#include "pipeline/output/report/waterfalls.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "calibration/base/escape.hpp"
#include "pipeline/output/report/image.hpp"
#include "pipeline/output/report/plot.hpp"

namespace sarlut::output {
namespace {

constexpr int shade_count = 16;
constexpr float darkest_db = 8.0F;
constexpr float brightest_db = 32.0F;

std::array<Colour, shade_count> waterfall_palette() {
  constexpr std::array<Colour, 4> stops{{{12, 18, 44}, {40, 100, 190}, {110, 215, 220}, {255, 255, 255}}};
  std::array<Colour, shade_count> palette{};
  for (std::size_t shade = 0; shade < palette.size(); ++shade) {
    const double place = 3.0 * shade / (shade_count - 1);
    const std::size_t stop = std::min<std::size_t>(shade / 5, 2);
    for (std::size_t part = 0; part < 3; ++part) {
      palette[shade][part] =
          static_cast<std::uint8_t>(std::lerp(stops[stop][part], stops[stop + 1][part], place - stop));
    }
  }
  return palette;
}

/// Time runs to the right, and frequency upward.
std::string waterfall_image(const dsp::Waterfall& waterfall, Pixel size) {
  constexpr std::size_t height = dsp::Waterfall::columns;
  const std::size_t width = waterfall.rows();
  std::vector<std::uint8_t> shades(width * height);
  for (std::size_t x = 0; x < width; ++x) {
    const std::span<const float> levels_db = waterfall.row_db(x);
    for (std::size_t y = 0; y < height; ++y) {
      const float shade =
          (levels_db[height - 1 - y] - darkest_db) * (shade_count / (brightest_db - darkest_db));
      shades[y * width + x] =
          shade > 0.0F ? static_cast<std::uint8_t>(std::min(shade, shade_count - 1.0F)) : 0;
    }
  }
  return fmt::format(R"(<image width="{}" height="{}" preserveAspectRatio="none" href="{}"/>)", size.x,
                     size.y, png_address(shades, width, waterfall_palette()));
}

}  // namespace

void Waterfalls::mark(const beacon::Burst& burst) {
  if (!burst.frequency_hz || burst.sarp || channels_ >= max_pictures) {
    return;
  }
  Rings& rings = waiting_[burst.channel->name];
  if (rings.seen++ % rings.stride != 0) {
    return;
  }
  if (rings.kept.size() == max_rings) {
    for (std::size_t index = 1; index < max_rings / 2; ++index) {
      rings.kept[index] = std::move(rings.kept[2 * index]);
    }
    rings.kept.resize(max_rings / 2);
    rings.stride *= 2;
  }
  rings.kept.push_back(burst);
}

void Waterfalls::add(const std::string& input, const std::string& channel, UtcTime start,
                     const dsp::Waterfall& waterfall) {
  const Rings rings = std::move(waiting_[channel]);
  waiting_.erase(channel);
  if (waterfall.rows() == 0 || ++channels_ > max_pictures) {
    return;
  }
  const bool absolute = waterfall.low_hz() > 1e6;
  const double unit_hz = absolute ? 1e6 : 1e3;
  const Plot plot{
      {fmt::format("Seconds after {:.19}Z", format_utc(start)), 0.0,
       waterfall.rows() * waterfall.row_seconds()},
      {absolute ? "MHz" : "kHz from the centre", waterfall.low_hz() / unit_hz, waterfall.high_hz() / unit_hz},
      {dsp::Waterfall::max_rows, dsp::Waterfall::columns}};
  std::string content = waterfall_image(waterfall, plot.size);
  for (const beacon::Burst& burst : rings.kept) {
    const double time_s = seconds_between(start, burst.time);
    content += svg_circle(
        "burst", plot.at(time_s, burst.frequency_hz.value_or(0.0) / unit_hz), 4.5,
        burst.cn0_dbhz ? fmt::format("{}, {:.1f} dB-Hz", burst.hex_id, *burst.cn0_dbhz) : burst.hex_id);
  }
  const std::string title = fmt::format("{}, channel {}", input, channel);
  figures_ += fmt::format(
      "<figure>{}<figcaption>{}: {}{}. Dark to white is {} to {} dB over the noise "
      "floor.</figcaption></figure>\n",
      plot.svg(title, content), escape_markup(title), counted(rings.seen, "decoded burst"),
      rings.stride > 1 ? fmt::format(", one in {} ringed", rings.stride) : "", darkest_db, brightest_db);
}

std::string Waterfalls::html() const {
  if (channels_ <= max_pictures) {
    return figures_;
  }
  return figures_ + fmt::format("<p>Not shown: {}.</p>\n", counted(channels_ - max_pictures, "more channel"));
}

}  // namespace sarlut::output
