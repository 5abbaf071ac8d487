#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cstdlib>
#include <cstring>
#include <ctime>
#include <fstream>

#include "drivers/recording/copy_recording.hpp"
#include "drivers/recording/formats/tar.hpp"
#include "drivers/recording/names/format_name.hpp"
#include "drivers/recording/open_recording.hpp"
#include "drivers/recording/source/reader.hpp"
#include "drivers/system/file_error.hpp"
#include "tests/support/files.hpp"
#include "tests/support/wav.hpp"

namespace sarlut::test {
namespace {

using drivers::open_recording;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

/// The first sample index and the length of each stretch without a gap.
using Stretches = std::vector<std::pair<std::int64_t, std::int64_t>>;

struct WholeChannel {
  std::vector<float> values;  ///< With a full scale of 1.
  Stretches stretches;
  std::string error;
};

float scaled_value(dsp::SampleFormat format, const std::byte* stored) {
  const auto load = [stored](auto value) {
    std::memcpy(&value, stored, sizeof value);
    return static_cast<float>(value);
  };
  switch (format) {
    case dsp::SampleFormat::uint8:
      return load(std::uint8_t{}) / 128 - 1;
    case dsp::SampleFormat::int8:
      return load(std::int8_t{}) / 128;
    case dsp::SampleFormat::int16:
      return load(std::int16_t{}) / 32768;
    default:
      return load(float{});
  }
}

/// Reads in pieces that fit no chunk or file.
WholeChannel read_whole(drivers::Recording& recording, std::size_t channel = 0) {
  const drivers::ChannelInfo& info = recording.info().channels.at(channel);
  std::vector<std::byte> buffer(77 * info.bytes_per_row());
  WholeChannel whole;
  try {
    for (drivers::SampleRun run; (run = recording.read(channel, buffer)).rows > 0;) {
      if (whole.stretches.empty() ||
          run.first_index != whole.stretches.back().first + whole.stretches.back().second) {
        whole.stretches.emplace_back(run.first_index, 0);
      }
      whole.stretches.back().second += static_cast<std::int64_t>(run.rows);
      for (std::size_t at = 0; at < run.rows * info.bytes_per_row();
           at += dsp::bytes_per_value(info.format)) {
        whole.values.push_back(scaled_value(info.format, &buffer[at]));
      }
    }
  } catch (const drivers::FileError& error) {
    whole.error = error.what();
  }
  return whole;
}

/// What every file in tests/data/recordings holds.
std::vector<float> ramp(int rows = 600) {
  std::vector<float> values;
  for (int row = 0; row < rows; ++row) {
    values.insert(values.end(), {(37 * row % 201 - 100) / 128.0F, (91 * row % 199 - 99) / 128.0F});
  }
  return values;
}

/// Why the file cannot be opened, after its name, or else "opened".
std::string refusal(const std::filesystem::path& path) {
  try {
    static_cast<void>(open_recording(path));
  } catch (const drivers::FileError& error) {
    EXPECT_THAT(error.what(), testing::StartsWith(path.string()));
    EXPECT_THAT(error.what(), testing::Not(HasSubstr("\n")));
    return error.cause();
  }
  return "opened";
}

std::string start_of(const drivers::ChannelInfo& channel) {
  return channel.start_time ? format_utc(*channel.start_time).substr(0, 23) : "unknown";
}

std::filesystem::path outside_file(const std::string& name) { return fixture("recordings/" + name); }

class Formats : public testing::Test {
 protected:
  /// Three hours behind UTC, so that a time that is taken in the wrong zone shows.
  Formats() {
    setenv("TZ", "BRT3", 1);
    tzset();
  }
  ~Formats() override {
    unsetenv("TZ");
    tzset();
  }

  std::filesystem::path saved(const std::string& name, std::string_view bytes) {
    std::filesystem::create_directories((folder / name).parent_path());
    write_file(folder / name, bytes);
    return folder / name;
  }
  std::unique_ptr<drivers::Recording> opened(const std::string& name, std::string_view bytes,
                                             const drivers::RecordingOverrides& overrides = {}) {
    return open_recording(saved(name, bytes), overrides);
  }
  /// The ramp as raw cs16.
  static std::string ramp_bytes() { return wav_bytes({}, ramp()).substr(44); }
  std::filesystem::path sigmf(const std::string& global, const std::string& captures,
                              const std::string& data = ramp_bytes()) {
    saved("pass.sigmf-data", data);
    return saved(
        "pass.sigmf-meta",
        fmt::format(
            R"({{"global":{{"core:datatype":"ci16_le","core:sample_rate":48000{}}},"captures":[{}]}})",
            global, captures));
  }

  ScratchFolder folder;
};

TEST_F(Formats, FilesOfOtherWritersGiveTheirSamplesAndFacts) {
  for (const std::string name :
       {"capture-version-1.h5", "storage-kinds.h5", "sm2117.h5", "digital-rf", "digital-rf/ch0",
        "digital-rf/ch0/drf_properties.h5", "gnu.sigmf", "pax.sigmf", "ustar.sigmf", "sox-u8.wav",
        "sox-s16.wav", "sox-s24.wav", "sox-s32.wav", "sox-f32.wav", "sox-f64.wav"}) {
    const auto recording = open_recording(outside_file(name));
    EXPECT_THAT(recording->info().warnings, IsEmpty()) << name;
    for (std::size_t index = 0; index < recording->info().channels.size(); ++index) {
      const drivers::ChannelInfo& channel = recording->info().channels[index];
      SCOPED_TRACE(name + " " + channel.name);
      EXPECT_EQ(read_whole(*recording, index).values, ramp());
      EXPECT_EQ(channel.sample_rate_hz, 48000);
      if (!name.ends_with(".wav")) {
        EXPECT_EQ(channel.center_frequency_hz, 406.05e6);
        EXPECT_EQ(start_of(channel), "2025-03-14T10:15:00.000");
      }
    }
  }
  EXPECT_EQ(open_recording(outside_file("storage-kinds.h5"))->info().channels.size(), 10);
  EXPECT_EQ(open_recording(outside_file("sm2117.h5"))->info().channels.size(), 2);
  EXPECT_EQ(read_whole(*open_recording(outside_file("digital-rf"))).stretches,
            (Stretches{{0, 500}, {1500, 100}}));
}

void expect_version_1_capture(drivers::Recording& recording) {
  const drivers::RecordingInfo& info = recording.info();
  EXPECT_EQ(info.station_id, 7101);
  EXPECT_THAT(info.station.value(), testing::FieldsAre(-15.5, -47.25, 1100));
  EXPECT_THAT(info.orbits, HasSubstr("\n1 59051U"));
  EXPECT_THAT(
      info.reference_beacons,
      ElementsAre(testing::FieldsAre("9C634E2AB509240", testing::FieldsAre(43.56, 1.48, 214), 406.022e6)));
  const drivers::ChannelInfo& channel = info.channels.at(0);
  EXPECT_EQ(channel.name, "metop");
  EXPECT_EQ(channel.link, calibration::Link::onboard);
  EXPECT_EQ(channel.norad_id, 38771);
  EXPECT_EQ(channel.center_frequency_hz, 406.05e6);
  EXPECT_EQ(start_of(channel), "2025-03-14T10:15:00.000");
  const WholeChannel whole = read_whole(recording);
  EXPECT_EQ(whole.values, ramp());
  EXPECT_EQ(whole.stretches, (Stretches{{0, 100}, {5100, 300}, {5401, 200}}));
}

TEST_F(Formats, AVersion1CaptureKeepsAllItsPartsThroughEveryCopy) {
  std::filesystem::path path = outside_file("capture-version-1.h5");
  expect_version_1_capture(*open_recording(path));
  for (const char* name : {"pair.sigmf-meta", "archive.sigmf", "capture.h5"}) {
    SCOPED_TRACE(name);
    const auto source = open_recording(path);
    path = folder / name;
    EXPECT_EQ(drivers::copy_recording(*source, {path, source->info()}).rows, 600);
    expect_version_1_capture(*open_recording(path));
  }
}

TEST_F(Formats, ADamagedChunkEndsItsChannelAfterAllThatPrecedesIt) {
  std::string bytes = read_file(outside_file("storage-kinds.h5"));
  // The fifth zlib stream of the channel `gzip`, which follows two channels of three streams each.
  std::size_t stream = 0;
  for (int count = 0; count < 11; ++count) {
    stream = bytes.find("\x78\x5e", stream + 1);
  }
  bytes.at(stream + 40) ^= 0x55;
  const auto recording = opened("damaged.h5", bytes);
  const WholeChannel whole = read_whole(*recording, 3);
  EXPECT_EQ(whole.values, ramp(4 * 64));
  EXPECT_THAT(whole.error,
              HasSubstr("damaged.h5: cannot read /channels/gzip/iq, which is damaged at sample 256"));
  EXPECT_EQ(read_whole(*recording, 4).values, ramp());
}

TEST_F(Formats, AFileCutAnywhereGivesARefusalOrOnlyTrueSamplesAndSaysSo) {
  for (const std::string name :
       {"capture-version-1.h5", "storage-kinds.h5", "sm2117.h5", "pax.sigmf", "sox-s24.wav"}) {
    const std::string bytes = read_file(outside_file(name));
    for (std::size_t size = 0; size < bytes.size(); size += bytes.size() / 23) {
      SCOPED_TRACE(fmt::format("{} cut at {}", name, size));
      const std::filesystem::path path = saved(name, bytes.substr(0, size));
      if (refusal(path) != "opened") {
        continue;
      }
      const auto recording = open_recording(path);
      for (std::size_t channel = 0; channel < recording->info().channels.size(); ++channel) {
        const WholeChannel whole = read_whole(*recording, channel);
        EXPECT_EQ(whole.values, ramp(whole.values.size() / 2));
        EXPECT_TRUE(whole.values == ramp() || !whole.error.empty() || !recording->info().warnings.empty());
      }
    }
  }
}

TEST_F(Formats, APortaPackCaptureTakesItsRateAndCentreFromItsNotes) {
  saved("card/BBD_0001.TXT", "center_frequency=406037000\r\nsample_rate=25000\r\n");
  saved("card/bbd_0002.txt", "sample_rate = 25000\ncenter_frequency=406037000\nlatitude=1");
  saved("card/BBD_0001.C16", ramp_bytes());
  std::string bytes;
  std::ranges::transform(ramp(), std::back_inserter(bytes),
                         [](float value) { return static_cast<char>(128 * value); });
  saved("card/bbd_0002.c8", bytes);
  const auto paths = drivers::list_recordings({folder / "card"});
  ASSERT_EQ(paths.size(), 2);
  for (const std::filesystem::path& path : paths) {
    const auto recording = open_recording(path);
    EXPECT_EQ(recording->info().channels[0].sample_rate_hz, 25000);
    EXPECT_EQ(recording->info().channels[0].center_frequency_hz, 406.037e6);
    EXPECT_EQ(read_whole(*recording).values, ramp());
  }
  EXPECT_THAT(refusal(saved("alone.C16", ramp_bytes())), HasSubstr("give --rate"));
}

TEST_F(Formats, AnSdriqHeaderGivesRateCentreAndStart) {
  using namespace std::string_literals;
  const std::string rate_and_centre = "\xa8\x61\0\0\x08\xa2\x33\x18\0\0\0\0"s;
  const std::string in_milliseconds =
      rate_and_centre + "\xa0\x68\x26\x94\x95\x01\x00\x00\x10\x00\x00\x00\x00\x00\x00\x00\x17\x35\xfa\x3f"s;
  const std::string in_seconds_of_24_bits =
      rate_and_centre + "\xa4\x01\xd4\x67\x00\x00\x00\x00\x18\x00\x00\x00\x00\x00\x00\x00\x32\xb7\xb6\x16"s;
  std::string wide;
  for (const float value : ramp()) {
    const auto stored = static_cast<std::int32_t>(value * (1 << 23));
    wide.append(reinterpret_cast<const char*>(&stored), sizeof stored);
  }
  for (const auto& [bytes, scale] :
       {std::pair{in_milliseconds + ramp_bytes(), 1.0F}, {in_seconds_of_24_bits + wide, 256.0F}}) {
    const auto recording = opened("pass.sdriq", bytes);
    const drivers::ChannelInfo& channel = recording->info().channels.at(0);
    EXPECT_EQ(channel.sample_rate_hz, 25000);
    EXPECT_EQ(channel.center_frequency_hz, 406.037e6);
    EXPECT_EQ(start_of(channel), "2025-03-14T10:15:00.000");
    std::vector<float> values = read_whole(*recording).values;
    std::ranges::transform(values, values.begin(), [factor = scale](float value) { return factor * value; });
    EXPECT_EQ(values, ramp());
  }
  EXPECT_THAT(refusal(saved("pass.sdriq", "x" + in_milliseconds.substr(1) + ramp_bytes())),
              HasSubstr("header is damaged"));
}

TEST_F(Formats, DigitalRfsFillIsAGapAndClippingIsNot) {
  const auto recording = open_recording(outside_file("digital-rf-continuous"));
  ASSERT_EQ(recording->info().channels.size(), 2);
  const WholeChannel floats = read_whole(*recording, 0);
  EXPECT_EQ(floats.stretches, (Stretches{{100, 200}, {450, 400}}));
  EXPECT_EQ(floats.values, ramp());
  EXPECT_EQ(read_whole(*recording, 1).stretches, floats.stretches);
}

TEST_F(Formats, AnArchiveFromConvertGivesWhatPrecedesACut) {
  // The second has more annotations than their first room holds.
  for (const std::size_t bursts : {0, 2000}) {
    const auto source =
        opened("source.cs16", wav_bytes({}, ramp(400'000)).substr(44), {.sample_rate_hz = 48000});
    drivers::CopyRequest request{folder / fmt::format("{}.sigmf", bursts), source->info()};
    request.annotate = [bursts](drivers::Recording&) { return std::vector<drivers::Annotation>(bursts); };
    drivers::copy_recording(*source, request);
    EXPECT_TRUE(read_whole(*open_recording(request.path)).values == ramp(400'000));
    const std::string bytes = read_file(request.path);
    const auto cut = opened("cut.sigmf", bytes.substr(0, bytes.size() * 99 / 100));
    const std::vector<float> values = read_whole(*cut).values;
    EXPECT_GT(values.size(), 2 * 390'000);
    EXPECT_TRUE(values == ramp(values.size() / 2));
    EXPECT_THAT(cut->info().warnings, testing::Contains(HasSubstr("truncated")));
  }
}

TEST_F(Formats, AnArchiveThatLostItsMetadataIsReadAsTheUserSays) {
  const std::string bytes = drivers::tar_header("a/a.sigmf-data", 5000) + ramp_bytes();
  EXPECT_THAT(refusal(saved("cut.sigmf", bytes)), HasSubstr("--format and --rate"));
  EXPECT_EQ(read_whole(*opened("cut.sigmf", bytes, {.format = "cs16", .sample_rate_hz = 48000})).values,
            ramp());
}

TEST_F(Formats, AWavWithWrongSizesIsReadToItsEndWithAWarning) {
  for (const std::uint32_t claimed : {0U, 400U, 0x7FFFFFFFU, 0xFFFFFFFFU}) {
    std::string bytes = wav_bytes({.claimed_data_bytes = claimed}, ramp());
    const auto recording = opened("crashed.wav", bytes.replace(4, 4, little_endian_bytes(claimed, 4)));
    EXPECT_EQ(read_whole(*recording).values, ramp()) << claimed;
    EXPECT_THAT(recording->info().warnings, ElementsAre(HasSubstr(fmt::format("claims {} bytes", claimed))));
  }
}

TEST_F(Formats, AWavWhoseSizeWrappedIsReadToItsEndWithAWarning) {
  constexpr std::int64_t four_gib = std::int64_t{1} << 32;
  const std::filesystem::path path = saved("long.wav", wav_bytes({.sample_rate_hz = 2'400'000}, ramp()));
  std::filesystem::resize_file(path, 44 + four_gib);
  std::ofstream(path, std::ios::binary | std::ios::app) << ramp_bytes() << riff_chunk("LIST", "INFO");
  const auto reader = drivers::open_reader(path, {});
  EXPECT_THAT(reader->info().warnings, ElementsAre(HasSubstr("read to its end")));
  reader->skip(0, four_gib / 4);
  const WholeChannel end = read_whole(*reader);
  EXPECT_EQ(end.values, ramp());
  EXPECT_EQ(end.stretches, (Stretches{{four_gib / 4, 600}}));
}

TEST_F(Formats, ChunksAroundTheDataOfAWavChangeNoSample) {
  const std::string odd = riff_chunk("note", "odd");
  for (const WavSpec& spec :
       {WavSpec{.chunks_before_data = odd}, WavSpec{.chunks_before_data = odd.substr(0, 11)},
        WavSpec{.bits = 24, .extensible = true, .chunks_before_data = odd + odd},
        WavSpec{.chunks_after_data = odd}, WavSpec{.chunks_after_data = "TAG" + std::string(125, ' ')},
        WavSpec{.bits = 32, .floating = true, .extensible = true},
        WavSpec{.rf64 = true, .chunks_before_data = odd, .chunks_after_data = odd}}) {
    const auto recording = opened("tagged.wav", wav_bytes(spec, ramp()));
    EXPECT_EQ(read_whole(*recording).values, ramp());
    EXPECT_THAT(recording->info().warnings, IsEmpty());
  }
}

std::string binary_auxi(std::size_t size, int hour) {
  std::string body;
  for (const int field : {2025, 3, 5, 14, hour, 15, 0, 250}) {
    body += little_endian_bytes(field, 2);
  }
  body += std::string(16, '\0') + little_endian_bytes(406'037'125, 4);
  body.resize(size);
  return riff_chunk("auxi", body);
}

std::string xml_auxi() {
  std::string utf16;
  for (const char letter :
       std::string_view(R"(<?xml version="1.0"?><SDR-XML-Root><Definition RadioCenterFreq="406037125" )"
                        R"(SampleRate="48000" UTCSeconds="1741947300"/></SDR-XML-Root>)")) {
    utf16 += {letter, '\0'};
  }
  return riff_chunk("auxi", utf16);
}

TEST_F(Formats, EveryKindOfAuxiGivesTheSameCentreAndStart) {
  for (const auto& [name, auxi] : std::vector<std::pair<std::string, std::string>>{
           {"HDSDR_20250314_101500Z_406037kHz_RF.wav", binary_auxi(164, 10)},
           {"SDRuno_20250314_071500_406037125Hz.wav", binary_auxi(64, 10)},
           {"SDRuno_20250314_071500_406037125Hz.wav", binary_auxi(64, 7)},
           {"rec_2025-03-14T10_15_00_250.wav", binary_auxi(164, 19)},
           {"renamed.wav", binary_auxi(36, 10)},
           {"14-Mar-2025 111500.250 406.037MHz.wav", xml_auxi()}}) {
    for (const WavSpec& spec : {WavSpec{.chunks_before_data = auxi}, WavSpec{.chunks_after_data = auxi}}) {
      const drivers::ChannelInfo channel = opened(name, wav_bytes(spec, ramp()))->info().channels.at(0);
      EXPECT_EQ(channel.center_frequency_hz, 406'037'125) << name;
      EXPECT_EQ(start_of(channel), "2025-03-14T10:15:00.250") << name;
    }
  }
}

TEST_F(Formats, TheNamesOfSdrProgramsGiveRateCentreAndStart) {
  struct Case {
    std::string name;
    std::string program;
    std::string start;
    std::string samples = "cs16";
  };
  const std::string utc = "2025-03-14T10:15:00.000";
  const std::string local = "2025-03-14T13:15:00.000";
  for (const Case& known : std::vector<Case>{
           {"gqrx_20250314_101500_406050000_48000_fc.raw", "Gqrx", utc, "cf32"},
           {"gqrx_20250314_101500_406050000.wav", "Gqrx", utc, "s16"},
           {"2025-03-14_10-15-00_48000SPS_406050000Hz.cu8", "SatDump", utc, "cu8"},
           {"2025-03-14_10-15-00-123_48000SPS_406050000Hz.s8", "SatDump", "2025-03-14T10:15:00.123", "cs8"},
           {"baseband_406050000Hz_10-15-00_14-03-2025.wav", "SDR++", local},
           {"baseband_406050000Hz_20-29-20_04-09-2022.wav", "SDR++", "2022-09-04T23:29:20.000"},
           {"audio_406050000Hz_10-15-00_14-03-2025 (1).wav", "SDR++", local, "s16"},
           {"SDRSharp_20250314_101500Z_406050000Hz_IQ.wav", "SDR#", utc},
           {"SDRSharp_20250314_101500Z_406050kHz_AF.WAV", "SDR#", utc, "s16"},
           {"HDSDR_20250314_101500Z_406050kHz_RF.wav", "HDSDR", utc},
           {"SDRuno_20250314_101500_406050000Hz.wav", "SDRuno", local},
           {"SDRuno_20250314_101500Z_406050kHz.wav", "SDRuno", utc},
           {"14-Mar-2025 101500.123 406.050MHz.wav", "SDR Console", "2025-03-14T13:15:00.123"},
           {"406.05MHz_2025-03-14T10_15_00_123.wav", "SDRangel", "2025-03-14T10:15:00.123"},
           {"roof 406.05MHz 48kSps.sc16", "file name", "unknown"}}) {
    SCOPED_TRACE(known.name);
    const bool wav = known.name.ends_with("wav") || known.name.ends_with("WAV");
    const drivers::RecordingInfo info =
        opened(known.name, wav ? wav_bytes({}, ramp()) : ramp_bytes())->info();
    const drivers::ChannelInfo& channel = info.channels.at(0);
    EXPECT_EQ(channel.sample_rate_hz, 48000);
    EXPECT_EQ(channel.center_frequency_hz, 406.05e6);
    EXPECT_EQ(start_of(channel), known.start);
    EXPECT_EQ(channel.stored_as, known.samples);
    EXPECT_THAT(channel.origins.center, HasSubstr(known.program));
    if (known.start.find("T10") == std::string::npos && channel.start_time) {
      EXPECT_THAT(info.warnings, ElementsAre(HasSubstr("time zone (BRT, UTC-03:00) is assumed")));
    } else {
      EXPECT_THAT(info.warnings, IsEmpty());
    }
  }
}

TEST_F(Formats, AnOptionWinsOverTheFileAndTheConflictIsMentioned) {
  const auto recording = opened("SDRSharp_20250314_101500Z_406050000Hz_IQ.wav", wav_bytes({}, ramp()),
                                {.sample_rate_hz = 96e3,
                                 .center_frequency_hz = 406e6,
                                 .start_time = parse_utc("2025-03-14T10:15:07Z")});
  const drivers::ChannelInfo& channel = recording->info().channels.at(0);
  EXPECT_EQ(channel.sample_rate_hz, 96e3);
  EXPECT_EQ(channel.center_frequency_hz, 406e6);
  EXPECT_EQ(start_of(channel), "2025-03-14T10:15:07.000");
  EXPECT_THAT(recording->info().warnings, ElementsAre("--rate 96000 is used, but the WAV header says 48000",
                                                      HasSubstr("--center"), HasSubstr("--start")));
}

TEST_F(Formats, SigmfSegmentsKeepTheirPlaceInTime) {
  const std::string first =
      R"({"core:sample_start":0,"core:global_index":70,"core:datetime":"2025-03-14T10:15:00.000Z"},)";
  for (const std::string second :
       {R"({"core:sample_start":200,"core:global_index":96070})",
        R"({"core:sample_start":200,"core:datetime":"2025-03-14T10:15:02.000Z"})"}) {
    EXPECT_EQ(read_whole(*open_recording(sigmf("", first + second))).stretches,
              (Stretches{{0, 200}, {96000, 400}}));
  }
  const auto retuned = open_recording(sigmf(
      "",
      R"({"core:sample_start":0,"core:frequency":406e6},{"core:sample_start":200,"core:frequency":434e6})"));
  EXPECT_EQ(retuned->info().channels.at(1).center_frequency_hz, 434e6);
  EXPECT_EQ(read_whole(*retuned, 1).stretches, (Stretches{{200, 400}}));
}

TEST_F(Formats, SigmfDescribesForeignFilesAndInterleavedChannels) {
  saved("other.dat", "head" + ramp_bytes() + "end");
  const auto foreign = open_recording(sigmf(R"(,"core:dataset":"other.dat","core:trailing_bytes":3,)"
                                            R"("core:geolocation":{"type":"Point","coordinates":[-47,-15]})",
                                            R"({"core:sample_start":0,"core:header_bytes":4})", ""));
  EXPECT_EQ(read_whole(*foreign).values, ramp());
  EXPECT_EQ(foreign->info().station.value().lat_deg, -15);

  std::string both;
  for (const std::string samples = ramp_bytes(); both.size() < 2 * samples.size();) {
    both += "zero" + samples.substr(both.size() / 2, 4);
  }
  sigmf(R"(,"core:num_channels":2)", "", both);
  for (const char* name : {"pass", "pass.sigmf-data", "pass.sigmf-meta"}) {
    EXPECT_EQ(read_whole(*open_recording(folder / name), 1).values, ramp()) << name;
  }
}

TEST_F(Formats, EveryFormatNameInTheManualReadsItsSamples) {
  const std::string manual = read_file(fixture("../../docs/recordings.md"));
  const std::size_t table = manual.find("| `--format`");
  const std::string rows = manual.substr(table, manual.find("\n\n", table) - table);
  const auto stored = [](const WavSpec& spec) { return wav_bytes(spec, ramp()).substr(44); };
  std::string int8 = stored({.bits = 8});
  std::ranges::for_each(int8, [](char& byte) { byte ^= '\x80'; });
  std::string big_endian = ramp_bytes();
  for (std::size_t at = 0; at < big_endian.size(); at += 2) {
    std::swap(big_endian[at], big_endian[at + 1]);
  }
  struct Case {
    std::string bytes;
    std::vector<std::string> formats;
  };
  std::size_t names = 0;
  for (const auto& [bytes, formats] :
       std::vector<Case>{{stored({.bits = 8}), {"cu8"}},
                         {int8, {"cs8", "sc8", "ci8", "c8"}},
                         {ramp_bytes(), {"cs16", "sc16", "ci16_le", "c16", "s16"}},
                         {big_endian, {"ci16_be"}},
                         {stored({.bits = 32, .floating = true}), {"cf32", "fc32", "cfile", "f32"}},
                         {stored({.bits = 64, .floating = true}), {"cf64"}},
                         {wav_bytes({}, ramp()), {"wav"}},
                         {wav_bytes({}, ramp()), {"wav-iq"}},
                         {wav_bytes({.channels = 1}, ramp()), {"wav-audio"}},
                         {read_file(outside_file("pax.sigmf")), {"sigmf"}},
                         {read_file(outside_file("sm2117.h5")), {"hdf5"}}}) {
    for (const std::string& format : formats) {
      EXPECT_THAT(rows, HasSubstr("`" + format + "`"));
      EXPECT_EQ(read_whole(*opened("unnamed", bytes, {.format = format, .sample_rate_hz = 48e3})).values,
                ramp())
          << format;
      ++names;
    }
  }
  EXPECT_EQ(std::ranges::count(rows, '`'), 2 * (names + 1)) << "the manual has a name that is not tried here";
  EXPECT_THROW(static_cast<void>(drivers::parse_format_name("cs12")), std::invalid_argument);
}

TEST_F(Formats, WhatIsNoRecordingIsRefusedWithItsCause) {
  EXPECT_THAT(refusal(folder / "absent.h5"), HasSubstr("No such file"));
  EXPECT_THAT(refusal(saved("empty.wav", "")), HasSubstr("is empty"));
  EXPECT_THAT(refusal(saved("notes.txt", "words")), HasSubstr("not a recording of any known kind"));
  EXPECT_THAT(refusal(saved("page.wav", "<html>Not found</html>")), HasSubstr("not a wav file"));
  EXPECT_THAT(refusal(saved("page.h5", "<html>Not found</html>")), HasSubstr("not a hdf5 file"));
  EXPECT_THAT(refusal(saved("song.wav", "fLaC....")), HasSubstr("is FLAC"));
  EXPECT_THAT(refusal(outside_file("sox-alaw.wav")), HasSubstr("compressed WAV"));
  EXPECT_THAT(refusal(outside_file("digital-rf/ch0/2025-03-14T10-00-00/rf@1741947300.000.h5")),
              HasSubstr("give the channel's folder"));
  EXPECT_THAT(refusal(saved("bare.cs16", ramp_bytes())), HasSubstr("give --rate"));
  EXPECT_THAT(refusal(saved("vague.s16", ramp_bytes())), HasSubstr("may be I/Q or audio"));
  EXPECT_THAT(refusal(saved("lone.sigmf-data", ramp_bytes())), HasSubstr("no .sigmf-meta"));
  EXPECT_THAT(refusal(saved("cut.sigmf-meta", R"({"global":{)")), HasSubstr("not valid JSON"));
  EXPECT_THAT(refusal(sigmf(R"(,"core:dataset":"../other")", "")), HasSubstr("same folder"));
}

TEST_F(Formats, AbsurdHeadersAreRefusedAgainstAStatedLimit) {
  std::string many_chunks;
  for (int count = 0; count < 2000; ++count) {
    many_chunks += riff_chunk("junk", "");
  }
  EXPECT_THAT(refusal(saved("a.wav", wav_bytes({.chunks_before_data = many_chunks}, ramp()))),
              HasSubstr("limit of 1024"));
  EXPECT_THAT(refusal(saved("b.wav", wav_bytes({.chunks_before_data = "auxi\xF0\xFF\xFF\xFF"}, ramp()))),
              HasSubstr("limit is 1 MiB"));
  EXPECT_THAT(refusal(saved("c.wav", wav_bytes({.sample_rate_hz = 4'000'000'000}, ramp()))),
              HasSubstr("8 kS/s to 100 MS/s"));
  EXPECT_THAT(refusal(saved("d.wav", wav_bytes({.channels = 600}, ramp()))), HasSubstr("up to 8 pairs"));
  EXPECT_THAT(refusal(saved("e.sigmf-meta", std::string(100'000, '['))), HasSubstr("limit of 32 levels"));
  std::filesystem::resize_file(folder / "e.sigmf-meta", std::int64_t{1} << 33);
  EXPECT_THAT(refusal(folder / "e.sigmf-meta"), HasSubstr("16 MiB"));
  EXPECT_THAT(refusal(sigmf(R"(,"core:num_channels":1e9)", "")), HasSubstr("from 0 to 256"));
  EXPECT_THAT(
      refusal(sigmf("", R"({"core:sample_start":0},{"core:sample_start":9,"core:global_index":1e15})")),
      HasSubstr("limit of 10 years"));
  EXPECT_THAT(refusal(sigmf("", R"({"core:sample_start":0,"core:frequency":1544100.3e6})")),
              HasSubstr("0 to 100 GHz"));
}

TEST_F(Formats, AFolderGivesEachOfItsRecordingsOnceAndInOrder) {
  for (const char* name :
       {"b/2.WAV", "b/1.cu8", "a.h5", "notes.txt", "drf/ch0/drf_properties.h5", "drf/ch0/hour/rf@1.h5"}) {
    saved(name, "");
  }
  sigmf("", "");
  std::filesystem::create_directory_symlink(folder.path(), folder / "b/loop");
  EXPECT_THAT(drivers::list_recordings({folder.path(), folder / "pass.sigmf-data", folder / "absent.h5"}),
              ElementsAre(folder / "a.h5", folder / "b/1.cu8", folder / "b/2.WAV", folder / "drf",
                          folder / "pass.sigmf-meta", folder / "absent.h5"));
  saved("papers/notes.txt", "");
  EXPECT_THROW(static_cast<void>(drivers::list_recordings({folder / "papers"})), drivers::FileError);
}

}  // namespace
}  // namespace sarlut::test
