#include "pipeline/process/engine/engine.hpp"

#include <gmock/gmock.h>

namespace sarlut::process {
namespace {

beacon::Burst direct_burst(const std::string& hex_id, const std::string& message) {
  return {.channel = std::make_shared<const calibration::Channel>(),
          .message = message,
          .hex_id = hex_id,
          .complete = true};
}

TEST(Engine, AFaultWithOneBeaconCostsNoOtherAlert) {
  std::vector<std::string> told;
  Engine engine({}, sink_of([&](const beacon::Burst& burst) { told.push_back(burst.hex_id); },
                            [&](const sit::Message& /*alert*/) { told.emplace_back("alert"); },
                            [&](const Failure& /*failure*/) { told.emplace_back("failure"); }));
  engine.add(direct_burst("broken", "no hex digits"));
  engine.add(direct_burst("C00F429578002C1", "6007A14ABC00160E90824000000000"));
  engine.finish();
  EXPECT_THAT(told, testing::ElementsAre("broken", "failure", "C00F429578002C1", "alert"));
}

TEST(Engine, AnErrorOfTheSinkComesOut) {
  Engine engine({}, sink_of([](const sit::Message& /*alert*/) { throw std::range_error("disk full"); }));
  EXPECT_THROW(engine.add(direct_burst("C00F429578002C1", "6007A14ABC00160E90824000000000")),
               std::range_error);
}

}  // namespace
}  // namespace sarlut::process
