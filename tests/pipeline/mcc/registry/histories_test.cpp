// No import or edit drops data that it did not name.
#include <random>

#include "calibration/base/csv.hpp"
#include "tests/pipeline/mcc/support/fixture.hpp"

namespace sarlut::mcc::sample {
namespace {

/// Random edits and imports, beside a plain model of what each should leave on file.
class RegistryHistory {
 public:
  RegistryHistory(Registry& registry, std::uint32_t seed, int turn) : registry_(registry), random_(seed) {
    for (int serial = 1; serial <= 3; ++serial) {
      beacons_.push_back(id_of(coded("ELT", 710, 3 * turn + serial)));
    }
  }

  void step() {
    const auto before = on_file();
    auto wanted = before;
    const bool accepted = chance(2) ? import_rows(wanted) : edit_one(wanted);
    ASSERT_EQ(on_file(), accepted ? wanted : before);
    changes += on_file() == before ? 0 : 1;
  }

  int changes = 0;

 private:
  using Entries = std::map<std::string, FieldMap>;

  bool chance(unsigned one_in) { return random_() % one_in == 0; }
  template <class Choices>
  auto pick(const Choices& choices) {
    return choices.at(random_() % choices.size());
  }

  Entries on_file() const {
    Entries entries;
    for (const std::string& beacon : beacons_) {
      if (const auto entry = registry_.find(beacon)) {
        entries[beacon] = entry->fields;
      }
    }
    return entries;
  }

  std::vector<std::string> some_names() {
    std::vector<std::string> names;
    for (const char* name :
         {"owner", "phone", "emergency_contacts", "address", "vehicle_name", "colour", "remarks"}) {
      if (!chance(3)) {
        names.emplace_back(name);
      }
    }
    std::ranges::shuffle(names, random_);
    return names;
  }

  std::string some_value(const std::string& name) {
    if (chance(8)) {
      return "";
    }
    if (name == "emergency_contacts" && chance(2)) {
      return "Rui, 555\n\"Eva\"; 556";
    }
    return pick(std::array{"Sousa 1", "Souza 1", "Sá, Zé 2", "+55 61", "=2", "007", "a;b\"3"});
  }

  /// The rule, stated apart from the registry's code.
  static void model(Entries& entries, const std::string& beacon, const std::string& action,
                    const FieldMap& given) {
    if (action == "cancel") {
      entries.erase(beacon);
      return;
    }
    FieldMap& fields = entries[beacon];
    if (action == "owner") {
      for (const char* name : {"owner", "phone", "emergency_contacts", "address"}) {
        fields.erase(name);
      }
    }
    for (const auto& [name, value] : given) {
      fields[name] = value;
    }
    std::erase_if(fields, [](const auto& each) { return each.second.empty(); });
  }

  bool edit_one(Entries& wanted) {
    const std::string beacon = pick(beacons_);
    const std::string action = pick(std::array{"new", "new", "change", "change", "owner", "cancel"});
    FieldMap given;
    for (const std::string& name : some_names()) {
      given[name] = some_value(name);
    }
    model(wanted, beacon, action, given);
    try {
      action == "cancel" ? registry_.cancel(beacon, "sold", "a")
                         : registry_.enter(parse_name<RegistryAction>(action), beacon, given, "a");
      return true;
    } catch (const std::invalid_argument&) {
      return false;
    }
  }

  bool import_rows(Entries& wanted) {
    const Entries before = wanted;
    const std::vector<std::string> names = some_names();
    std::string csv = "hex_id,action,reason";
    for (const std::string& name : names) {
      csv += ',' + name;
    }
    for (const std::string& beacon : beacons_) {
      if (chance(2)) {
        continue;
      }
      const std::string action = chance(4) ? pick(std::array{"new", "owner", "cancel"}) : "";
      if (action.empty() && !before.contains(beacon) && !registry_.history(beacon).empty()) {
        csv += "\n" + beacon + ",,";
        EXPECT_FALSE(registry_.import_csv(csv, "a").errors.empty()) << "a cancelled beacon came back";
        return false;
      }
      csv.append("\n").append(beacon).append(",").append(action).append(",sold");
      FieldMap given;
      for (const std::string& name : names) {
        if (chance(12)) {
          break;  // The row stops short.
        }
        csv += ',' + csv_lines(given[name] = some_value(name));
      }
      model(wanted, beacon, action, given);
    }
    const ImportResult preview = registry_.preview_csv(csv);
    EXPECT_EQ(on_file(), before);
    const bool accepted = registry_.import_csv(csv, "a", preview.digest).errors.empty();
    EXPECT_EQ(as_previewed(before, preview), on_file()) << csv;
    return accepted;
  }

  static Entries as_previewed(Entries entries, const ImportResult& preview) {
    for (const RowChange& change : preview.changes) {
      FieldMap given;
      for (const FieldChange& each : change.fields) {
        EXPECT_EQ(field(entries[change.hex_id], each.name), each.before);
        given[each.name] = each.after;
      }
      model(entries, change.hex_id, change.action == RegistryAction::cancel ? "cancel" : "change", given);
    }
    return entries;
  }

  Registry& registry_;
  std::mt19937 random_;
  std::vector<std::string> beacons_;
};

/// SARLUT_HISTORIES asks for a longer run.
TEST(RegistryHistories, NoImportOrEditDropsDataThatItDidNotName) {
  const char* asked = std::getenv("SARLUT_HISTORIES");
  const std::int64_t histories = parse_integer(asked != nullptr ? asked : "").value_or(40);
  constexpr int histories_per_database = 20;
  constexpr int steps = 12;
  int changes = 0;
  for (std::int64_t first = 0; first < histories; first += histories_per_database) {
    const test::ScratchFolder folder;
    Service service(folder / "mcc.db", brazil());
    for (auto seed = static_cast<std::uint32_t>(first); seed < first + histories_per_database; ++seed) {
      RegistryHistory history(service.registry, seed, static_cast<int>(seed - first));
      for (int step = 0; step < steps; ++step) {
        ASSERT_NO_FATAL_FAILURE(history.step()) << "seed " << seed << ", step " << step;
      }
      changes += history.changes;
    }
    const ImportResult again = service.registry.preview_csv(service.registry.export_csv());
    ASSERT_TRUE(again.changes.empty() && again.errors.empty()) << "the export after seed " << first;
    ASSERT_EQ(again.unchanged, service.registry.search("", 0, 0).total);
  }
  EXPECT_GT(changes, 2 * histories);
}

}  // namespace
}  // namespace sarlut::mcc::sample
