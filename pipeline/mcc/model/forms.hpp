#pragma once

#include <array>

#include "pipeline/mcc/model/fields.hpp"

namespace sarlut::mcc {

/// The fields of a beacon's registration (G2, G5).
inline constexpr auto registration_fields = std::to_array<FormField>({
    {"owner", "Owner", "Proprietário"},
    {"operator", "Operator", "Operador"},
    {"phone", "Telephone", "Telefone"},
    {"work_phone", "Work telephone", "Telefone comercial"},
    {"email", "E-mail", "E-mail"},
    {"address", "Address", "Endereço"},
    {"emergency_contacts", "Emergency contacts", "Contatos de emergência"},
    {"home_base", "Home base", "Base de origem"},
    {"home_centre", "Home centre", "Centro responsável"},
    {"beacon_type", "Beacon type", "Tipo de baliza", "ELT,ELT(DT),EPIRB,PLB,SSAS"},
    {"elt_kind", "Kind of ELT", "Tipo de ELT", "AF,AP,AD,S"},
    {"country_code", "Country code", "Código do país"},
    {"tac", "Type approval", "Certificado"},
    {"serial_number", "Serial number", "Número de série"},
    {"beacon_model", "Beacon model", "Modelo da baliza"},
    {"other_beacons", "Other beacons", "Outras balizas"},
    {"vehicle_name", "Vehicle name", "Nome do veículo"},
    {"vehicle_type", "Vehicle type", "Tipo de veículo"},
    {"aircraft_registration", "Aircraft registration", "Matrícula"},
    {"aircraft_address", "24-bit address", "Endereço de 24 bits"},
    {"mmsi", "MMSI", "MMSI"},
    {"call_sign", "Call sign", "Indicativo"},
    {"colour", "Colour", "Cor"},
    {"persons", "Persons on board", "Pessoas a bordo"},
    {"communications", "Radio and navigation", "Rádio e navegação"},
    {"emergency_equipment", "Emergency equipment", "Equipamento de emergência"},
    {"use", "Use", "Uso"},
    {"replaces", "Replaces", "Substitui"},
    {"remarks", "Remarks", "Observações"},
});

/// The fields of the SAR event report, lettered as in ICA 64-2 (2018), annex A (M7).
inline constexpr auto event_report_fields = std::to_array<FormField>({
    {"region", "Region", "Região"},
    {"number", "Number/year", "Número/ano"},
    {"date", "a) Date", "a) Data"},
    {"time", "b) Time of the first alert (UTC)", "b) Hora do primeiro alerta (UTC)"},
    {"latitude", "c) Latitude", "c) Latitude"},
    {"longitude", "d) Longitude", "d) Longitude"},
    {"place", "e) Place", "e) Local"},
    {"incident_type", "f) Type of incident", "f) Tipo de incidente", "maritime,aviation,land"},
    {"beacon_type", "g) Beacon type", "g) Tipo de baliza"},
    {"hex_id", "h) Hex ID", "h) Hex ID"},
    {"frequency", "i) Frequency", "i) Frequência"},
    {"registered", "j) Valid registration available", "j) Registro válido disponível", "yes,no"},
    {"country_code", "k) Country code", "k) Código do país"},
    {"vehicle_type", "l) Vehicle type", "l) Tipo de veículo"},
    {"vehicle_name", "m) Vehicle name", "m) Nome do veículo"},
    {"flag", "n) Flag", "n) Bandeira"},
    {"call_sign", "o) Call sign", "o) Indicativo"},
    {"mcc", "p) Reporting MCC", "p) MCC relator"},
    {"meosar_first_alert", "q) MEOSAR gave the first alert", "q) MEOSAR deu o primeiro alerta", "yes,no"},
    {"meosar_first_location", "r) MEOSAR gave the first location", "r) MEOSAR deu a primeira posição",
     "yes,no"},
    {"persons_involved", "s) Persons involved", "s) Pessoas envolvidas"},
    {"persons_rescued", "t) Persons rescued, alive or dead", "t) Pessoas resgatadas, com ou sem vida"},
    {"role", "u) Role of Cospas-Sarsat", "u) Papel do Cospas-Sarsat",
     "only alert,first alert,supporting data,data not used"},
    {"narrative", "v) Narrative", "v) Narrativa"},
    {"case_number", "Case number", "Número do caso"},
    {"sent_by", "Sent for review (name, date)", "Enviado para revisão (nome, data)"},
    {"reviewed_by", "Reviewed (name, date)", "Revisado (nome, data)"},
    {"passed_on_by", "Sent to the MCC (name, date)", "Enviado ao MCC (nome, data)"},
    {"entered_by", "Entered by the MCC (name, date)", "Inserido pelo MCC (nome, data)"},
});

/// Why an alert was false (M5).
inline constexpr std::array<std::string_view, 6> false_alert_causes{"MU", "MF", "II", "CC", "AV", "DE"};
inline constexpr std::string_view causes_in_words =
    "False alerts: MU mishandling, MF malfunction, II wrong installation, CC unusual weather, AV deliberate, "
    "DE cause unknown.";

}  // namespace sarlut::mcc
