#include "drivers/recording/formats/wav.hpp"

#include <fmt/core.h>

#include "drivers/recording/formats/auxi.hpp"
#include "drivers/recording/formats/flat_reader.hpp"
#include "drivers/recording/formats/riff.hpp"
#include "drivers/recording/formats/stereo.hpp"

namespace sarlut::drivers {
namespace {

constexpr double highest_audio_rate_hz = 384e3;

struct WavFormat {
  std::size_t channels = 0;
  double sample_rate_hz = 0.0;
  Encoding encoding;
};

WavFormat parse_wav_format(std::string_view body, const Reader& reader) {
  constexpr std::uint64_t pcm = 1;
  constexpr std::uint64_t ieee_float = 3;
  constexpr std::uint64_t extensible = 0xFFFE;
  const std::uint64_t tag = little_endian(body, little_endian(body, 0, 2) == extensible ? 24 : 0, 2);
  if (tag != pcm && tag != ieee_float) {
    reader.fail(
        fmt::format("is a compressed WAV file (format {:#x}); only PCM and floating point are read", tag));
  }
  const std::size_t channels = little_endian(body, 2, 2);
  if (channels == 0 || channels > 16 || (channels > 1 && channels % 2 == 1)) {
    reader.fail(
        fmt::format("has {} channels, which is neither audio nor up to 8 pairs of I and Q", channels));
  }
  // 24 bits may be stored in 32. Only the size of a whole row tells, but some programs get that wrong.
  const std::size_t bits = little_endian(body, 14, 2);
  const bool padded = bits == 24 && little_endian(body, 12, 2) == 4 * channels;
  const std::size_t bytes = padded ? 4 : (bits + 7) / 8;
  if (tag == pcm ? bytes < 1 || bytes > 4 : bytes != 4 && bytes != 8) {
    reader.fail(fmt::format("claims samples of {} bits", bits));
  }
  const Encoding::Kind integer = bytes == 1 ? Encoding::Kind::wav_byte : Encoding::Kind::signed_integer;
  return {channels,
          static_cast<double>(little_endian(body, 4, 4)),
          {tag == pcm ? integer : Encoding::Kind::floating, bytes}};
}

/// Decides between I/Q and stereo audio, and says why.
RowLayout stereo_layout(InputFile& file, const WavChunks& chunks, const WavFormat& wav,
                        std::optional<bool> told_audio, const NameFacts& name, std::string& origin) {
  const RowLayout pair = RowLayout::packed(wav.encoding, false);
  origin = told_audio ? "WAV header and --format" : "WAV header; I/Q, as the rate is too high for audio";
  if (!told_audio.value_or(wav.sample_rate_hz <= highest_audio_rate_hz)) {
    return pair;
  }
  constexpr std::int64_t pipe_rows = 16384;
  const std::int64_t rows =
      chunks.data_bytes ? *chunks.data_bytes / static_cast<std::int64_t>(pair.stride) : pipe_rows;
  const StereoBalance balance = measure_stereo(file, chunks.data_offset, rows, pair);
  const RowLayout audio =
      RowLayout::packed(wav.encoding, true).interleaved(balance.right_is_louder ? 1 : 0, 2);
  if (told_audio) {
    return audio;
  }
  if (name.audio.value_or(false)) {
    origin = "WAV header; audio by the " + name.origin();
    return audio;
  }
  const bool one_signal = balance.independence < (name.audio ? 1e-4 : 0.02);
  origin = one_signal ? "WAV header; audio, as the two channels hold one signal"
                      : "WAV header; I/Q, as the two channels differ";
  return one_signal ? audio : pair;
}

void apply_format_choice(const FormatChoice& format, WavFormat& wav, Reader& reader) {
  if (format.layout) {
    const std::string claimed =
        RowLayout::packed(wav.encoding, format.layout->audio || wav.channels == 1).name();
    if (claimed != format.layout->name()) {
      reader.warn(fmt::format("--format {} is used, but the WAV header says {}", format.name, claimed));
      wav.encoding = format.layout->encoding;
      wav.channels = format.layout->audio ? wav.channels : 2;
    }
  } else if (!format.audio.value_or(true) && wav.channels == 1) {
    reader.fail("has one channel, so it cannot be I/Q");
  }
}

}  // namespace

std::unique_ptr<Reader> open_wav(const std::shared_ptr<InputFile>& file, const FormatChoice& format,
                                 const NameFacts& name) {
  const WavChunks chunks = read_wav_chunks(*file);
  auto reader = std::make_unique<FlatReader>(file->name(), chunks.rf64 ? "RF64" : "WAV");
  WavFormat wav = parse_wav_format(chunks.format, *reader);
  apply_format_choice(format, wav, *reader);
  if (!chunks.size_warning.empty()) {
    reader->warn(chunks.size_warning);
  }

  ChannelInfo channel{.sample_rate_hz = wav.sample_rate_hz};
  channel.origins = {.samples = "WAV header", .rate = wav.sample_rate_hz > 0 ? "WAV header" : ""};
  read_auxi(chunks.auxi, name, channel, *reader);

  const std::optional<bool> told_audio = format.layout ? format.layout->audio : format.audio;
  const bool audio = wav.channels == 1 || told_audio.value_or(false);
  const std::size_t count = wav.channels == 2 ? 1 : wav.channels / (audio ? 1 : 2);
  for (std::size_t index = 0; index < count; ++index) {
    const RowLayout layout =
        wav.channels == 2 ? stereo_layout(*file, chunks, wav, told_audio, name, channel.origins.samples)
                          : RowLayout::packed(wav.encoding, audio).interleaved(index, count);
    channel.name = count == 1 ? "main" : fmt::format("ch{}", index);
    const std::int64_t rows =
        chunks.data_bytes ? *chunks.data_bytes / static_cast<std::int64_t>(layout.stride) : max_rows;
    reader->add_flat_channel(file, channel, layout, {{0, rows, 0, chunks.data_offset}});
  }
  return reader;
}

}  // namespace sarlut::drivers
