#include "tools/measure/station_config.hpp"

#include <fmt/core.h>

namespace sarlut::measure {
namespace {

std::string site_text(const Site& site) {
  return fmt::format("'{:.9f},{:.9f},{:.3f}'", site.lat_deg, site.lon_deg, site.height_m);
}

std::string channel_table(const drivers::ChannelInfo& channel, int radio, std::size_t input) {
  std::string table =
      fmt::format("[[radio.channel]]\nname = 'r{}-{}'\ninput = {}\nlink = '{}'\ncenter = '{:.3f}'\n", radio,
                  input, input, calibration::link_name(channel.link),
                  channel.center_frequency_hz.value_or(calibration::band_center_hz));
  return table + (channel.norad_id ? fmt::format("satellite = '{}'\n", *channel.norad_id) : "");
}

}  // namespace

std::string station_config(const drivers::RecordingInfo& recording, const SimulatedRadios& radios) {
  std::string config =
      recording.station ? fmt::format("[station]\nsite = {}\n", site_text(*recording.station)) : "";
  for (const calibration::ReferenceBeacon& reference : recording.reference_beacons) {
    config += fmt::format("[[reference_beacon]]\nhex_id = '{}'\nsite = {}\nfrequency = '{:.3f}'\n",
                          reference.hex_id, site_text(reference.site), reference.frequency_hz);
  }
  for (int radio = 0; radio < radios.count; ++radio) {
    // The seed only tells the devices apart.
    config +=
        fmt::format("[[radio]]\nname = 'r{0}'\ndevice = 'driver=sarlut,{1},seed={0}'\nrate = '{2:.3f}'\n",
                    radio, radios.arguments, recording.channels.front().sample_rate_hz);
    const std::size_t step = radios.share_channels ? radios.count : 1;
    for (std::size_t input = radio % step; input < recording.channels.size(); input += step) {
      config += channel_table(recording.channels[input], radio, input);
    }
  }
  return config;
}

}  // namespace sarlut::measure
