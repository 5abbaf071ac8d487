#include <gtest/gtest.h>

#include <nlohmann/json.hpp>
#include <random>
#include <set>

#include "pipeline/beacon/message/decoded.hpp"
#include "pipeline/beacon/message/encode.hpp"

namespace sarlut::beacon {
namespace {

/// Makes messages by walking a layout at random, so that every branch is met and most fields are regular.
class RandomMessages {
 public:
  explicit RandomMessages(int generation)
      : generation_(generation),
        tree_(generation == 1 ? layout::first_generation() : layout::second_generation()) {}

  Frame regular() {
    Frame frame(generation_);
    fill(tree_, frame.bits);
    frame.set_parity();
    return frame;
  }

  Frame arbitrary() {
    Frame frame(generation_);
    std::generate(frame.bits.begin(), frame.bits.end(), [this] { return random_() & 1; });
    return frame;
  }

  [[nodiscard]] static std::set<std::string> branches_below(const layout::Layout& nodes) {
    std::set<std::string> names;
    for (const layout::Node& node : nodes) {
      for (const layout::Branch& branch : node.branches ? *node.branches : std::vector<layout::Branch>()) {
        names.insert(name_of(branch));
        names.merge(branches_below(branch.layout));
      }
    }
    return names;
  }

  [[nodiscard]] static std::string name_of(const layout::Branch& branch) {
    std::string name = to_string(branch.bits) +
                       (branch.patterns.empty() ? "" : "=" + std::to_string(branch.patterns[0].code));
    for (const auto& tag : branch.tags) {
      name += " " + to_text(tag.second);
    }
    return name;
  }

  [[nodiscard]] const layout::Layout& tree() const { return tree_; }

 private:
  /// A random code, made regular if one of a few tries can be.
  std::uint64_t code_for(const layout::Field& field, const Bits& frame) {
    if (field.name.empty()) {
      return field.write({}, frame).value_or(0);
    }
    for (int attempt = 0;; ++attempt) {
      std::uint64_t code =
          random_() % 8 == 0 && attempt == 0 ? field.bits.mask() : random_() & field.bits.mask();
      if (field.name == "mmsi" && field.bits.width() == 36) {
        code = field.write(std::to_string(100'000 + random_() % 900'000), frame).value_or(0);
      }
      if (attempt == 200 || !field.read(code, frame).problem) {
        return code;
      }
    }
  }

  void fill(const layout::Layout& nodes, Bits& frame) {
    for (const layout::Node& node : nodes) {
      if (node.field) {
        write_bits(frame, node.field->bits, code_for(*node.field, frame));
        continue;
      }
      const layout::Branch& branch = (*node.branches)[random_() % node.branches->size()];
      for (const layout::Pattern& pattern : branch.patterns) {
        write_bits(frame, pattern.bits, pattern.code);
      }
      fill(branch.layout, frame);
      if (branch.accepts && !branch.accepts(read_bits(frame, branch.bits))) {
        write_bits(frame, branch.bits, 0);
      }
    }
  }

  int generation_;
  const layout::Layout& tree_;
  std::mt19937_64 random_{406};
};

/// Several pairs of coarse position and offset give one position, and encoding picks the nearest.
Fields without_position_parts(Fields fields) {
  fields.erase("coarse_position");
  fields.erase("position_offset");
  return fields;
}

/// Nor does text keep the side on which it was padded.
bool has_one_coding(const Fields& fields) {
  return !fields.contains("position_offset") && !fields.contains("call_sign") &&
         !fields.contains("aircraft_registration");
}

class RoundTrip : public testing::TestWithParam<int> {};

TEST_P(RoundTrip, FieldsAloneGiveTheMessageBackInEveryBranchOfTheLayout) {
  RandomMessages messages(GetParam());
  std::set<std::string> unseen = RandomMessages::branches_below(messages.tree());
  for (int trial = 0; trial < 4000; ++trial) {
    const Decoded decoded = read_message(messages.regular().message());
    const auto& problems = decoded.identity.problems;
    const bool irregular = std::any_of(problems.begin(), problems.end(), [](const Problem& problem) {
      return problem.kind != ProblemKind::country && problem.kind != ProblemKind::protocol;
    });
    if (irregular || !decoded.complete() ||
        value_of(decoded.reading.fields, "specific_beacon") == Value("")) {
      continue;
    }
    SCOPED_TRACE(decoded.frame.message());
    const Decoded again = read_message(encode_frame(decoded.reading.fields).message());
    ASSERT_TRUE(without_position_parts(again.reading.fields) ==
                without_position_parts(decoded.reading.fields))
        << again.frame.message();
    if (has_one_coding(decoded.reading.fields)) {
      ASSERT_EQ(again.frame.message(), decoded.frame.message());
    }
    for (const layout::Branch* branch : decoded.reading.branches) {
      unseen.erase(RandomMessages::name_of(*branch));
    }
  }
  EXPECT_EQ(unseen, std::set<std::string>());
}

TEST_P(RoundTrip, AnyBitsAreDescribedAndComeBackThroughJson) {
  RandomMessages messages(GetParam());
  for (int trial = 0; trial < 500; ++trial) {
    Frame frame = messages.arbitrary();
    ASSERT_EQ(identify(frame.message()).hex_id, describe(frame.message())["hex_id"].get<std::string>());
    frame.set_parity();
    const auto objects = parse_fields(describe(frame.message()).dump());
    ASSERT_EQ(encode_frame(objects.at(0)).message(), frame.message());
  }
}

TEST_P(RoundTrip, AnIdentityAloneSaysWhatItsMessageSays) {
  RandomMessages messages(GetParam());
  for (int trial = 0; trial < 1000; ++trial) {
    const Decoded whole = read_message(messages.regular().message());
    if (whole.identity.protocol == "spare_user") {
      continue;  // Its code marks second-generation identities.
    }
    const Decoded alone = read_identity(whole.identity.hex_id);
    ASSERT_EQ(alone.identity.hex_id, whole.identity.hex_id);
    ASSERT_EQ(alone.identity.position, std::nullopt);
    for (const auto& field : without_position_parts(alone.reading.fields)) {
      ASSERT_TRUE(field.second == value_of(whole.reading.fields, field.first))
          << field.first << " " << whole.frame.message();
    }
  }
}

TEST_P(RoundTrip, EveryBitOfAMessageBelongsToAFieldOrABranch) {
  RandomMessages messages(GetParam());
  for (int trial = 0; trial < 1000; ++trial) {
    const Decoded decoded = read_message(messages.regular().message());
    Frame covered(GetParam());
    for (const layout::Row& row : decoded.reading.rows) {
      if (row.field != nullptr) {
        ASSERT_EQ(read_bits(covered.bits, row.bits), 0U) << row.name << " overlaps another field";
        write_bits(covered.bits, row.bits, row.bits.mask());
      }
    }
    for (const layout::Branch* branch : decoded.reading.branches) {
      write_bits(covered.bits, branch->bits, branch->bits.mask());
      for (const layout::Pattern& pattern : branch->patterns) {
        write_bits(covered.bits, pattern.bits, pattern.bits.mask());
      }
    }
    const int first_generation_bits = 61 + (decoded.frame.is_long() ? 26 : 6);
    if (decoded.complete()) {
      ASSERT_EQ(std::count(covered.bits.begin(), covered.bits.end(), 1),
                GetParam() == 1 ? first_generation_bits : 202)
          << decoded.frame.message();
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Generations, RoundTrip, testing::Values(1, 2));

TEST(PositionRoundTrip, EndsWithinHalfAStepInEveryProtocol) {
  const std::vector<std::pair<const char*, double>> steps_deg{
      {"serial_user", 4.0 / 60},    {"standard_location", 4.0 / 3600}, {"national_location", 4.0 / 3600},
      {"rls_location", 4.0 / 3600}, {"elt_dt_location", 4.0 / 3600},   {"second_generation", 1.0 / 32'768}};
  std::vector<EncodedPosition> places{{90, 180},     {-90, -180},          {-0.01, -0.01},
                                      {0.01, -0.05}, {89.9999, -179.9999}, {12.99999, 0}};
  std::mt19937 random(7);
  std::uniform_real_distribution<double> unit(-1, 1);
  std::generate_n(std::back_inserter(places), 100, [&] {
    return EncodedPosition{90 * unit(random), 180 * unit(random)};
  });
  for (const auto& step : steps_deg) {
    const std::string protocol = step.first;
    Fields fields{{"protocol", protocol},
                  {"country_code", 710.0},
                  {"serial_number", 5.0},
                  {"position_source", "internal"}};
    fields["beacon_type"] = protocol == "elt_dt_location" ? "ELT(DT)" : "PLB";
    fields["tac"] =
        protocol == "national_location" ? Value() : Value(protocol == "rls_location" ? 3108.0 : 108.0);
    fields.erase(protocol == "elt_dt_location" || protocol == "second_generation" ? "position_source" : "");
    for (const EncodedPosition& place : places) {
      fields["position"] = place;
      SCOPED_TRACE(protocol + " " + to_text(place));
      const EncodedPosition read =
          identify(encode_frame(fields).message()).position.value_or(EncodedPosition{999, 999});
      ASSERT_NEAR(read.lat_deg, place.lat_deg, step.second / 2);
      ASSERT_NEAR(read.lon_deg, place.lon_deg, step.second / 2);
      ASSERT_DOUBLE_EQ(read.resolution_deg, step.second);
    }
  }
}

}  // namespace
}  // namespace sarlut::beacon
