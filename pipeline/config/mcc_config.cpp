#include "pipeline/config/mcc_config.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "calibration/base/text.hpp"
#include "drivers/system/file_error.hpp"
#include "drivers/system/folder.hpp"
#include "drivers/system/pending_file.hpp"
#include "drivers/system/text_file.hpp"
#include "embedded/mcc_example.hpp"
#include "embedded/mcc_land.hpp"
#include "embedded/mcc_places.hpp"
#include "embedded/mcc_regions.hpp"
#include "pipeline/config/address_config.hpp"
#include "pipeline/config/quantities.hpp"
#include "pipeline/config/station_config.hpp"
#include "pipeline/mcc/model/forms.hpp"
#include "pipeline/mcc/rules/geography.hpp"
#include "pipeline/output/report/coastlines.hpp"

namespace sarlut::config {
namespace {

constexpr const char* mcc_example_name = "mcc.toml";

std::map<std::string, std::string_view> mcc_example_files() {
  return {{mcc_example_name, embedded::mcc_example()},
          {"regions.geojson", embedded::mcc_regions()},
          {"land.geojson", embedded::mcc_land()},
          {"places.txt", embedded::mcc_places()}};
}

class MccConfigReader {
 public:
  explicit MccConfigReader(const MccOptions& options)
      : options_(options),
        top_(options.config ? ConfigTable::open(*options.config)
                            : ConfigTable::parse(std::string(embedded::mcc_example()), mcc_example_name)) {}

  MccConfig read() {
    config_.is_example = !options_.config;
    config_.database = path_of("database", options_.database);
    out_ = path_of("out", options_.out);
    read_centre();
    for (const ConfigTable& table : top_.tables("destination")) {
      settings_.destinations.push_back(read_destination(table));
    }
    if (settings_.destinations.empty()) {
      top_.fail("destination", "an MCC needs at least one [[destination]]");
    }
    read_luts_and_models();
    read_coding_rules();
    read_exchange();
    config_.listen_given = top_.read("listen", [&](const std::string& text) {
      parse_endpoint(text, config_.server.address, config_.server.port);
    }) || options_.listen;
    config_.server = options_.listen.value_or(config_.server);
    config_.console = read_console_table(top_, config_.server);
    top_.refuse_unknown_keys();
    if (options_.config) {
      try {
        const mcc::Geography check(settings_);
      } catch (const std::invalid_argument& error) {
        throw drivers::FileError(*options_.config, error.what());
      }
    }
    return config_;
  }

 private:
  using Text = const std::string&;

  [[nodiscard]] std::filesystem::path path_of(const char* key, const std::filesystem::path& given) const {
    const auto stated = top_.text(key);
    return given.empty() && stated ? top_.resolve(*stated) : given;
  }

  [[nodiscard]] std::string file_text(Text name) const {
    return options_.config ? drivers::read_text_file(top_.resolve(name))
                           : std::string(mcc_example_files().at(name));
  }

  /// A name becomes part of file names and messages.
  static void read_name_and_code(const ConfigTable& table, auto& facility) {
    table.require("name", [&](Text text) {
      facility.name = to_upper(text);
      if (text.empty() || text.size() > 16 ||
          facility.name.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-") != std::string::npos) {
        throw std::invalid_argument("a name has up to 16 letters, digits and hyphens");
      }
    });
    table.require("code", [&](Text text) { facility.code = parse_integer_within(text, 1, 9999); });
    table.read_each("countries",
                    [&](Text text) { facility.countries.push_back(parse_integer_within(text, 1, 999)); });
    table.read("aftn", [&](Text text) {
      facility.aftn = to_upper(text);
      if (text.size() != 8 ||
          facility.aftn.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ") != std::string::npos) {
        throw std::invalid_argument("an AFTN address has eight letters");
      }
    });
  }

  void read_centre() {
    read_name_and_code(top_, settings_);
    if (settings_.countries.empty()) {
      settings_.countries = {settings_.code / 10};
    }
    settings_.foreign_registry = top_.text("foreign_registry").value_or("");
    settings_.spectrum_authority = top_.text("spectrum_authority").value_or("");
    settings_.match_km = top_.number("match_km", 1, 500).value_or(settings_.match_km);
    settings_.encoded_match_km =
        top_.number("encoded_match_km", 0.1, 500).value_or(settings_.encoded_match_km);
    settings_.forget_after_h = top_.number("forget_after_h", 1, 1000).value_or(settings_.forget_after_h);
    settings_.keep_days = top_.number("keep_days", 60, 36'525).value_or(settings_.keep_days);
    top_.require("regions", [&](Text name) { settings_.regions_geojson = file_text(name); });
    top_.read("land", [&](Text name) { settings_.land_geojson = file_text(name); });
    settings_.is_on_the_worlds_land = output::is_on_land;
    top_.read("service_areas", [&](Text name) { settings_.service_areas_geojson = file_text(name); });
    top_.read("places", [&](Text name) { settings_.places = file_text(name); });
    top_.read("orbits", [&](Text name) {
      settings_.orbits = file_text(name);
      try {
        calibration::OrbitCatalogue().add_text(settings_.orbits);
      } catch (const calibration::OrbitError& error) {
        throw drivers::FileError(top_.resolve(name), error.what());
      }
      config_.exchange.orbit_file = top_.resolve(name);
    });
  }

  [[nodiscard]] mcc::Destination read_destination(const ConfigTable& table) const {
    mcc::Destination destination;
    read_name_and_code(table, destination);
    if (settings_.destination(destination.name) != nullptr ||
        settings_.destination(destination.code) != nullptr) {
      table.fail("name", "another destination has the same name or code");
    }
    table.require("role", [&](Text text) { destination.role = parse_name<mcc::Role>(text); });
    table.read("language", [&](Text text) { destination.language = parse_name<mcc::Language>(text); });
    table.read_each("regions", [&](Text text) { destination.regions.push_back(text); });
    destination.nodal = table.flag("nodal").value_or(false);
    if (destination.nodal && destination.role != mcc::Role::mcc) {
      table.fail("nodal", "only an MCC can be nodal");
    }
    if (!destination.aftn.empty() && settings_.aftn.empty()) {
      table.fail("aftn", "the MCC needs an AFTN address of its own, at the top of the file");
    }
    destination.line_ending = read_line_ending(table);
    destination.link_check_s = table.number("link_check_s", 0, 1e6).value_or(0.0);
    destination.address = read_address(table, false);
    if (destination.address.url.empty() && !out_.empty()) {
      destination.address.url = (out_ / destination.name).string();
    }
    if (table.has("fallback")) {
      destination.fallback = read_address(table.table("fallback"), true);
    }
    destination.fallback_after_s =
        table.number("fallback_after_s", 0, 86'400).value_or(destination.fallback_after_s);
    return destination;
  }

  void read_luts_and_models() {
    for (const ConfigTable& table : top_.tables("lut")) {
      mcc::Lut& lut = settings_.luts.emplace_back();
      table.require("code", [&](Text text) { lut.code = parse_integer_within(text, 1, 9999); });
      table.require("name", [&](Text text) { lut.name = text; });
      table.read("site", [&](Text text) { lut.site = parse_site(text); });
    }
    const ConfigTable models = top_.table("models");
    for (const std::string& key : models.keys()) {
      models.read(key, [&](Text text) { settings_.models[parse_integer_within(key, 1, 65'535)] = text; });
    }
  }

  static std::string one_of(const std::vector<std::string>& choices, Text text) {
    const auto found = std::ranges::find(choices, to_upper(text), to_upper);
    if (found == choices.end()) {
      throw std::invalid_argument(fmt::format("'{}' is none of {}", excerpt(text), fmt::join(choices, ", ")));
    }
    return *found;
  }

  void read_coding_rules() {
    const auto choices = [](const char* name) {
      return mcc::form_field(mcc::registration_fields(), "the registry", name).choices;
    };
    const std::vector<std::string> codings{"aircraft_address",  "aircraft_registration",
                                           "aircraft_operator", "mmsi",
                                           "call_sign",         "serial_number"};
    for (const ConfigTable& table : top_.tables("coding")) {
      mcc::CodingRule& rule = settings_.coding_rules.emplace_back();
      table.require("beacon_type",
                    [&](Text text) { rule.beacon_type = one_of(choices("beacon_type"), text); });
      table.read_each("elt_kind",
                      [&](Text text) { rule.elt_kinds.push_back(one_of(choices("elt_kind"), text)); });
      table.read_each("coded_by", [&](Text text) { rule.coded_by.push_back(one_of(codings, text)); });
      if (rule.coded_by.empty()) {
        table.fail("coded_by", fmt::format("give one or more of {}", fmt::join(codings, ", ")));
      }
    }
  }

  void read_exchange() {
    mcc::ExchangeSettings& exchange = config_.exchange;
    top_.read_each("inbox", [&](Text path) { exchange.inboxes.push_back(top_.resolve(path)); });
    exchange.inboxes = options_.inboxes.empty() ? exchange.inboxes : options_.inboxes;
    if (top_.has("stream")) {
      const ConfigTable table = top_.table("stream");
      exchange.stream = read_address(table, true);
      if (!exchange.stream->url.starts_with("nats://")) {
        table.fail("address", "a stream's address starts with nats://");
      }
      table.read("duty", [&](Text text) { exchange.duty = parse_name<mcc::Duty>(text); });
      exchange.takeover_after_s =
          table.number("takeover_after_s", 1, 3600).value_or(exchange.takeover_after_s);
    }
    exchange.duty = options_.duty.value_or(exchange.duty);
    if (exchange.duty != mcc::Duty::alone && !exchange.stream) {
      throw UsageError("a primary or a backup needs a [stream] in its configuration");
    }
  }

  const MccOptions& options_;
  ConfigTable top_;
  MccConfig config_;
  mcc::Settings& settings_ = config_.settings;
  std::filesystem::path out_;
};

const std::filesystem::path& mcc_database_to_use(const MccConfig& config) {
  if (config.database.empty()) {
    throw UsageError("the MCC needs a database: give --db FILE");
  }
  for (const mcc::Destination& destination : config.settings.destinations) {
    if (destination.address.url.empty()) {
      throw UsageError(fmt::format("{} has no address: give --out DIR", destination.name));
    }
  }
  if (config.database.has_parent_path()) {
    std::filesystem::create_directories(config.database.parent_path());
  }
  return config.database;
}

}  // namespace

MccConfig load_mcc_config(const MccOptions& options) { return MccConfigReader(options).read(); }

std::string example_notice(std::string_view option) {
  return fmt::format(
      "the MCC is the built-in example, with Brazil's regions and made-up centres; give {} FILE for your "
      "own, "
      "starting from 'sarlut mcc example DIR'",
      option);
}

void write_mcc_example(const std::filesystem::path& folder) {
  std::filesystem::create_directories(folder);
  for (const auto& entry : mcc_example_files()) {
    if (drivers::is_present(folder / entry.first)) {
      throw drivers::FileError(folder / entry.first, "exists already");
    }
  }
  for (const auto& [name, text] : mcc_example_files()) {
    drivers::write_whole_file(folder / name, text);
  }
}

MccStage::MccStage(const MccConfig& config, mcc::Clock clock)
    : service(mcc_database_to_use(config), config.settings, std::move(clock)),
      exchange(service, config.exchange) {}

}  // namespace sarlut::config
