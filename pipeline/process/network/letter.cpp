#include "pipeline/process/network/letter.hpp"

#include <fmt/format.h>

#include "calibration/base/escape.hpp"
#include "pipeline/beacon/burst_json.hpp"
#include "pipeline/output/records/json.hpp"

namespace sarlut::network {
namespace {

constexpr const char* letter_format = "sarlut-bursts";
constexpr std::size_t longest_channel_name = 64;

void attribute(nlohmann::json& record, int station_id) {
  if (!record.is_object()) {
    throw std::invalid_argument("a burst is not a JSON object");
  }
  const nlohmann::json& name = record["channel"];
  const std::string own_name =
      name.is_string() ? name.get<std::string>().substr(0, longest_channel_name) : "main";
  record["channel"] = fmt::format("{:04}/{}", station_id, plain_text(own_name));
  record["station_id"] = station_id;
  record["input"] = shared_input;
}

}  // namespace

std::string write_letter(std::span<const beacon::Burst> bursts, UtcTime posted) {
  return output::json_text({{"format", letter_format},
                            {"version", letter_version},
                            {"posted", format_utc(posted)},
                            {"bursts", json_list(bursts, [](beacon::Burst burst) {
                               beacon::round_measurements(burst);
                               return beacon::burst_json(burst);
                             })}});
}

std::optional<UtcTime> time_of_posting(std::string_view text) {
  constexpr std::string_view key = R"("posted":")";
  text = text.substr(0, 200);
  const std::size_t place = text.find(key);
  if (place == std::string_view::npos) {
    return std::nullopt;
  }
  text.remove_prefix(place + key.size());
  return parse_utc(text.substr(0, text.find('"')));
}

std::vector<nlohmann::json> read_letter(const Delivery& letter) {
  if (letter.text.size() > most_letter_bytes) {
    throw std::invalid_argument(
        fmt::format("a letter is longer than the limit of {} KiB", most_letter_bytes >> 10U));
  }
  nlohmann::json content = nlohmann::json::parse(letter.text, nullptr, false);
  if (!content.is_object() || content["format"] != letter_format || !content["version"].is_number_integer()) {
    throw std::invalid_argument("a letter is not of the format sarlut-bursts");
  }
  if (content["version"] != letter_version) {
    throw std::invalid_argument(
        fmt::format("its letters are of version {}, which needs a newer sarlut", content["version"].dump()));
  }
  nlohmann::json& bursts = content["bursts"];
  if (!bursts.is_array() || bursts.size() > most_letter_bursts) {
    throw std::invalid_argument(fmt::format("a letter has no list of up to {} bursts", most_letter_bursts));
  }
  std::vector<nlohmann::json> records = std::move(bursts.get_ref<nlohmann::json::array_t&>());
  for (nlohmann::json& record : records) {
    attribute(record, letter.station_id);
  }
  return records;
}

}  // namespace sarlut::network
