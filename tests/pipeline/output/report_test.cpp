#include <gmock/gmock.h>

#include "examples.hpp"
#include "pipeline/output/report/coastlines.hpp"
#include "pipeline/output/report/image.hpp"
#include "pipeline/output/report/page.hpp"
#include "pipeline/output/report/projection.hpp"

namespace sarlut::output {
namespace {

std::size_t occurrences(std::string_view text, std::string_view part) {
  std::size_t count = 0;
  for (std::size_t at = text.find(part); at != std::string_view::npos; at = text.find(part, at + 1)) {
    ++count;
  }
  return count;
}

dsp::Waterfall waterfall_of(double seconds) {
  dsp::Waterfall waterfall(406.0e6, 406.1e6);
  waterfall.add(seconds - 0.01, std::vector<float>(dsp::Waterfall::columns, 20.0F));
  return waterfall;
}

TEST(Report, IsSelfContainedAndShowsEachPart) {
  BeaconTally tally;
  tally.add(examples::plb_location());
  Waterfalls waterfalls;
  beacon::Burst burst = examples::plb_burst(2.0);
  burst.frequency_hz = 406.025e6;
  burst.channel = std::make_shared<const calibration::Channel>(calibration::Channel{"<script>"});
  waterfalls.mark(burst);
  waterfalls.add("<script>.h5", "<script>", examples::noon_plus(0), waterfall_of(8.0));
  const std::string page = report_page(
      {.interrupted = true, .inputs = {{{.name = "<script>", .warnings = {"{body}"}}}}}, tally, waterfalls);
  for (const char* part :
       {"class=\"burst\" cx=\"256.0\" cy=\"192.0\"", "href=\"data:image/png;base64,iVBORw0KGgo",
        "class=\"land\" d=\"M", "class=\"track\" d=\"M", "aria-label=\"Doppler curve\"",
        "aria-label=\"Residuals\"", "class=\"outlier\"", "class=\"ellipse A\" d=\"M", "Natural Earth",
        "was interrupted", "&#60;script&#62;: {body}"}) {
    EXPECT_GT(occurrences(page, part), 0U) << part;
  }
  for (const char* part : {"<script", "://", "src=", "url(", "\"nan", "\"-nan", "\"inf"}) {
    EXPECT_EQ(occurrences(page, part), 0U) << part;
  }
}

TEST(Report, WaterfallsAreBounded) {
  Waterfalls waterfalls;
  const beacon::Burst burst = examples::plb_burst();
  for (std::size_t count = 0; count < 3 * Waterfalls::max_rings; ++count) {
    waterfalls.mark(burst);
  }
  for (std::size_t count = 0; count < Waterfalls::max_pictures + 2; ++count) {
    waterfalls.add("pass.h5", "leo", burst.time, waterfall_of(1.0));
  }
  const std::string html = waterfalls.html();
  EXPECT_EQ(occurrences(html, "<circle"), 1500U);
  EXPECT_EQ(occurrences(html, "6000 decoded bursts, one in 4 ringed"), 1U);
  EXPECT_EQ(occurrences(html, "<image"), Waterfalls::max_pictures);
  EXPECT_EQ(occurrences(html, "Not shown: 2 more channels"), 1U);
}

TEST(Report, Base64AgreesWithRfc4648) {
  const std::array<std::uint8_t, 6> bytes{'f', 'o', 'o', 'b', 'a', 'r'};
  EXPECT_EQ(base64(std::span(bytes).first(4)), "Zm9vYg==");
  EXPECT_EQ(base64(std::span(bytes).first(5)), "Zm9vYmE=");
  EXPECT_EQ(base64(bytes), "Zm9vYmFy");
}

bool drawn_as_land(MapPoint centre, double radius_km, MapPoint place) {
  const Projection projection({centre});
  const Offset offset = projection.offset(place);
  bool land = false;
  for (const std::vector<Offset>& outline : land_near(projection, radius_km, 1.0)) {
    Ring ring;
    for (const Offset& point : outline) {
      ring.push_back({point.north_km, point.east_km});
    }
    land ^= surrounds(ring, {offset.north_km, offset.east_km});
  }
  return land;
}

TEST(ReportMap, TellsLandFromSeaAnywhere) {
  EXPECT_TRUE(drawn_as_land({-15, -48}, 300, {-16, -47}));     // No coast in view.
  EXPECT_FALSE(drawn_as_land({-20, -15}, 300, {-20, -15}));    // The South Atlantic.
  EXPECT_TRUE(drawn_as_land({-17, -179}, 900, {-17.8, 178}));  // Fiji, across the 180th meridian.
  EXPECT_TRUE(drawn_as_land({-90, 0}, 4000, {-80, 90}));
  EXPECT_FALSE(drawn_as_land({-90, 0}, 4000, {-60, 90}));
  // Africa holds the antipode of Hawaii, and Kamchatka is on the same coastline.
  EXPECT_FALSE(drawn_as_land({20, -157}, 7000, {30, -150}));
  EXPECT_TRUE(drawn_as_land({20, -157}, 7000, {56, 159}));
}

}  // namespace
}  // namespace sarlut::output
