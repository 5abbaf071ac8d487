#include "drivers/recording/formats/sdriq.hpp"

#include <fmt/core.h>
#include <libdeflate.h>

#include <cstring>

#include "drivers/recording/formats/flat_reader.hpp"
#include "drivers/recording/names/wall_clock.hpp"

namespace sarlut::drivers {
namespace {

struct [[gnu::packed]] SdriqHeader {
  std::uint32_t sample_rate_hz;
  std::uint64_t center_frequency_hz;
  std::uint64_t start;  ///< Since 1970: milliseconds, or seconds from older versions.
  std::uint32_t sample_bits;
  std::uint32_t filler;
  std::uint32_t crc32;  ///< Of all that precedes it.
};
static_assert(sizeof(SdriqHeader) == sdriq_header_bytes);

SdriqHeader sdriq_header(std::string_view head) {
  SdriqHeader header{};
  std::memcpy(&header, head.data(), std::min(head.size(), sizeof header));
  return header;
}

std::optional<UtcTime> sdriq_start(std::uint64_t stamp) {
  // As seconds this would be after the year 5000, and as milliseconds it is in 1973.
  constexpr std::uint64_t least_milliseconds = 100'000'000'000;
  if (stamp < least_milliseconds) {
    return unix_time(static_cast<std::int64_t>(stamp));
  }
  return unix_time(static_cast<std::int64_t>(stamp / 1000),
                   static_cast<std::int64_t>(stamp % 1000) * 1'000'000);
}

}  // namespace

bool is_sdriq(std::string_view head) {
  return head.size() >= sdriq_header_bytes &&
         libdeflate_crc32(0, head.data(), offsetof(SdriqHeader, crc32)) == sdriq_header(head).crc32;
}

std::unique_ptr<Reader> open_sdriq(const std::shared_ptr<InputFile>& file) {
  constexpr const char* origin = "sdriq header";
  constexpr auto header_bytes = static_cast<std::int64_t>(sdriq_header_bytes);
  auto reader = std::make_unique<FlatReader>(file->name(), "sdriq");
  const SdriqHeader header = sdriq_header(file->peek(0, sdriq_header_bytes));
  const std::uint32_t bits = header.sample_bits;
  if (bits != 16 && bits != 24) {
    reader->fail(fmt::format("its header gives samples of {} bits, and only 16 and 24 are known", bits));
  }
  // Samples of 24 bits are stored in 32.
  const RowLayout layout = RowLayout::packed({.bytes = bits == 16 ? 2U : 4U}, false);
  ChannelInfo channel{.name = "main",
                      .sample_rate_hz = static_cast<double>(header.sample_rate_hz),
                      .center_frequency_hz = static_cast<double>(header.center_frequency_hz),
                      .start_time = sdriq_start(header.start)};
  channel.start_from_pc_clock = channel.start_time.has_value();
  channel.origins = {
      .samples = origin, .rate = origin, .center = origin, .start = channel.start_time ? origin : ""};
  const auto bytes = file->size() ? std::optional(*file->size() - header_bytes) : std::nullopt;
  reader->add_flat_channel(file, channel, layout, {{0, reader->whole_rows(bytes, layout), 0, header_bytes}});
  return reader;
}

}  // namespace sarlut::drivers
