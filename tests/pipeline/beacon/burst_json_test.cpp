#include "pipeline/beacon/burst_json.hpp"

#include <gmock/gmock.h>

namespace sarlut::beacon {
namespace {

constexpr const char* fullest_record =
    R"({"time":"2026-04-27T11:23:12.045817751Z","channel":"a","kind":"sarp_record","generation":2,"message":"AB",)"
    R"("hex_id":"CD","self_test":true,"complete":true,"frequency_hz":1544118227.7051234,"cn0_dbhz":41.1,)"
    R"("corrected_bits":2,"combined":3,"time_sigma_s":5e-06,"frequency_sigma_hz":0.01,"frequency_rate_hz_per_s":-34.6,)"
    R"("frequency_rate_sigma_hz_per_s":0.14,"middle":{"time":"2026-04-27T11:23:12.545817751Z","frequency_hz":1.5,)"
    R"("time_sigma_s":1e-07,"frequency_sigma_hz":0.02},"downlink":{"carrier_offset_hz":-3.5,"stepped":true,)"
    R"("correction_hz":0.25},"sarp":{"playback":true,"dated":true,"time_code":77,"level_dbm":-120.5,)"
    R"("first_field_errors":2,"unconfirmed_message":"EF"},"link":"leo-sarr","norad_id":38771,"station_id":7101,)"
    R"("station_lat_deg":-15.86,"station_lon_deg":-47.9,"station_height_m":1060.0,"input":"pass.h5","input_row":9,)"
    R"("input_start":"2026-04-27T11:22:54.000000000Z","input_end":"2026-04-27T11:27:54.000000000Z",)"
    R"("start_known":false,"center_known":false,"start_sigma_s":1.0,"clock_rate_sigma":2e-06,)"
    R"("frequency_error_sigma_hz":4.0,"band_center_hz":1544100000.0})";

TEST(BurstJson, KeepsEveryFieldExactly) {
  ChannelPool channels;
  const Burst burst = burst_from_json(nlohmann::json::parse(fullest_record), channels);
  EXPECT_EQ(burst.downlink.value().correction_hz, 0.25);
  EXPECT_EQ(burst.channel->station.value().height_m, 1060.0);
  EXPECT_EQ(burst_json(burst).dump(), fullest_record);
  EXPECT_EQ(burst_from_json(burst_json(burst), channels).channel, burst.channel);
}

TEST(BurstJson, NamesTheFieldThatIsWrong) {
  ChannelPool channels;
  for (const auto& [text, cause] :
       {std::pair{R"({"time":5})", "time: 5 is not a time"},
        {R"({"link":"moon"})", "link: \"moon\" is not one of direct"},
        {R"({"norad_id":1e30})", "norad_id: 1e+30 is not a whole number"},
        {R"({"middle":{"frequency_hz":[]}})", "middle: frequency_hz: an array is not a number"},
        {R"({"station_lat_deg":1})", "station_lon_deg"}}) {
    const nlohmann::json record = nlohmann::json::parse(text);
    EXPECT_THAT([&] { (void)burst_from_json(record, channels); },
                testing::ThrowsMessage<std::invalid_argument>(testing::HasSubstr(cause)));
  }
}

}  // namespace
}  // namespace sarlut::beacon
