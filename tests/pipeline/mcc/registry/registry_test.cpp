#include "tests/pipeline/mcc/support/fixture.hpp"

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
  EXPECT_EQ(service().registry.find(hex_id)->fields.size(), 2U);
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

}  // namespace
}  // namespace sarlut::mcc::sample
