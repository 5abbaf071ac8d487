#include <fmt/format.h>
#include <gmock/gmock.h>
#include <sys/resource.h>

#include <csignal>
#include <nlohmann/json.hpp>
#include <sstream>
#include <thread>

#include "drivers/recording/hdf5/growing_table.hpp"
#include "pipeline/beacon/message/frame.hpp"
#include "tests/support/program.hpp"
#include "tests/support/wav.hpp"
#include "tools/simulate/scene/scene_recording.hpp"

namespace sarlut::test {
namespace {

using nlohmann::json;
using testing::AllOf;
using testing::HasSubstr;
using testing::IsEmpty;
using Arguments = std::vector<std::string>;

/// The samples of a scene, and the truth about them.
struct Rendered {
  explicit Rendered(simulate::SceneOptions options) {
    options.format = dsp::SampleFormat::int8;
    scene = simulate::make_scene(options);
    simulate::SceneRecording recording(scene);
    cs8.resize(2 * channel().rows.value());
    for (auto room = std::as_writable_bytes(std::span(cs8)); !room.empty();) {
      room = room.subspan(2 * recording.read(0, room).rows);
    }
  }

  [[nodiscard]] const drivers::ChannelInfo& channel() const { return scene.info.channels.front(); }
  [[nodiscard]] std::string start() const { return format_utc(channel().start_time.value()); }

  /// As little-endian integers of `bytes` bytes, or else as float32.
  [[nodiscard]] std::string samples(std::size_t bytes = 0) const {
    std::string stored(cs8.size() * (bytes == 0 ? 4 : bytes), '\0');
    char* to = stored.data();
    for (const char *from = cs8.data(), *end = from + cs8.size(); from < end; ++from) {
      if (bytes == 0) {
        const float value = static_cast<std::int8_t>(*from) / 128.0F;
        std::memcpy(to, &value, 4);
        to += 4;
      } else {
        to += bytes;
        to[-1] = *from;
      }
    }
    return stored;
  }
  [[nodiscard]] std::string cu8() const {
    std::string stored = cs8;
    for (char *at = stored.data(), *end = at + stored.size(); at < end; ++at) {
      *at ^= '\x80';
    }
    return stored;
  }
  [[nodiscard]] std::string wav(WavSpec spec) const {
    const std::string data = spec.bits == 8 ? cu8() : samples(spec.floating ? 0 : spec.bits / 8);
    spec.sample_rate_hz = static_cast<std::uint32_t>(channel().sample_rate_hz);
    spec.claimed_data_bytes = data.size();
    return wav_bytes(spec, {}) + data;
  }

  simulate::Scene scene;
  std::string cs8;
};

/// Four seconds with three bursts.
Rendered short_scene(double center_hz = 406.034e6, double rate_hz = 48e3, int beacons = 3) {
  return Rendered({.link = calibration::Link::direct,
                   .duration_s = 4.0,
                   .sample_rate_hz = rate_hz,
                   .center_frequency_hz = center_hz,
                   .random_beacons = 0,
                   .self_tests = beacons,
                   .cn0_dbhz = 50.0});
}

class Recordings : public testing::Test {
 protected:
  std::string saved(const std::string& name, std::string_view bytes) {
    write_file(folder / name, bytes);
    return folder / name;
  }
  Outcome process(Arguments arguments, std::string_view input = {}) {
    arguments.insert(arguments.begin(), {"process", "--out", folder / "out"});
    std::filesystem::remove_all(folder / "out");
    return run_sarlut(arguments, input);
  }
  std::vector<json> records(const std::string& name) {
    std::vector<json> found;
    std::istringstream lines(read_file(folder / "out" / name));
    for (std::string line; std::getline(lines, line);) {
      found.push_back(json::parse(line));
    }
    return found;
  }
  /// The last run gave these bursts and no others, at their true times and frequencies.
  void expect_bursts(std::span<const beacon::Burst> truth, double time_s = 200e-6,
                     double frequency_hz = 0.1) {
    const std::vector<json> found = records("bursts.jsonl");
    ASSERT_THAT(truth, testing::Not(IsEmpty()));
    ASSERT_EQ(found.size(), truth.size());
    for (std::size_t index = 0; index < truth.size(); ++index) {
      const beacon::Burst burst = burst_of(found[index]);
      EXPECT_EQ(burst.message, truth[index].message);
      EXPECT_NEAR(seconds_between(truth[index].time, burst.time), 0.0, time_s);
      EXPECT_NEAR(burst.frequency_hz.value(), truth[index].frequency_hz.value(), frequency_hz);
    }
  }
  static beacon::Burst burst_of(const json& record) {
    return {.time = parse_utc(record["time"].get<std::string>()).value(),
            .message = record["message"],
            .frequency_hz = record["frequency_hz"].get<double>()};
  }
  /// With the options that a file without metadata needs.
  static Arguments described(const Rendered& source, Arguments arguments) {
    arguments.insert(arguments.end(), {"--rate", std::to_string(source.channel().sample_rate_hz), "--center",
                                       std::to_string(source.channel().center_frequency_hz.value()),
                                       "--start", source.start()});
    return arguments;
  }
  static void expect_one_error(const Outcome& outcome, const std::string& cause) {
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.err, HasSubstr(cause));
    EXPECT_EQ(std::ranges::count(outcome.err, '\n'), 1) << outcome.err;
  }

  ScratchFolder folder;
};

TEST_F(Recordings, TrainingBeaconsAt434MHzNeedNoOption) {
  for (const double rate_hz : {48e3, 1.024e6}) {
    const Rendered source = short_scene(434e6, rate_hz, 1);
    simulate::write_capture(source.scene, folder / "training.h5");
    EXPECT_EQ(process({folder / "training.h5"}).status, 0);
    expect_bursts(source.scene.bursts);
  }
}

TEST_F(Recordings, TrainingBeaconsFarFromTheCentreNeedOneOption) {
  Rendered source = short_scene(406.3e6, 1.024e6, 1);
  const std::string path = saved("training_434.3MHz_1024000sps.cs8", source.cs8);
  EXPECT_THAT(process({path}).err, HasSubstr("--band-center"));
  process({path, "--band-center", "434.05MHz"});
  source.scene.bursts.at(0).frequency_hz.value() += 28e6;
  source.scene.bursts.at(0).time -= source.channel().start_time.value().time_since_epoch();
  expect_bursts(source.scene.bursts);
}

TEST_F(Recordings, SwappedIAndQNeedAtMostOneOption) {
  for (const bool off_centre : {false, true}) {
    Rendered source = off_centre ? short_scene(406.3e6, 1.024e6, 1) : short_scene();
    for (char *at = source.cs8.data(), *end = at + source.cs8.size(); at < end; at += 2) {
      std::swap(at[0], at[1]);
    }
    Arguments arguments = described(source, {saved("swapped.cs8", source.cs8)});
    if (!off_centre) {
      EXPECT_THAT(process(arguments).err, HasSubstr("I and Q are swapped"));
      expect_bursts(source.scene.bursts);
    }
    arguments.emplace_back("--swap-iq");
    EXPECT_EQ(process(arguments).err, "");
    expect_bursts(source.scene.bursts);
  }
}

constexpr std::string_view audio_message = "D7E6202820000C29FF51041765302D";

std::vector<float> beacon_audio(double rate_hz, double deemphasis_s) {
  beacon::Frame frame = beacon::Frame::of_message(audio_message);
  frame.set_parity();
  const std::array bursts{
      simulate::BurstWaveform{.bits = frame.sent(false), .time_s = 0.5, .frequency_hz = 300.0}};
  std::vector<float> audio = simulate::discriminator_audio(
      bursts, {.sample_rate_hz = rate_hz, .duration_s = 1.2, .cn0_dbhz = 60.0, .deemphasis_s = deemphasis_s});
  // The volume is set by the bits, not by the hiss around the burst.
  const float peak = std::ranges::max(std::span(audio).subspan(0.5 * rate_hz, 0.2 * rate_hz));
  std::ranges::for_each(audio, [peak](float& value) { value *= 0.5F / peak; });
  return audio;
}

TEST_F(Recordings, AudioGivesTheSameMessageHoweverItWasRecorded) {
  std::filesystem::create_directory(folder / "audio");
  std::size_t files = 0;
  for (const std::uint32_t rate_hz : {8000, 48000}) {
    for (const double deemphasis_s : {0.0, 750e-6}) {
      const std::vector<float> audio = beacon_audio(rate_hz, deemphasis_s);
      for (const float gain : {1.0F, -1.0F, 12.0F, -12.0F}) {
        for (const int channels : {1, 2}) {
          std::vector<float> values;
          for (const float value : audio) {
            values.insert(values.end(), channels, gain * value);
          }
          const std::string name =
              fmt::format("audio/{} {} {} {}.wav", rate_hz, deemphasis_s, gain, channels);
          saved(name, wav_bytes({.sample_rate_hz = rate_hz, .channels = channels}, values));
          ++files;
        }
      }
    }
  }
  EXPECT_EQ(process({folder / "audio"}).status, 0);
  beacon::Frame frame = beacon::Frame::of_message(audio_message);
  frame.set_parity();
  const std::vector<json> bursts = records("bursts.jsonl");
  EXPECT_EQ(bursts.size(), files);
  for (const json& burst : bursts) {
    EXPECT_EQ(burst["message"], frame.message());
    EXPECT_EQ(burst["frequency_hz"], nullptr);
  }
}

TEST_F(Recordings, EveryWidthOfWavGivesTheSameTimesAndFrequencies) {
  const Rendered source = short_scene();
  std::vector<beacon::Burst> first;
  for (const WavSpec& spec : {WavSpec{.bits = 8}, WavSpec{.bits = 16}, WavSpec{.bits = 24},
                              WavSpec{.bits = 32, .floating = true}}) {
    EXPECT_EQ(process(described(source, {saved("scene.wav", source.wav(spec))})).err, "");
    expect_bursts(source.scene.bursts);
    if (first.empty()) {
      std::ranges::transform(records("bursts.jsonl"), std::back_inserter(first), burst_of);
    }
    expect_bursts(first, 1e-7, 1e-3);
  }
}

TEST_F(Recordings, RateWinsOverAWrongHeader) {
  const Rendered source = short_scene();
  const std::string path = saved("wrong.wav", source.wav({}).replace(24, 4, little_endian_bytes(44100, 4)));
  EXPECT_THAT(process(described(source, {path})).err,
              HasSubstr("--rate 48000 is used, but the WAV header says 44100"));
  expect_bursts(source.scene.bursts);
}

TEST_F(Recordings, AJumpInTheGlobalIndexKeepsLaterTimesTrue) {
  const Rendered source = short_scene();
  saved("jump.sigmf-data", std::string(2000, '\1') + source.cs8);
  const json meta{
      {"global", {{"core:datatype", "ci8"}, {"core:sample_rate", 48000}}},
      {"captures",
       {{{"core:sample_start", 0},
         {"core:global_index", 0},
         {"core:frequency", 406.034e6},
         {"core:datetime", format_utc(source.channel().start_time.value() - std::chrono::hours(1))}},
        {{"core:sample_start", 1000}, {"core:global_index", 3600 * 48000}}}}};
  EXPECT_EQ(process({saved("jump.sigmf-meta", meta.dump())}).status, 0);
  expect_bursts(source.scene.bursts);
}

TEST_F(Recordings, AnAbsurdCentreIsRefusedPlainly) {
  const Outcome outcome = process({"any.cu8", "--center", "1544100.3e6"});
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, AllOf(HasSubstr("--center"), HasSubstr("1544100.3e6"), HasSubstr("GHz")));
}

/// Puts other samples into one of the small files of other writers.
void replace_samples(const std::filesystem::path& path, const char* name, const std::string& cs16,
                     bool sm2117) {
  using drivers::hdf5::Handle;
  const Handle file(H5Fopen(path.c_str(), H5F_ACC_RDWR, H5P_DEFAULT), "open");
  const Handle pair(H5Tcreate(H5T_COMPOUND, 4), "make a type");
  H5Tinsert(pair, sm2117 ? "Real" : "r", 0, H5T_NATIVE_INT16);
  H5Tinsert(pair, sm2117 ? "Imag" : "i", 2, H5T_NATIVE_INT16);
  const Handle channels(H5Tcreate(H5T_COMPOUND, 4), "make a type");
  H5Tinsert(channels, "Channel_1", 0, pair);
  H5Ldelete(file, name, H5P_DEFAULT);
  drivers::hdf5::GrowingTable table(file, name, sm2117 ? channels : pair, 1, 1 << 16);
  table.append(cs16.data(), cs16.size() / 4);
  const Handle text(H5Tcopy(H5T_C_S1), "make a type");
  H5Tset_size(text, 4);
  const Handle scalar(H5Screate(H5S_SCALAR), "make a space");
  H5Awrite(Handle(H5Acreate2(table.dataset(), "ITU-R data set class", text, scalar, H5P_DEFAULT, H5P_DEFAULT),
                  "mark"),
           text, "I/Q");
}

TEST_F(Recordings, OnePassInEachFormatGivesTheSamePositions) {
  const Rendered pass(
      {.duration_s = 270.0, .sample_rate_hz = 28e3, .center_frequency_hz = 406.037e6, .random_beacons = 2});
  const std::string capture = folder / "pass.h5";
  simulate::write_capture(pass.scene, capture);
  const auto positions = [this](const Arguments& arguments, std::string_view input = {}) {
    const Outcome outcome = process(arguments, input);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    std::map<std::string, json> best;
    for (const json& location : records("locations.jsonl")) {
      best[location["hex_id"]] = location["positions"];
    }
    std::vector<double> degrees;
    for (const auto& [hex_id, sides] : best) {
      degrees.insert(degrees.end(), {sides[0]["lat"], sides[0]["lon"], sides[1]["lat"], sides[1]["lon"]});
    }
    return degrees;
  };
  const Site station = pass.scene.info.station.value();
  const Arguments facts = described(
      pass, {"--satellite", "Metop-B", "--orbits", saved("orbits.tle", pass.scene.info.orbits), "--station",
             fmt::format("{},{},{}", station.lat_deg, station.lon_deg, station.height_m)});
  const auto with_facts = [&facts](Arguments arguments) {
    arguments.insert(arguments.end(), facts.begin(), facts.end());
    return arguments;
  };
  const std::vector<double> expected = positions(with_facts({saved("pass.cs8", pass.cs8)}));
  ASSERT_EQ(expected.size(), 8);
  const auto same = testing::Pointwise(testing::DoubleNear(1e-4), expected);  // 11 m.
  // A capture's start counts as exact and a typed one does not, which shifts the weights a little.
  EXPECT_THAT(positions({capture}), testing::Pointwise(testing::DoubleNear(1e-3), expected));

  const std::string cs16 = pass.samples(2);
  std::filesystem::copy(fixture("recordings/sm2117.h5"), folder / "sm2117.h5");
  replace_samples(folder / "sm2117.h5", "site/antenna", cs16, true);
  std::filesystem::copy(fixture("recordings/digital-rf"), folder / "drf",
                        std::filesystem::copy_options::recursive);
  std::filesystem::remove(folder / "drf/ch0/2025-03-14T10-00-00/tmp.rf@1741947300.006.h5");
  replace_samples(folder / "drf/ch0/2025-03-14T10-00-00/rf@1741947300.000.h5", "rf_data", cs16, false);
  for (const std::string& path :
       Arguments{saved("pass.cu8", pass.cu8()), saved("pass.cs16", cs16), saved("pass.cf32", pass.samples()),
                 saved("pass.wav", pass.wav({.bits = 24})), saved("rf64.wav", pass.wav({.rf64 = true})),
                 folder / "sm2117.h5", folder / "drf"}) {
    EXPECT_THAT(positions(with_facts({path})), same) << path;
  }
  EXPECT_THAT(positions(with_facts({"-", "--format", "cs8"}), pass.cs8), same);
  for (const char* name : {"copy.sigmf-meta", "copy.sigmf", "copy.h5"}) {
    EXPECT_EQ(
        run_sarlut(with_facts({"convert", "--no-bursts", saved("pass.cs8", pass.cs8), folder / name})).status,
        0);
    EXPECT_THAT(positions({folder / name}), same) << name;
  }

  const std::size_t bursts = records("bursts.jsonl").size();
  EXPECT_THAT(process(described(pass, {folder / "pass.cs8", "--satellite", "Metop-B"})).err,
              HasSubstr("orbit"));
  EXPECT_EQ(records("bursts.jsonl").size(), bursts);
  EXPECT_THAT(records("locations.jsonl"), IsEmpty());
}

TEST_F(Recordings, APipePrintsBurstsAsTheyArriveAndEndsOnCtrlC) {
  const Rendered source = short_scene();
  const std::string audio = wav_bytes({.channels = 1}, beacon_audio(48e3, 750e-6));
  const std::string silence(3 * 2 * 48000, '\0');
  for (const auto& [options, stream] : std::vector<std::pair<Arguments, std::string>>{
           {{"--format", "cu8"}, source.cu8() + std::string(silence.size(), '\x80')},
           {{"--format", "s16"}, audio.substr(44) + silence},
           {{"--format", "wav"}, audio + silence}}) {
    RunningProgram program(
        {"process", "-", "--rate", "48000", "--out", folder / "out", options[0], options[1]});
    program.feed(stream);
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(2);
    const int expected = options[1] == "cu8" ? 3 : 1;
    while (std::ranges::count(program.output_so_far(), '\n') < expected) {
      ASSERT_LT(std::chrono::steady_clock::now(), deadline) << options[1];
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
    EXPECT_EQ(records("bursts.jsonl").size(), expected);
    program.signal(SIGINT);
    const Outcome outcome = program.wait();
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(outcome.out, HasSubstr(records("bursts.jsonl").at(0)["hex_id"]));
    EXPECT_TRUE(std::filesystem::exists(folder / "out/summary.json"));
  }
}

TEST_F(Recordings, ABadFileGetsOneLineAndCostsOnlyItself) {
  const Rendered source = short_scene();
  simulate::write_capture(source.scene, folder / "good.h5");
  for (const auto& [path, cause] : std::vector<std::pair<std::string, std::string>>{
           {folder / "absent.h5", "absent.h5: No such file"},
           {saved("page.h5", "<html>"), "page.h5: is not"},
           {saved("stub.h5", read_file(folder / "good.h5").substr(0, 100)), "truncated"}}) {
    expect_one_error(process({path, folder / "good.h5"}), cause);
    expect_bursts(source.scene.bursts);
  }
  expect_one_error(process({folder / "good.h5", "--orbits", folder / "absent.tle"}),
                   "absent.tle: No such file");
  expect_bursts(source.scene.bursts);
}

TEST_F(Recordings, WhatPrecedesTheCutInATruncatedCaptureIsKept) {
  const Rendered source({.link = calibration::Link::direct,
                         .duration_s = 120.0,
                         .sample_rate_hz = 12e3,
                         .center_frequency_hz = 406.037e6,
                         .random_beacons = 1});
  simulate::write_capture(source.scene, folder / "cut.h5");
  const double kept_s =
      5.0 + seconds_between(source.channel().start_time.value(), source.scene.bursts.at(0).time);
  std::filesystem::resize_file(folder / "cut.h5", 20'000 + static_cast<std::size_t>(kept_s * 24e3));
  expect_one_error(process({folder / "cut.h5"}), "cut.h5: is truncated");
  expect_bursts(std::span(source.scene.bursts).first(1));
}

TEST_F(Recordings, SamplesThatAreNoNumbersCostNoBurst) {
  const Rendered source = short_scene();
  std::string samples = source.samples();
  const std::array<float, 4> spoilt{NAN, INFINITY, -INFINITY, 3e38F};
  for (std::size_t at = 0; at + sizeof spoilt < samples.size(); at += 40'000) {
    std::memcpy(&samples[at], spoilt.data(), sizeof spoilt);
  }
  const Outcome outcome = process(described(source, {saved("nan.cf32", samples)}));
  EXPECT_THAT(outcome.err, AllOf(HasSubstr("nan.cf32"), HasSubstr("not finite")));
  expect_bursts(source.scene.bursts);
}

/// Runs the program on a disk that takes no file beyond `bytes`.
Outcome run_on_small_disk(const Arguments& arguments, rlim_t bytes) {
  rlimit before{};
  getrlimit(RLIMIT_FSIZE, &before);
  const rlimit small{bytes, before.rlim_max};
  std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &small);
  RunningProgram program(arguments);
  setrlimit(RLIMIT_FSIZE, &before);
  return program.finish();
}

TEST_F(Recordings, AFullDiskGetsOneLineAndLeavesNothingHalfWritten) {
  const Rendered source = short_scene();
  const std::string capture = folder / "scene.h5";
  simulate::write_capture(source.scene, capture);
  process({capture});
  const rlim_t one_burst = read_file(folder / "out/bursts.jsonl").find('\n') + 10;
  expect_one_error(run_on_small_disk({"process", capture, "--out", folder / "out"}, one_burst),
                   "bursts.jsonl");
  expect_bursts(std::span(source.scene.bursts).first(1));

  std::filesystem::create_directory(folder / "copies");
  for (const std::string name : {"copy.h5", "copy.sigmf", "copy.sigmf-data"}) {
    expect_one_error(run_on_small_disk({"convert", capture, folder / "copies" / name}, 100'000), name + ": ");
    EXPECT_TRUE(std::filesystem::is_empty(folder / "copies"));
  }
}

TEST_F(Recordings, ConvertAnnotatesBurstsEvenFromAPipe) {
  const Rendered source = short_scene();
  const Outcome outcome = run_sarlut(
      described(source, {"convert", "-", folder / "copy.sigmf-meta", "--format", "cs8"}), source.cs8);
  EXPECT_THAT(outcome.out, HasSubstr("192000 samples, 3 bursts"));
  EXPECT_TRUE(read_file(folder / "copy.sigmf-data") == source.cs8);
  const json annotations = json::parse(read_file(folder / "copy.sigmf-meta"))["annotations"];
  ASSERT_EQ(annotations.size(), 3);
  for (std::size_t index = 0; index < annotations.size(); ++index) {
    const beacon::Burst& burst = source.scene.bursts[index];
    const json& annotation = annotations[index];
    const double carrier_s = seconds_between(source.channel().start_time.value(), burst.time) - 0.22;
    EXPECT_EQ(annotation["core:label"], burst.hex_id);
    EXPECT_NEAR(annotation["core:sample_start"].get<double>(), carrier_s * 48e3, 10);
    EXPECT_EQ(annotation["core:sample_count"], burst.message[0] >= '8' ? 24960 : 21120);
    EXPECT_NEAR(annotation["core:freq_lower_edge"].get<double>(), burst.frequency_hz.value() - 800, 1);
  }
  EXPECT_THAT(run_sarlut({"convert", folder / "copy", folder / "copy.h5"}).out, HasSubstr("3 bursts"));
  EXPECT_THAT(read_file(folder / "copy.h5"), HasSubstr(source.scene.bursts.at(2).message));
  process({folder / "copy.h5"});
  expect_bursts(source.scene.bursts);

  expect_one_error(run_sarlut({"convert", folder / "copy", folder / "copy.h5"}), "give --force");
  expect_one_error(run_sarlut({"convert", folder / "copy.h5", folder / "copy.h5", "--force"}),
                   "is the input");
  EXPECT_EQ(run_sarlut({"convert", folder / "copy", folder / "copy.mp3"}).status, 2);
}

TEST_F(Recordings, InspectSaysWhatWasLearntFromWhere) {
  const std::string path =
      saved("baseband_406050000Hz_20-29-20_04-09-2022.wav", read_file(fixture("recordings/sox-s16.wav")));
  const Outcome outcome = run_sarlut({"inspect", path});
  EXPECT_THAT(outcome.out, AllOf(testing::ContainsRegex("48000 S/s +WAV header"),
                                 testing::ContainsRegex("406.05 MHz +file name \\(SDR\\+\\+\\)"),
                                 testing::ContainsRegex("2022-09-0[45]T.*taken as local time \\(.*UTC[-+]")));
  const json facts = json::parse(run_sarlut({"inspect", "--json", path, "--rate", "96k"}).out)["channels"][0];
  EXPECT_EQ(facts["sample_rate_hz"], 96e3);
  EXPECT_EQ(facts["center_frequency_hz"], 406.05e6);
  expect_one_error(run_sarlut({"inspect", folder / "absent.wav"}), "absent.wav: No such file");
}

}  // namespace
}  // namespace sarlut::test
