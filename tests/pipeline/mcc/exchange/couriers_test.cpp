#include "tests/pipeline/mcc/support/fixture.hpp"

namespace sarlut::mcc::sample {
namespace {

TEST_F(Mcc, R10_ADeadLinkFallsBackAndWithoutAFallbackAsksForTheTelephone) {
  test::write_file(folder / "file", "");
  for (Destination& destination : settings.destinations) {
    destination.address.url = folder / "file" / "below";
    destination.fallback_after_s = 0;
  }
  centre("RCC-BS").fallback = {.url = folder / "fax"};
  raise(elt);
  EXPECT_THAT(Exchange(service(), {.serve = false}).drain(), ElementsAre(HasSubstr("RCC-AZ")));
  EXPECT_THAT(test::read_file(folder / "fax/BRMCC_RCC-BS_00001.TXT"), HasSubstr(hex_id));
  EXPECT_THAT(service().archive.alarms(true, 0, 9).items,
              UnorderedElementsAre(testing::Field(&Alarm::text, HasSubstr("RCC-BS take the fallback")),
                                   testing::Field(&Alarm::text, HasSubstr("RCC-AZ are waiting; use fax"))));
  EXPECT_EQ(service().archive.links().at(0).waiting, 1);
}

}  // namespace
}  // namespace sarlut::mcc::sample
