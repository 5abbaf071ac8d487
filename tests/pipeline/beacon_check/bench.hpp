#pragma once

#include <gmock/gmock.h>

#include <cstring>
#include <nlohmann/json.hpp>

#include "pipeline/beacon/message/encode.hpp"
#include "pipeline/beacon_check/check_recording.hpp"
#include "tools/simulate/signals/spread_waveform.hpp"
#include "tools/simulate/signals/waveform.hpp"

// A beacon beside a radio.
namespace sarlut::beacon_check::bench {

inline constexpr double center_hz = 406.05e6;

/// Float samples in memory, less those from `gap.first` up to `gap.second`.
class MemoryRecording final : public drivers::Recording {
 public:
  MemoryRecording(std::span<const std::byte> bytes, double rate_hz, bool audio = false) : bytes_(bytes) {
    info_.channels = {
        {.name = "main", .audio = audio, .sample_rate_hz = rate_hz, .center_frequency_hz = center_hz}};
  }
  [[nodiscard]] const drivers::RecordingInfo& info() const override { return info_; }
  drivers::SampleRun read(std::size_t /*channel*/, std::span<std::byte> buffer) override {
    const std::size_t row_bytes = info_.channels[0].bytes_per_row();
    next_ = next_ == gap.first ? gap.second : next_;
    const std::size_t end = next_ < gap.first ? gap.first : bytes_.size() / row_bytes;
    const std::size_t rows = std::min(buffer.size() / row_bytes, end - next_);
    std::memcpy(buffer.data(), bytes_.data() + next_ * row_bytes, rows * row_bytes);
    next_ += rows;
    return {static_cast<std::int64_t>(next_ - rows), rows};
  }

  std::pair<std::size_t, std::size_t> gap;

 private:
  drivers::RecordingInfo info_;
  std::span<const std::byte> bytes_;
  std::size_t next_ = 0;
};

inline std::vector<CheckedBurst> checked(drivers::Recording& recording, const Settings& settings) {
  std::vector<CheckedBurst> bursts;
  check_recording(recording, settings, [&](const CheckedBurst& burst) { bursts.push_back(burst); });
  return bursts;
}

struct Bench {
  double rate_hz = 100e3;
  double seconds = 1.6;
  double cn0_dbhz = 60.0;
  std::uint64_t seed = 1;
  Settings settings{.clock_error_ppm = 0.0};

  /// The waveforms' amplitudes count from that of `cn0_dbhz`.
  template <typename Waveform>
  [[nodiscard]] std::vector<dsp::Sample> samples(std::vector<Waveform> bursts) const {
    std::vector<dsp::Sample> all(static_cast<std::size_t>(rate_hz * seconds));
    simulate::fill_noise(all, 0, seed);
    for (Waveform& burst : bursts) {
      burst.amplitude *= simulate::amplitude_for_cn0(cn0_dbhz, rate_hz);
      simulate::add_burst(all, 0, rate_hz, burst);
    }
    return all;
  }
  [[nodiscard]] std::vector<CheckedBurst> check_all(std::span<const dsp::Sample> all) const {
    MemoryRecording recording(std::as_bytes(all), rate_hz);
    return checked(recording, settings);
  }
  [[nodiscard]] CheckedBurst check_one(std::span<const dsp::Sample> all) const {
    const std::vector<CheckedBurst> bursts = check_all(all);
    EXPECT_EQ(bursts.size(), 1U);
    return bursts.at(0);
  }
  template <typename Waveform>
  [[nodiscard]] CheckedBurst check(const Waveform& burst) const {
    return check_one(samples<Waveform>({burst}));
  }
};

inline const Check& named(const CheckedBurst& burst, std::string_view name) {
  return burst.checks.at(std::ranges::find(burst.checks, name, &Check::name) - burst.checks.begin());
}

inline std::vector<std::string> with_verdict(const CheckedBurst& burst, std::optional<bool> pass) {
  std::vector<std::string> names;
  for (const Check& check : burst.checks) {
    if (check.pass == pass) {
      names.push_back(check.name);
    }
  }
  return names;
}

inline beacon::Bits bits_of(std::string_view fields, bool self_test = true) {
  return beacon::frame_bits(beacon::encode_message(nlohmann::ordered_json::parse(fields)), self_test);
}

inline constexpr std::string_view epirb =
    R"({"protocol": "standard_location", "beacon_type": "EPIRB", "country_code": 710, "tac": 108, "serial_number": 573})";

/// A sound self-test on 406.040 MHz.
inline simulate::BurstWaveform first_generation(std::string_view fields = epirb) {
  return {.bits = bits_of(fields),
          .time_s = 0.7,
          .frequency_hz = -10e3,
          .bit_rate_hz = 400.1,
          .rise_time_s = 120e-6};
}

/// Counts how often the stated ranges hold the truth, and how wide they are against the errors.
class Coverage {
 public:
  void add(const CheckedBurst& burst, const std::string& name, double truth) {
    const Estimate measured = named(burst, name).measured.value();
    Tally& tally = tallies_[name];
    ++tally.trials;
    tally.held += measured.least <= truth && truth <= measured.most ? 1 : 0;
    tally.errors += std::pow(measured.value - truth, 2);
    tally.stated += std::pow(measured.uncertainty(), 2);
  }

  /// Ranges that held 95 times in 100 would fail this in fewer than one run of a hundred.
  void expect_sound() const {
    for (const auto& [name, tally] : tallies_) {
      const double least_held = 0.95 * tally.trials - 3.5 * std::sqrt(0.05 * 0.95 * tally.trials);
      EXPECT_GE(tally.held, least_held) << name;
      EXPECT_LT(std::sqrt(tally.stated / tally.errors), 12.0) << name << " is needlessly uncertain";
      std::printf("%-26s held %3d of %3d, error %.3g, stated %.3g\n", name.c_str(), tally.held, tally.trials,
                  std::sqrt(tally.errors / tally.trials), std::sqrt(tally.stated / tally.trials));
    }
  }

  /// SARLUT_TRIALS asks for more.
  static int trials(int usual) {
    const char* wanted = std::getenv("SARLUT_TRIALS");
    return wanted != nullptr ? std::stoi(wanted) : usual;
  }

 private:
  struct Tally {
    int trials = 0;
    int held = 0;
    double errors = 0.0;
    double stated = 0.0;
  };
  std::map<std::string, Tally> tallies_;
};

}  // namespace sarlut::beacon_check::bench
