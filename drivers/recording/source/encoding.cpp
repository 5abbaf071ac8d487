#include "drivers/recording/source/encoding.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstring>

namespace sarlut::drivers {
namespace {

static_assert(std::endian::native == std::endian::little);
using Kind = Encoding::Kind;

template <std::size_t Bytes>
std::uint64_t load_bits(const std::byte* from, bool big_endian) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, from, Bytes);
  return big_endian ? __builtin_bswap64(bits) >> (64 - 8 * Bytes) : bits;
}

template <std::size_t Bytes, typename Convert>
void decode_each(const RowLayout layout, const std::byte* stored, std::size_t rows, std::byte* delivered,
                 Convert convert) {
  const auto copy = [&](const std::byte* from) {
    const auto value = convert(load_bits<Bytes>(from, layout.encoding.big_endian));
    std::memcpy(delivered, &value, sizeof value);
    delivered += sizeof value;
  };
  for (; rows > 0; --rows, stored += layout.stride) {
    copy(stored + layout.i_offset);
    if (!layout.audio) {
      copy(stored + layout.q_offset);
    }
  }
}

template <std::size_t Bytes>
void decode_integers(const RowLayout& layout, const std::byte* stored, std::size_t rows,
                     std::byte* delivered) {
  const bool offset_binary =
      layout.encoding.kind != Kind::signed_integer && layout.delivered_format() != dsp::SampleFormat::uint8;
  const std::uint64_t sign = offset_binary ? std::uint64_t{1} << (8 * Bytes - 1) : 0;
  decode_each<Bytes>(layout, stored, rows, delivered, [sign](std::uint64_t bits) {
    if constexpr (Bytes == 1) {
      return static_cast<std::uint8_t>(bits ^ sign);
    } else if constexpr (Bytes == 2) {
      return static_cast<std::uint16_t>(bits ^ sign);
    } else {
      return static_cast<float>(static_cast<std::int64_t>((bits ^ sign) << (64 - 8 * Bytes))) * 0x1p-63F;
    }
  });
}

bool consume_prefix(std::string_view& text, std::string_view prefix) {
  const bool found = text.starts_with(prefix);
  text.remove_prefix(found ? prefix.size() : 0);
  return found;
}

bool looks_like_floats(std::span<const std::byte> head) {
  std::size_t plausible = 0;
  std::size_t non_zero = 0;
  for (std::size_t at = 0; at + 4 <= head.size(); at += 4) {
    const float size =
        std::abs(std::bit_cast<float>(static_cast<std::uint32_t>(load_bits<4>(&head[at], false))));
    non_zero += size != 0.0F ? 1 : 0;
    plausible += size > 1e-12F && size < 1e6F ? 1 : 0;
  }
  return 100 * plausible > 95 * non_zero;
}

}  // namespace

RowLayout RowLayout::packed(Encoding encoding, bool audio) {
  return {encoding, audio, encoding.bytes * (audio ? 1 : 2), 0, audio ? 0 : encoding.bytes};
}

RowLayout RowLayout::interleaved(std::size_t index, std::size_t count) const {
  return {encoding, audio, stride * count, i_offset + stride * index, q_offset + stride * index};
}

dsp::SampleFormat RowLayout::delivered_format() const {
  if (encoding.bytes == 1) {
    return encoding.kind == Kind::unsigned_integer ? dsp::SampleFormat::uint8 : dsp::SampleFormat::int8;
  }
  return encoding.bytes == 2 ? dsp::SampleFormat::int16 : dsp::SampleFormat::float32;
}

bool RowLayout::is_native() const {
  const bool native_numbers = (encoding.kind == Kind::signed_integer && encoding.bytes <= 2) ||
                              (encoding.kind == Kind::unsigned_integer && encoding.bytes == 1) ||
                              (encoding.kind == Kind::floating && encoding.bytes == 4);
  return native_numbers && !encoding.big_endian && i_offset == 0 && stride == packed(encoding, audio).stride;
}

bool RowLayout::is_rounded() const { return encoding.bytes > (encoding.kind == Kind::floating ? 4U : 3U); }

std::string RowLayout::name() const {
  return fmt::format("{}{}{}{}", audio ? "" : "c", "suuf"[static_cast<int>(encoding.kind)],
                     8 * encoding.bytes, encoding.big_endian ? "_be" : "");
}

void RowLayout::decode(const std::byte* stored, std::size_t rows, std::byte* delivered) const {
  if (encoding.kind == Kind::floating && encoding.bytes == 4) {
    return decode_each<4>(*this, stored, rows, delivered,
                          [](std::uint64_t bits) { return static_cast<std::uint32_t>(bits); });
  }
  if (encoding.kind == Kind::floating) {
    return decode_each<8>(*this, stored, rows, delivered,
                          [](std::uint64_t bits) { return static_cast<float>(std::bit_cast<double>(bits)); });
  }
  switch (encoding.bytes) {
    case 1:
      return decode_integers<1>(*this, stored, rows, delivered);
    case 2:
      return decode_integers<2>(*this, stored, rows, delivered);
    case 3:
      return decode_integers<3>(*this, stored, rows, delivered);
    default:
      return decode_integers<4>(*this, stored, rows, delivered);
  }
}

std::optional<RowLayout> parse_sample_type(std::string_view name) {
  const bool uhd = name.size() > 2 && name[1] == 'c' && (name[0] == 's' || name[0] == 'f');
  const bool complex = uhd || consume_prefix(name, "c");
  if (!complex) {
    consume_prefix(name, "r");
  }
  if (name.empty() || std::string_view("siuf").find(name[0]) == std::string_view::npos) {
    return std::nullopt;
  }
  Encoding encoding{name[0] == 'f'   ? Kind::floating
                    : name[0] == 'u' ? Kind::unsigned_integer
                                     : Kind::signed_integer};
  name.remove_prefix(uhd ? 2 : 1);
  for (const std::size_t bytes : {1, 2, 3, 4, 8}) {
    const bool exists = encoding.kind == Kind::floating ? bytes >= 4 : bytes <= 4;
    std::string_view order = name;
    if (exists && consume_prefix(order, std::to_string(8 * bytes)) &&
        (order.empty() || order == "_le" || order == "_be")) {
      encoding.bytes = bytes;
      encoding.big_endian = order == "_be" && bytes > 1;
      return RowLayout::packed(encoding, !complex);
    }
  }
  return std::nullopt;
}

std::optional<RowLayout> guess_sample_type(std::span<const std::byte> head) {
  if (head.size() < 1024) {
    return std::nullopt;
  }
  if (looks_like_floats(head)) {
    return parse_sample_type("cf32");
  }
  // Samples gather round their zero. The low bytes of 16-bit samples do not: they are spread evenly, which
  // puts them 64 from any zero on average.
  std::array<double, 2> from_signed_zero{};
  for (std::size_t at = 0; at < head.size(); ++at) {
    from_signed_zero.at(at % 2) += std::abs(static_cast<std::int8_t>(head[at])) * 2.0 / head.size();
  }
  const auto [even, odd] = from_signed_zero;
  if (even > 2 * odd) {
    return parse_sample_type("cs16");
  }
  if (std::max(even, odd) < 56 && even > 0) {
    return parse_sample_type("cs8");
  }
  return std::min(even, odd) > 72 ? parse_sample_type("cu8") : std::nullopt;
}

}  // namespace sarlut::drivers
