#include "drivers/recording/formats/auxi.hpp"

#include <charconv>

#include "drivers/recording/formats/riff.hpp"

namespace sarlut::drivers {
namespace {

/// Two numeric attributes are all that is needed, so there is no XML parser to be led astray.
std::optional<double> xml_number(std::string_view xml, std::string_view attribute) {
  const std::size_t name = xml.find(attribute);
  const std::size_t value = xml.find_first_not_of(" =\"'", name + attribute.size());
  double number = 0.0;
  if (name == std::string_view::npos || value == std::string_view::npos ||
      std::from_chars(xml.data() + value, xml.data() + xml.size(), number).ec != std::errc{} ||
      !(number > 0.0 && number < 1e12)) {
    return std::nullopt;
  }
  return number;
}

void read_xml_auxi(std::string_view xml, const NameFacts& name, ChannelInfo& channel) {
  channel.center_frequency_hz = xml_number(xml, "RadioCenterFreq");
  const auto seconds = xml_number(xml, "UTCSeconds");
  channel.start_time = seconds ? unix_time(static_cast<std::int64_t>(*seconds)) : std::nullopt;
  if (!channel.start_time) {
    return;
  }
  channel.origins.start = "auxi chunk, UTC";
  if (const auto zone =
          name.start ? zone_difference(as_utc(*name.start), *channel.start_time) : std::nullopt) {
    channel.start_time = as_utc(*name.start) - *zone;
    channel.origins.start += ", with the milliseconds of the " + name.origin();
    channel.start_from_pc_clock = true;
  }
}

void settle_auxi_zone(WallClock clock, const NameFacts& name, ChannelInfo& channel, Reader& reader) {
  const auto ahead = name.start ? zone_difference(as_utc(clock), as_utc(*name.start)) : std::nullopt;
  if (ahead && name.start_is_utc) {
    // HDSDR's clock is UTC and SDRangel's is local. Either way, it may have the finer digits.
    if (name.quirk != Quirk::sdrangel) {
      channel.start_time = as_utc(clock) - *ahead;
      channel.origins.start = "auxi chunk, in the zone that agrees with the UTC of the " + name.origin();
      channel.start_from_pc_clock = true;
    }
  } else if (ahead && ahead->count() != 0) {
    channel.start_time = as_utc(clock);
    channel.origins.start = "auxi chunk, UTC beside the local time of the " + name.origin();
    channel.start_from_pc_clock = true;
  } else if (ahead) {
    const ZonedTime start = in_local_zone(clock);
    channel.start_time = start.time;
    channel.origins.start = "auxi chunk, taken as local time (" + start.zone + ") like the " + name.origin();
    channel.start_from_pc_clock = true;
    reader.warn(assumed_zone_warning(start));
  } else if (name.quirk != Quirk::sdrangel) {
    channel.start_time = as_utc(clock);
    channel.origins.start = "auxi chunk, assumed to be UTC";
    reader.warn(
        "the start time in its auxi chunk has no time zone, and UTC is assumed; give --start if that is "
        "wrong");
  }
}

void read_binary_auxi(std::string_view body, const NameFacts& name, ChannelInfo& channel, Reader& reader) {
  if (const std::uint64_t center_hz = little_endian(body, 32, 4); body.size() >= 36 && center_hz != 0) {
    channel.center_frequency_hz = static_cast<double>(center_hz);
  }
  // A Windows SYSTEMTIME, whose third field is the day of the week.
  const auto field = [body](std::size_t index) {
    return static_cast<int>(little_endian(body, 2 * index, 2));
  };
  const auto clock = make_wall_clock({field(0), field(1), field(3), field(4), field(5), field(6), field(7)});
  if (clock && body.size() >= 16) {
    settle_auxi_zone(*clock, name, channel, reader);
  }
}

}  // namespace

void read_auxi(const std::string& body, const NameFacts& name, ChannelInfo& channel, Reader& reader) {
  std::string ascii = body;
  std::erase(ascii, '\0');  // Turns UTF-16 of either byte order into ASCII, as far as it is ASCII.
  if (ascii.find("<?xml") != std::string::npos || ascii.find("<SDR-XML") != std::string::npos ||
      ascii.find("RadioCenterFreq") != std::string::npos) {
    read_xml_auxi(ascii, name, channel);
  } else {
    read_binary_auxi(body, name, channel, reader);
  }
  channel.origins.center = channel.center_frequency_hz ? "auxi chunk" : "";
}

}  // namespace sarlut::drivers
