#include "pipeline/mcc/model/forms.hpp"

#include <fmt/format.h>

#include "calibration/base/text.hpp"

namespace sarlut::mcc {
namespace {

InputField labelled(InputField field, const char* english, const char* portuguese) {
  field.labels = {english, portuguese};
  return field;
}

}  // namespace

const InputFields& registration_fields() {
  static const InputFields fields{
      labelled({"owner"}, "Owner", "Proprietário"),
      labelled({"operator"}, "Operator", "Operador"),
      labelled({"phone"}, "Telephone", "Telefone"),
      labelled({"work_phone"}, "Work telephone", "Telefone comercial"),
      labelled({"email"}, "E-mail", "E-mail"),
      labelled({"address"}, "Address", "Endereço"),
      labelled({"emergency_contacts", FieldKind::long_text}, "Emergency contacts", "Contatos de emergência"),
      labelled({"home_base"}, "Home base", "Base de origem"),
      labelled({"home_centre"}, "Home centre", "Centro responsável"),
      labelled(choice_field("beacon_type", {"ELT", "ELT(DT)", "EPIRB", "PLB", "SSAS"}), "Beacon type",
               "Tipo de baliza"),
      labelled(choice_field("elt_kind", {"AF", "AP", "AD", "S"}), "Kind of ELT", "Tipo de ELT"),
      labelled({"coding_waiver"}, "Why it is coded otherwise", "Motivo de outra codificação"),
      labelled({"country_code"}, "Country code", "Código do país"),
      labelled({"tac"}, "Type approval", "Certificado"),
      labelled({"serial_number"}, "Serial number", "Número de série"),
      labelled({"beacon_model"}, "Beacon model", "Modelo da baliza"),
      labelled({"other_beacons"}, "Other beacons", "Outras balizas"),
      labelled({"vehicle_name"}, "Vehicle name", "Nome do veículo"),
      labelled({"vehicle_type"}, "Vehicle type", "Tipo de veículo"),
      labelled({"aircraft_registration"}, "Aircraft registration", "Matrícula"),
      labelled({"aircraft_address"}, "24-bit address", "Endereço de 24 bits"),
      labelled({"mmsi"}, "MMSI", "MMSI"),
      labelled({"call_sign"}, "Call sign", "Indicativo"),
      labelled({"colour"}, "Colour", "Cor"),
      labelled({"persons"}, "Persons on board", "Pessoas a bordo"),
      labelled({"communications"}, "Radio and navigation", "Rádio e navegação"),
      labelled({"emergency_equipment"}, "Emergency equipment", "Equipamento de emergência"),
      labelled({"use"}, "Use", "Uso"),
      labelled({"replaces"}, "Replaces", "Substitui"),
      labelled({"remarks", FieldKind::long_text}, "Remarks", "Observações")};
  return fields;
}

const InputFields& event_report_fields() {
  static const InputFields fields{
      labelled({"region"}, "Region", "Região"),
      labelled({"number"}, "Number/year", "Número/ano"),
      labelled({"date"}, "a) Date", "a) Data"),
      labelled({"time"}, "b) Time of the first alert (UTC)", "b) Hora do primeiro alerta (UTC)"),
      labelled({"latitude"}, "c) Latitude", "c) Latitude"),
      labelled({"longitude"}, "d) Longitude", "d) Longitude"),
      labelled({"place"}, "e) Place", "e) Local"),
      labelled(choice_field("incident_type", {"maritime", "aviation", "land"}), "f) Type of incident",
               "f) Tipo de incidente"),
      labelled({"beacon_type"}, "g) Beacon type", "g) Tipo de baliza"),
      labelled({"hex_id"}, "h) Hex ID", "h) Hex ID"),
      labelled({"frequency"}, "i) Frequency", "i) Frequência"),
      labelled(choice_field("registered", {"yes", "no"}), "j) Valid registration available",
               "j) Registro válido disponível"),
      labelled({"country_code"}, "k) Country code", "k) Código do país"),
      labelled({"vehicle_type"}, "l) Vehicle type", "l) Tipo de veículo"),
      labelled({"vehicle_name"}, "m) Vehicle name", "m) Nome do veículo"),
      labelled({"flag"}, "n) Flag", "n) Bandeira"),
      labelled({"call_sign"}, "o) Call sign", "o) Indicativo"),
      labelled({"mcc"}, "p) Reporting MCC", "p) MCC relator"),
      labelled(choice_field("meosar_first_alert", {"yes", "no"}), "q) MEOSAR gave the first alert",
               "q) MEOSAR deu o primeiro alerta"),
      labelled(choice_field("meosar_first_location", {"yes", "no"}), "r) MEOSAR gave the first location",
               "r) MEOSAR deu a primeira posição"),
      labelled({"persons_involved"}, "s) Persons involved", "s) Pessoas envolvidas"),
      labelled({"persons_rescued"}, "t) Persons rescued, alive or dead",
               "t) Pessoas resgatadas, com ou sem vida"),
      labelled(choice_field("role", {"only alert", "first alert", "supporting data", "data not used"}),
               "u) Role of Cospas-Sarsat", "u) Papel do Cospas-Sarsat"),
      labelled({"narrative", FieldKind::long_text}, "v) Narrative", "v) Narrativa"),
      labelled({"case_number"}, "Case number", "Número do caso"),
      labelled({"sent_by"}, "Sent for review (name, date)", "Enviado para revisão (nome, data)"),
      labelled({"reviewed_by"}, "Reviewed (name, date)", "Revisado (nome, data)"),
      labelled({"passed_on_by"}, "Sent to the MCC (name, date)", "Enviado ao MCC (nome, data)"),
      labelled({"entered_by"}, "Entered by the MCC (name, date)", "Inserido pelo MCC (nome, data)")};
  return fields;
}

std::string_view cause_in_words(std::string_view cause) {
  if (std::ranges::count(false_alert_causes, cause) == 0) {
    return {};
  }
  const std::string_view rest = causes_in_words.substr(causes_in_words.find(cause));
  return rest.substr(0, rest.find_first_of(",."));
}

const InputField& form_field(const InputFields& form, std::string_view title, std::string_view name) {
  const auto known = std::ranges::find(form, name, &InputField::name);
  if (known == form.end()) {
    throw std::invalid_argument(fmt::format("{} has no field '{}'", title, excerpt(name)));
  }
  return *known;
}

}  // namespace sarlut::mcc
