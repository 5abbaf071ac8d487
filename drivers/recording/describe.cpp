#include "drivers/recording/describe.hpp"

#include <fmt/core.h>

#include <cmath>
#include "calibration/orbits/satellites/satellites.hpp"
#include "calibration/priors/priors.hpp"

namespace sarlut::drivers {
namespace {

using calibration::Link;

constexpr double longest_recording_s = 10 * 366 * 86400.0;

std::string shown(double value) { return fmt::format("{:.12g}", value); }
std::string shown(int value) { return std::to_string(value); }
std::string shown(UtcTime time) { return format_utc(time); }
std::string shown(Link link) { return std::string(calibration::link_name(link)); }
std::string shown(const Site& site) {
  return fmt::format("{:.8g},{:.8g},{:.6g}", site.lat_deg, site.lon_deg, site.height_m);
}

/// `origin` is empty while the fact is unknown.
template <typename Value, typename Field>
void override_fact(Reader& reader, const std::string& option, const std::optional<Value>& given, Field& field,
                   std::string& origin) {
  if (!given) {
    return;
  }
  const std::optional<Value> known = field;
  if (known && !origin.empty() && shown(*known) != shown(*given)) {
    reader.warn(
        fmt::format("{} {} is used, but the {} says {}", option, shown(*given), origin, shown(*known)));
  }
  field = *given;
  origin = option;
}

void take_name(Reader& reader, const NameFacts& name, bool start_is_given, ChannelInfo& channel) {
  if (name.sample_rate_hz && channel.origins.rate.empty()) {
    channel.sample_rate_hz = *name.sample_rate_hz;
    channel.origins.rate = name.origin();
  }
  if (name.center_frequency_hz && !channel.center_frequency_hz) {
    channel.center_frequency_hz = name.center_frequency_hz;
    channel.origins.center = name.origin();
  } else if (name.center_frequency_hz &&
             std::abs(*name.center_frequency_hz - *channel.center_frequency_hz) > 1e3) {
    reader.warn(fmt::format("the {} says {} Hz, but the {} says {} Hz and is trusted more", name.origin(),
                            shown(*name.center_frequency_hz), channel.origins.center,
                            shown(*channel.center_frequency_hz)));
  }
  if (!name.start || channel.start_time) {
    return;
  }
  const ZonedTime start =
      name.start_is_utc ? ZonedTime{as_utc(*name.start), "UTC"} : in_local_zone(*name.start);
  channel.start_time = start.time;
  channel.start_from_pc_clock = true;
  channel.origins.start =
      name.origin() + (name.start_is_utc ? ", UTC" : ", taken as local time (" + start.zone + ")");
  if (!name.start_is_utc && !start_is_given) {
    reader.warn(assumed_zone_warning(start));
  }
}

void infer_link(Reader& reader, ChannelInfo& channel) {
  channel.origins.link = "assumed";
  if (channel.audio) {
    return;
  }
  const auto holds = [&](double frequency_hz) {
    return channel.center_frequency_hz &&
           std::abs(*channel.center_frequency_hz - frequency_hz) < channel.sample_rate_hz / 2;
  };
  const auto assume = [&](Link link, const std::string& reason) {
    channel.link = link;
    channel.origins.link = "assumed, as " + reason;
    reader.warn(
        fmt::format("the link {} is assumed, as {}; give --link if that is wrong", shown(link), reason));
  };
  const calibration::Satellite* satellite = calibration::find_satellite(channel.norad_id.value_or(0));
  if (satellite != nullptr && satellite->orbit_class != calibration::OrbitClass::low) {
    const bool is_geo = satellite->orbit_class == calibration::OrbitClass::geostationary;
    assume(is_geo ? Link::geo : Link::meo, "that is the orbit of " + satellite->names.front());
  } else if (holds(calibration::sarr_carrier_hz)) {
    assume(Link::leo_sarr, "it covers 1544.5 MHz, where low satellites send");
  } else if (holds(calibration::galileo_downlink_hz)) {
    assume(Link::meo, "it covers 1544.1 MHz, where Galileo sends");
  } else if (channel.norad_id && holds(calibration::band_center_hz)) {
    assume(Link::onboard, "it covers 406.05 MHz and a satellite is named");
  }
}

void check_limits(const Reader& reader, const ChannelInfo& channel) {
  if (channel.origins.rate.empty()) {
    reader.fail("its sample rate is unknown; give --rate");
  }
  if (!(channel.sample_rate_hz >= lowest_sample_rate_hz &&
        channel.sample_rate_hz <= highest_sample_rate_hz)) {
    reader.fail(fmt::format(
        "its sample rate, {} S/s by the {}, is outside 8 kS/s to 100 MS/s; give --rate if that is wrong",
        shown(channel.sample_rate_hz), channel.origins.rate));
  }
  if (const double center_hz = channel.center_frequency_hz.value_or(0.0);
      !(center_hz >= 0.0 && center_hz <= highest_center_frequency_hz)) {
    reader.fail(fmt::format("its centre, {} Hz by the {}, is outside 0 to 100 GHz; give --center",
                            shown(center_hz), channel.origins.center));
  }
  if (channel.start_time &&
      !unix_time(std::chrono::floor<std::chrono::seconds>(*channel.start_time).time_since_epoch().count())) {
    reader.fail(fmt::format("its start time, by the {}, is outside 1970 to 2200; give --start",
                            channel.origins.start));
  }
  if (channel.rows && (*channel.rows + channel.lost_rows) / channel.sample_rate_hz > longest_recording_s) {
    reader.fail("with its gaps it is longer than the limit of 10 years");
  }
}

void complete_station(Reader& reader, const RecordingOverrides& overrides) {
  RecordingInfo& info = reader.description();
  override_fact(reader, "--station", overrides.station, info.station, info.station_origin);
  std::string id_origin = "file";
  override_fact(reader, "--station-id", overrides.station_id, info.station_id, id_origin);
  if (info.station && !(std::abs(info.station->lat_deg) <= 90 && std::abs(info.station->lon_deg) <= 360 &&
                        std::abs(info.station->height_m) <= 100e3)) {
    reader.warn(fmt::format("going on without the station: {} is no place on Earth", shown(*info.station)));
    info.station.reset();
    info.station_origin.clear();
  }
}

}  // namespace

void complete_description(Reader& reader, const NameFacts& name, const RecordingOverrides& overrides) {
  if (reader.info().channels.empty()) {
    reader.fail("holds no channel that can be read");
  }
  for (ChannelInfo& channel : reader.description().channels) {
    Origins& origins = channel.origins;
    take_name(reader, name, overrides.start_time.has_value(), channel);
    override_fact(reader, "--rate", overrides.sample_rate_hz, channel.sample_rate_hz, origins.rate);
    override_fact(reader, "--center", overrides.center_frequency_hz, channel.center_frequency_hz,
                  origins.center);
    override_fact(reader, "--start", overrides.start_time, channel.start_time, origins.start);
    if (channel.start_from_pc_clock || overrides.start_time) {
      channel.start_sigma_s = priors::unchecked_start_s;
    }
    override_fact(reader, "--link", overrides.link, channel.link, origins.link);
    override_fact(reader, "--satellite", overrides.norad_id, channel.norad_id, origins.satellite);
    check_limits(reader, channel);
    if (origins.link.empty()) {
      infer_link(reader, channel);
    }
    if (channel.rows == 0 && channel.damage.empty()) {
      reader.warn(fmt::format("channel {} holds no samples", channel.name));
    }
  }
  complete_station(reader, overrides);
  if (overrides.swap_iq) {
    reader.swap_iq();
  }
}

}  // namespace sarlut::drivers
