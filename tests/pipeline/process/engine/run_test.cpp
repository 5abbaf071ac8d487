#include "pipeline/process/engine/run.hpp"

#include <gmock/gmock.h>

#include "drivers/system/file_error.hpp"
#include "tests/support/files.hpp"

namespace sarlut::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class HeldResults : public testing::Test {
 protected:
  HeldResults() { run.start_results(); }

  void add_burst() {
    run.add(beacon::Burst{.channel = std::make_shared<const calibration::Channel>(),
                          .message = "6007A14ABC00160E90824000000000",
                          .hex_id = "C00F429578002C1",
                          .complete = true});
  }

  void note(const beacon::Burst& burst) {
    EXPECT_THAT(read_file(folder / "out/bursts.jsonl"), HasSubstr(burst.hex_id));
    told.emplace_back("burst");
  }

  ScratchFolder folder;
  std::vector<std::string> told;
  process::Run run{{.out = folder / "out"},
                   sink_of([this](const beacon::Burst& burst) { note(burst); },
                           [this](const sit::Message& /*alert*/) { told.emplace_back("alert"); },
                           [this](const Failure& /*failure*/) { told.emplace_back("failure"); })};
};

TEST_F(HeldResults, AreToldInOrderOnceTheyAreWritten) {
  run.hold_results_during([this] {
    add_burst();
    EXPECT_THAT(told, ElementsAre());
    run.write_held_results();
    EXPECT_THAT(told, ElementsAre("burst", "alert"));
  });
  EXPECT_EQ(told.size(), 2U);
}

TEST_F(HeldResults, OutliveAnInputThatBreaksOff) {
  EXPECT_TRUE(run.read_input("cut", [this](drivers::RecordingInfo& /*described*/) {
    run.hold_results_during([this] {
      add_burst();
      throw drivers::FileError("cut", "it ends too soon");
    });
  }));
  EXPECT_THAT(told, ElementsAre("burst", "alert", "failure"));
}

}  // namespace
}  // namespace sarlut::test
