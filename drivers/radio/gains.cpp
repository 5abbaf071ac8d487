#include "drivers/radio/gains.hpp"

#include <SoapySDR/Device.hpp>
#include <cmath>

#include "drivers/radio/choices.hpp"

namespace sarlut::drivers::radio {
namespace {

/// A gain element that `gain_db` steers.
struct GainStage {
  std::string name;
  double step_db = 1.0;
  bool is_reduction = false;
  bool comes_last = false;   ///< It is raised only when the others are at their highest.
  bool is_automatic = true;  ///< Whether the radio's automatic gain steers it.
};

/// Empty for a driver whose own overall gain serves. Those of the others were read in their Settings.cpp:
/// - SoapyAirspy fills LNA, MIX and VGA in turn, so that 30 leaves the last at 0; so does its automatic gain.
/// - SoapyHackRF asks for more than the VGA has near the top, and ignores the LNA's steps of 8 dB.
/// - SoapySDRPlay3 adds up reductions. Its RFGR is a state whose range depends on the band, and is left
/// alone.
std::vector<GainStage> gain_stages(const SoapySDR::Device& device) {
  static const std::map<std::string, std::vector<GainStage>> by_driver{
      {"Airspy", {{"LNA"}, {"MIX"}, {.name = "VGA", .is_automatic = false}}},
      {"HackRF", {{"LNA", 8.0}, {"VGA", 2.0}, {.name = "AMP", .step_db = 14.0, .comes_last = true}}},
      {"SDRplay", {{.name = "IFGR", .is_reduction = true}}}};
  const auto found = by_driver.find(device.getDriverKey());
  return found != by_driver.end() ? found->second : std::vector<GainStage>{};
}

class InputGain {
 public:
  InputGain(const SoapySDR::Device& device, std::size_t input)
      : device_(device), input_(input), stages_(gain_stages(device)) {}

  [[nodiscard]] const std::vector<GainStage>& stages() const { return stages_; }

  [[nodiscard]] SoapySDR::Range range_of(const std::string& element) const {
    return device_.getGainRange(SOAPY_SDR_RX, input_, element);
  }

  [[nodiscard]] SoapySDR::Range range_db() const {
    double sum_db = 0.0;
    for (const GainStage& stage : stages_) {
      sum_db += span_db(stage);
    }
    return stages_.empty() ? device_.getGainRange(SOAPY_SDR_RX, input_) : SoapySDR::Range(0.0, sum_db);
  }

  /// The value of each stage. The one that is least far up its range takes the next step, so a higher gain
  /// never lowers any of them.
  [[nodiscard]] std::map<std::string, double> share(double gain_db) const {
    struct Raised {
      const GainStage* stage;
      double span_db;
      double by_db = 0.0;
      [[nodiscard]] bool is_full() const { return by_db + stage->step_db > span_db; }
    };
    std::vector<Raised> all;
    all.reserve(stages_.size());
    for (const GainStage& stage : stages_) {
      all.push_back({&stage, span_db(stage)});
    }
    const auto turn = [](const Raised& one) {
      return std::tuple(one.is_full(), one.stage->comes_last, one.by_db / one.span_db);
    };
    for (auto next = std::ranges::min_element(all, {}, turn);
         !next->is_full() && next->stage->step_db <= gain_db;
         next = std::ranges::min_element(all, {}, turn)) {
      next->by_db += next->stage->step_db;
      gain_db -= next->stage->step_db;
    }
    std::map<std::string, double> values;
    for (const Raised& one : all) {
      const SoapySDR::Range range = range_of(one.stage->name);
      values[one.stage->name] =
          one.stage->is_reduction ? range.maximum() - one.by_db : range.minimum() + one.by_db;
    }
    return values;
  }

 private:
  [[nodiscard]] double span_db(const GainStage& stage) const {
    const SoapySDR::Range range = range_of(stage.name);
    return range.maximum() - range.minimum();
  }

  const SoapySDR::Device& device_;
  std::size_t input_;
  std::vector<GainStage> stages_;
};

double middle_of(const SoapySDR::Range& range) { return std::round((range.minimum() + range.maximum()) / 2); }

void set_overall_gain(SoapySDR::Device& device, const Tuning& tuning, StreamInfo& info) {
  const InputGain gain(device, tuning.input);
  const SoapySDR::Range range = gain.range_db();
  const double asked_db = tuning.gain_db.value_or(middle_of(range));
  const double gain_db = std::min(std::max(asked_db, range.minimum()), range.maximum());
  if (gain_db != asked_db) {
    info.warnings.push_back(fmt::format("input {} has a gain_db of {:g} to {:g}, not {:g}; using {:g}",
                                        tuning.input, range.minimum(), range.maximum(), asked_db, gain_db));
  } else if (!tuning.gain_db && tuning.element_gains.empty()) {
    info.warnings.push_back(
        fmt::format("input {} has no automatic gain; using {:g} dB, but give a gain_db from {:g} to {:g}",
                    tuning.input, gain_db, range.minimum(), range.maximum()));
  }
  if (gain.stages().empty()) {
    return device.setGain(SOAPY_SDR_RX, tuning.input, gain_db);
  }
  for (const auto& [element, value] : gain.share(gain_db)) {
    device.setGain(SOAPY_SDR_RX, tuning.input, element, value);
  }
}

}  // namespace

void set_gains(SoapySDR::Device& device, const Tuning& tuning, StreamInfo& info) {
  const std::size_t input = tuning.input;
  const std::vector<std::string> elements = device.listGains(SOAPY_SDR_RX, input);
  const InputGain gain(device, input);
  const bool can_be_automatic = device.hasGainMode(SOAPY_SDR_RX, input);
  const bool automatic = can_be_automatic && !tuning.gain_db && tuning.element_gains.empty();
  if (can_be_automatic) {
    device.setGainMode(SOAPY_SDR_RX, input, automatic);
  }
  const bool has_gain = gain.range_db().maximum() > gain.range_db().minimum();
  if (!automatic && has_gain) {
    set_overall_gain(device, tuning, info);
  }
  std::vector<std::string> told;
  for (const GainStage& stage : gain.stages()) {
    if (automatic && !stage.is_automatic) {
      device.setGain(SOAPY_SDR_RX, input, stage.name, middle_of(gain.range_of(stage.name)));
      told.push_back(stage.name);
    }
  }
  for (const auto& [element, value] : tuning.element_gains) {
    require_among("gain element", element, elements);
    if (const SoapySDR::Range range = gain.range_of(element);
        value < range.minimum() || value > range.maximum()) {
      throw std::runtime_error(fmt::format("the gain element {} goes from {:g} to {:g}, not to {:g}", element,
                                           range.minimum(), range.maximum(), value));
    }
    device.setGain(SOAPY_SDR_RX, input, element, value);
  }
  std::vector<std::string> parts(automatic ? 1 : 0, "automatic");
  for (const std::string& element : automatic ? told : elements) {
    parts.push_back(fmt::format("{}={:g}", element, device.getGain(SOAPY_SDR_RX, input, element)));
  }
  if (!parts.empty()) {
    info.notes.push_back(fmt::format("the gains of input {} are {}", input, fmt::join(parts, ", ")));
  }
}

std::string describe_gains(const SoapySDR::Device& device, std::size_t input) {
  const InputGain gain(device, input);
  std::vector<std::string> elements = device.listGains(SOAPY_SDR_RX, input);
  for (std::string& element : elements) {
    const SoapySDR::Range range = gain.range_of(element);
    element += fmt::format(" {:g} to {:g}", range.minimum(), range.maximum());
  }
  return fmt::format("{:g} to {:g}, {} automatic; elements: {}", gain.range_db().minimum(),
                     gain.range_db().maximum(), device.hasGainMode(SOAPY_SDR_RX, input) ? "or" : "never",
                     choices_text(elements));
}

}  // namespace sarlut::drivers::radio
