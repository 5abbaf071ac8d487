#include "tests/pipeline/mcc/support/fixture.hpp"

#include <nlohmann/json.hpp>

namespace sarlut::mcc::sample {
namespace {

TEST_F(Mcc, G1_G4_TheRegistryKeepsEachChangeAndACancellationNeedsAReason) {
  service().registry.enter(RegistryAction::add, hex_id, {{"owner", "Ana"}, {"phone", "1"}, {"colour", "red"}},
                           "a");
  EXPECT_THAT([&] { service().registry.enter(RegistryAction::add, hex_id, owner, "a"); },
              refused("registered already"));
  service().registry.enter(RegistryAction::change, hex_id, {{"phone", "2"}}, "b");
  EXPECT_EQ(service().registry.find(hex_id)->fields,
            (FieldMap{{"owner", "Ana"}, {"phone", "2"}, {"colour", "red"}}));
  service().registry.enter(RegistryAction::owner, hex_id, {{"owner", "José"}, {"phone", "3"}}, "c");
  EXPECT_EQ(service().registry.find(hex_id)->fields,
            (FieldMap{{"owner", "José"}, {"phone", "3"}, {"colour", "red"}}));
  EXPECT_EQ(service().registry.search("jose", 0, 9).total, 1);
  EXPECT_THAT([&] { service().registry.cancel(hex_id, " ", "d"); }, refused("needs a reason"));
  service().registry.cancel(hex_id, "sold abroad", "d");
  EXPECT_FALSE(service().registry.find(hex_id));
  EXPECT_EQ(service().registry.history(hex_id).size(), 4U);
}

TEST_F(Mcc, G3_G5_AnEntryIsCheckedAgainstItsHexId) {
  const auto adding = [&](const std::string& id, FieldMap fields) {
    fields.insert(owner.begin(), owner.end());
    return [this, id, fields] { service().registry.enter(RegistryAction::add, id, fields, "a"); };
  };
  EXPECT_THAT(adding(hex_id, {{"beacon_type", "plb"}}), refused("the hex ID says ELT"));
  EXPECT_THAT(adding(hex_id, {{"serial_number", "2"}}), refused("the hex ID says 1"));
  EXPECT_THAT(adding("C00F429578002C1", {}), refused("country 512"));
  EXPECT_THAT(adding(hex_id.substr(0, 10) + "12345", {}), refused("holds a position"));
  adding(hex_id, {{"beacon_type", "elt"}, {"tac", "0108"}, {"serial_number", "00001.0"}})();
}

TEST_F(Mcc, G2_ImportReadsWhatSpreadsheetsSave) {
  const std::string plain = "hex_id,owner,phone,tac\n" + hex_id + ",\"Sá, \"\"Zé\"\"\",+55 1,108\n";
  EXPECT_EQ(service().registry.import_csv(plain, "a").added, 1U);
  EXPECT_EQ(service().registry.find(hex_id)->fields.at("owner"), "Sá, \"Zé\"");
  for (const std::string& saved :
       {"\xEF\xBB\xBFsep=;\r\nBalizas;;\r\n;;;\r\nHex ID;Proprietário;Telefone;TAC;;\r\n=\"" + hex_id +
            "\";\"Sá, \"\"Zé\"\"\";'+55 1;108,0;;\r\n;;;\r\n",
        "PHONE\tOwner\tHEX-ID\tNotes\r +55 1\tS\xE1, \"Z\xE9\"\t" + hex_id.substr(0, 5) + " " +
            hex_id.substr(5)}) {
    const ImportResult result = service().registry.import_csv(saved, "a");
    EXPECT_EQ(result.unchanged, 1U) << (result.errors.empty() ? saved : result.errors[0].cause);
  }
}

TEST_F(Mcc, AnImportOfBadRowsIsGivenUpEarly) {
  std::string table = "hex_id,owner,phone\n";
  for (int row = 0; row < 5000; ++row) {
    table += row % 2 == 0 ? "x,y,z\n" : "a,b,c,d\n";
  }
  const ImportResult result = service().registry.import_csv(table, "a");
  ASSERT_EQ(result.errors.size(), 101U);
  EXPECT_THAT(result.errors.back().cause, HasSubstr("the rest was not read"));
}

TEST_F(Mcc, G2_ImportIsAllOrNothingAndNamesEachRow) {
  const std::string other = id_of(coded("ELT", 710, 2));
  const ImportResult result = service().registry.import_csv(
      "hex_id,owner,phone\n" + hex_id + ",\"A\nB\",1\n5.8E+14,B,2\n" + other + ",,3\n" + hex_id + ",D,4\n" +
          other + ",E, F,5\n" + other + ",\"G,6\n",
      "a");
  std::vector<std::string> errors;
  errors.reserve(result.errors.size());
  for (const RowError& error : result.errors) {
    errors.push_back(std::to_string(error.line) + " " + error.cause);
  }
  EXPECT_THAT(errors, ElementsAre(HasSubstr("3 hex ID: a spreadsheet has turned it"),
                                  "4 the owner is missing", HasSubstr("is also in row 2"),
                                  HasSubstr("6 it has 4 cells"), "7 a quotation mark is never closed"));
  EXPECT_EQ(service().registry.search("", 0, 9).total, 0);
}

TEST_F(Mcc, G4_ANewOwnerEndsTheFormerOnesContacts) {
  service().registry.enter(RegistryAction::add, hex_id,
                           {{"owner", "Ana"}, {"phone", "1"}, {"emergency_contacts", "Rui 2"}}, "a");
  EXPECT_THAT(
      [&] {
        service().registry.enter(RegistryAction::owner, hex_id, {{"owner", "Eva"}}, "a");
      },
      refused("there is no phone"));
}

TEST_F(Mcc, G2_AnImportThatMendsAnOwnersNameKeepsTheRestAndItsPreviewSaysSo) {
  FieldMap fields{
      {"owner", "Sousa"}, {"phone", "1"}, {"emergency_contacts", "Rui 2\nEva 3"}, {"colour", "red"}};
  Registry& registry = service().registry;
  registry.enter(RegistryAction::add, hex_id, fields, "a");
  const std::string csv = "hex_id,owner,phone\n" + hex_id + ",Souza,1\n";
  const ImportResult preview = registry.preview_csv(csv);
  EXPECT_EQ(registry.find(hex_id)->fields, fields);
  ASSERT_EQ(preview.changes.size(), 1U);
  EXPECT_THAT(preview.changes[0].fields, ElementsAre(testing::FieldsAre("owner", "Sousa", "Souza")));
  EXPECT_THAT(preview.changes[0].kept_contacts, ElementsAre("emergency_contacts"));
  EXPECT_EQ(registry.import_csv(csv, "a", preview.digest).changed, 1U);
  fields["owner"] = "Souza";
  EXPECT_EQ(registry.find(hex_id)->fields, fields);
}

TEST_F(Mcc, G2_AnImportMakesOnlyTheChangesThatWerePreviewed) {
  Registry& registry = service().registry;
  registry.enter(RegistryAction::add, hex_id, owner, "a");
  const std::string csv = "hex_id,owner,phone\n" + hex_id + ",Anna,1\n";
  const std::string digest = registry.preview_csv(csv).digest;
  registry.enter(RegistryAction::change, hex_id, {{"phone", "2"}}, "b");
  EXPECT_THROW(registry.import_csv(csv, "a", digest), StalePreview);
  EXPECT_EQ(registry.find(hex_id)->fields.at("phone"), "2");
}

TEST_F(Mcc, G4_ACancelledBeaconIsFoundAndNoImportBringsItBackUnasked) {
  Registry& registry = service().registry;
  registry.enter(RegistryAction::add, hex_id, owner, "a");
  registry.cancel(hex_id, "scrapped", "a");
  EXPECT_EQ(registry.search("", 0, 9).total, 0);
  EXPECT_EQ(registry.search("ana", 0, 9).items.at(0).reason, "scrapped");
  EXPECT_THAT(registry.import_csv("hex_id,owner,phone\n" + hex_id + ",Ana,1", "a").errors.at(0).cause,
              HasSubstr("was cancelled (scrapped)"));
  EXPECT_EQ(registry.import_csv("hex_id,owner,phone,action\n" + hex_id + ",Ana,1,new", "a").added, 1U);
  EXPECT_EQ(registry.search(hex_id, 0, 9).total, 1);
}

TEST_F(Mcc, G2_CellsThatAnUnquotedCommaHasMovedAreRefused) {
  const auto cause = [&](const std::string& header, const std::string& row) {
    const ImportResult result = service().registry.preview_csv(header + '\n' + hex_id + row);
    return result.errors.empty() ? "" : result.errors[0].cause;
  };
  EXPECT_EQ(cause("hex_id,owner,phone,address", ",Souza, Maria,555 1234"),
            "phone: 'Maria' is not a telephone number");
  EXPECT_THAT(cause("hex_id,phone,owner,email", ",555,Souza, Maria"), HasSubstr("not an e-mail address"));
  const std::string header = "hex_id,owner,phone,address,remarks";
  EXPECT_THAT(cause(header, ",Ana,555,Rua A, 12,"), HasSubstr("needs quotation marks"));
  EXPECT_THAT(cause(header, ",Ana,555,Rua A,12,\n" + id_of(coded("ELT", 710, 2)) + ",Eva,556,Rua B,"),
              HasSubstr("needs quotation marks"));
  EXPECT_EQ(cause(header, ",Ana,555,Rua A,none,"), "");
  EXPECT_EQ(cause(header, ", Ana, 555, Rua A, none,"), "");
}

TEST_F(Mcc, G2_SearchFindsATailNumberOrAVesselHoweverItIsTyped) {
  Registry& registry = service().registry;
  const std::string aircraft = id_of(beacon::encode_message(nlohmann::ordered_json{
      {"protocol", "aviation_user"}, {"country_code", 710}, {"aircraft_registration", "PR-XYZ"}}));
  const std::string other = id_of(coded("EPIRB", 710, 2));
  registry.enter(RegistryAction::add, aircraft, owner, "a");
  registry.enter(RegistryAction::add, hex_id,
                 {{"owner", "Souza, Maria"}, {"phone", "1"}, {"vehicle_name", "São João"}}, "a");
  registry.enter(RegistryAction::add, other, {{"owner", "Ivan"}, {"phone", "1"}, {"vehicle_name", "Аврора"}},
                 "a");
  // Entries from before the hex ID's own words were searched.
  commit(service(), [](Transaction& to) {
    to.run("UPDATE mcc_registry SET search = hex_id");
    to.run("DELETE FROM mcc_state WHERE name = 'registry_search'");
  });
  opened.reset();
  for (const auto& [typed, wanted] : FieldMap{{"prxyz", aircraft},
                                              {"PR XYZ", aircraft},
                                              {"sao joao", hex_id},
                                              {"Maria Souza", hex_id},
                                              {"аврора", other}}) {
    EXPECT_THAT(service().registry.search(typed, 0, 9).items,
                ElementsAre(testing::Field(&Registration::hex_id, wanted)))
        << typed;
  }
}

TEST_F(Mcc, G2_AnExportRunsNoFormulaAndKeepsLeadingZeros) {
  service().registry.enter(RegistryAction::add, hex_id,
                           {{"owner", "=1+1"}, {"phone", "0612"}, {"remarks", "-a\n\"b\""}}, "a");
  EXPECT_THAT(service().registry.export_csv(),
              testing::AllOf(HasSubstr(",'=1+1,,'0612,"), HasSubstr(",\"'-a\n\"\"b\"\"\"\r\n")));
}

}  // namespace
}  // namespace sarlut::mcc::sample
