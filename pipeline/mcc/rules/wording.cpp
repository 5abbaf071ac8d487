#include "pipeline/mcc/rules/wording.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "calibration/base/text.hpp"
#include "calibration/orbits/satellites/satellites.hpp"
#include "pipeline/mcc/model/forms.hpp"
#include "pipeline/sit/text.hpp"

namespace sarlut::mcc {
namespace {

/// A text from outside, which must not pass for the end of a SIT 185.
std::string quoted_text(std::string_view text) {
  std::string line = sit::teleprinter_line(text);
  for (const std::string_view ending : {"END OF MESSAGE", "FIM DA MENSAGEM"}) {
    for (std::size_t at = line.find(ending); at != std::string::npos; at = line.find(ending, at)) {
      line[at + 3] = '-';
    }
  }
  return line;
}

std::string spaced(std::string name) {
  std::ranges::replace(name, '_', ' ');
  return name;
}

/// `08 JAN 09 0354 UTC`, with the seconds dropped.
std::string time_text(UtcTime time) {
  constexpr std::string_view months = "JANFEBMARAPRMAYJUNJULAUGSEPOCTNOVDEC";
  const std::string iso = format_utc(time);
  return fmt::format("{} {} {} {}{} UTC", iso.substr(8, 2),
                     months.substr(3 * std::stoul(iso.substr(5, 2)) - 3, 3), iso.substr(2, 2),
                     iso.substr(11, 2), iso.substr(14, 2));
}

std::string angle_text(double degrees, bool with_seconds, std::string_view hemispheres) {
  const char side = hemispheres[degrees < 0.0 ? 1 : 0];
  if (with_seconds) {
    const long seconds = std::lround(std::abs(degrees) * 3600.0);
    return fmt::format("{:02} {:02} {:02} {}", seconds / 3600, seconds / 60 % 60, seconds % 60, side);
  }
  const long minutes = std::lround(std::abs(degrees) * 60.0);
  return fmt::format("{:02} {:02} {}", minutes / 60, minutes % 60, side);
}

/// Builds a text in one of the two languages.
class Lines {
 public:
  explicit Lines(Language language) : language_(language) {}

  [[nodiscard]] bool english() const { return language_ == Language::english; }
  [[nodiscard]] Language language() const { return language_; }
  [[nodiscard]] const char* pick(const char* in_english, const char* in_portuguese) const {
    return english() ? in_english : in_portuguese;
  }

  void add(const char* in_english, const char* in_portuguese, const auto&... values) {
    text += fmt::vformat(pick(in_english, in_portuguese), fmt::make_format_args(values...));
    text += '\n';
  }

  [[nodiscard]] std::string position(const Fix& fix) const {
    const bool with_seconds = !english() || fix.kind == FixKind::encoded;
    return angle_text(fix.lat_deg, with_seconds, "NS") + " " + angle_text(fix.lon_deg, with_seconds, "EW");
  }

  /// Ends a paragraph that began at `start` with NIL, if nothing has been added to it.
  void nil_if_empty(std::size_t start) {
    if (text.size() == start) {
      text.insert(start - 1, " NIL");
    }
  }

  std::string text;

 private:
  Language language_;
};

class AlertWriter : Lines {
 public:
  AlertWriter(const AlertText& source, const Destination& destination, const Facts& facts)
      : Lines(destination.language),
        source_(source),
        alert_(source.alert),
        detection_(source.detection),
        facts_(facts) {}

  std::string write(const std::string& addressee) {
    heading(addressee);
    identity();
    positions();
    beacon_details();
    operational_information();
    remarks();
    add("END OF MESSAGE", "FIM DA MENSAGEM");
    return std::move(text);
  }

 private:
  [[nodiscard]] const beacon::Value& value(std::string_view name) const {
    return beacon::value_of(detection_.fields, name);
  }
  [[nodiscard]] bool has(std::string_view name) const { return !beacon::is_none(value(name)); }
  [[nodiscard]] bool is_set(std::string_view name) const { return value(name) == beacon::Value(true); }
  [[nodiscard]] std::string word(std::string_view name) const {
    return quoted_text(spaced(beacon::to_text(value(name))));
  }

  [[nodiscard]] const char* title() const {
    if (!alert_.valid) {
      return pick("INVALID", "INVALIDA");
    }
    if (source_.country_notification) {
      return pick("NOTIFICATION OF COUNTRY OF BEACON REGISTRATION", "NOTIFICACAO DO PAIS DE REGISTRO");
    }
    if (alert_.resolved) {
      return source_.verdict.update ? pick("POSITION RESOLVED UPDATE", "ATUALIZACAO DE POSICAO")
                                    : pick("POSITION RESOLVED", "SOLUCAO DE POSICAO");
    }
    return alert_.status == Status::conflict ? pick("POSITION CONFLICT", "CONFLITO DE POSICAO")
                                             : pick("INITIAL", "PRIMEIRA DETECCAO");
  }

  void heading(const std::string& addressee) {
    const char* kind =
        alert_.ship_security ? pick("SHIP SECURITY", "PROTECAO DE NAVIO ") : pick("DISTRESS", "");
    add("1. {0} COSPAS-SARSAT {1} ALERT", "1. MENSAGEM DE ALERTA C/S {0}{1} {2}", kind, title(), addressee);
    add("2. MSG NO: 00000 {} REF: {}", "2. MENSAGEM NUMERO: 00000 {} ID: {}", facts_.settings.name,
        alert_.hex_id);
    add("3. DETECTED AT: {} BY {}", "3. HORA DA DETECCAO: {} POR {}", time_text(detection_.time),
        detection_.is_meo() ? "MEOSAR" : satellite_text(detection_.satellite));
    add("4. DETECTION FREQUENCY: {}", "4. FREQUENCIA DA DETECCAO: {}",
        detection_.frequency_hz ? fmt::format("{:.4f} MHZ", *detection_.frequency_hz / 1e6) : "NIL");
  }

  [[nodiscard]] std::string identifiers() const {
    const std::string& protocol = detection_.identity.protocol;
    std::string line;
    const auto append = [&](std::string_view name, const char* label, const std::string& shown) {
      if (has(name)) {
        line += fmt::format("{}{}: {}", line.empty() ? " - " : " ", label, shown);
      }
    };
    int serial_digits = protocol == "national_location" ? 6 : 5;
    serial_digits = protocol == "serial_user" && !has("aircraft_operator") ? 7 : serial_digits;
    const std::string mmsi = word("mmsi");
    const bool whole_mmsi = detection_.identity.generation == 2 || mmsi.size() < 6;
    append("mmsi", whole_mmsi ? "MMSI" : "MMSI LAST 6 DIGITS",
           whole_mmsi ? mmsi : mmsi.substr(mmsi.size() - 6));
    append("call_sign", pick("RADIO CALL SIGN", "INDICATIVO"), word("call_sign"));
    append("aircraft_registration", pick("AIRCRAFT REGISTRATION", "REGISTRO DA AERONAVE"),
           word("aircraft_registration"));
    append("aircraft_address", pick("AIRCRAFT 24 BIT ADDRESS", "ENDERECO DE 24 BITS"),
           word("aircraft_address"));
    append("aircraft_operator", pick("AIRCRAFT OPERATOR", "OPERADOR"), word("aircraft_operator"));
    append("serial_number", pick("SERIAL NO", "NUMERO SERIAL"),
           fmt::format("{:0>{}}", word("serial_number"), serial_digits));
    return line;
  }

  [[nodiscard]] std::string emergency() const {
    std::string line = has("emergency") ? word("emergency") : "";
    for (const char* name : {"fire", "medical_help", "disabled"}) {
      if (is_set(name)) {
        line += (line.empty() ? "" : ", ") + spaced(name);
      }
    }
    return line.empty() ? "NIL" : line;
  }

  void identity() {
    std::string_view country = beacon::country_name(alert_.country_code).value_or("UNKNOWN");
    country = country.substr(0, country.find(" ("));
    add("5. COUNTRY OF BEACON REGISTRATION: {}", "5. PAIS: {}",
        alert_.valid ? fmt::format("{:03}/ {}", alert_.country_code, country) : "NIL");
    add("6. USER CLASS:{}", "6. CLASSE:{}",
        alert_.valid ? fmt::format("\n{}\n{}{}", spaced(detection_.identity.protocol),
                                   alert_.ship_security ? "SHIP SECURITY" : alert_.beacon_type, identifiers())
                     : " NIL");
    add("7. EMERGENCY CODE: {}", "7. CODIGO DE EMERGENCIA: {}", emergency());
  }

  /// Once the position is resolved, the mirror image on the other side of the pass is left out.
  [[nodiscard]] const Fix* shown(FixKind kind) const {
    const auto& all = source_.positions;
    const auto fix = std::ranges::find(all, kind, &Fix::kind);
    if (fix == all.end()) {
      return nullptr;
    }
    const bool has_both = all.size() >= 2 && all[1].kind == FixKind::doppler_b;
    if (alert_.resolved && has_both && (kind == FixKind::doppler_a || kind == FixKind::doppler_b)) {
      const double km = distance_km(all[0], *alert_.resolved);
      const double other_km = distance_km(all[1], *alert_.resolved);
      if (std::min(km, other_km) <= facts_.settings.match_km &&
          (kind == FixKind::doppler_a) != (km <= other_km)) {
        return nullptr;
      }
    }
    return &*fix;
  }

  [[nodiscard]] std::string next_pass(const Fix& fix) const {
    if (const auto pass = facts_.next_pass ? facts_.next_pass(fix, detection_) : std::nullopt) {
      return time_text(pass->time) + " " + pass->lut;
    }
    return fix.next_pass && *fix.next_pass > detection_.time ? time_text(*fix.next_pass) : "NIL";
  }

  void positions() {
    std::vector<std::pair<const char*, const Fix*>> rows{
        {"RESOLVED", alert_.resolved ? &*alert_.resolved : nullptr},
        {"DOPPLER A", shown(FixKind::doppler_a)},
        {"DOPPLER B", shown(FixKind::doppler_b)},
        {"DOA", shown(FixKind::doa)},
        {"ENCODED", shown(FixKind::encoded)}};
    if (rows[3].second == nullptr) {
      rows.erase(rows.begin() + 3);
    }
    add("8. POSITIONS:", "8. COORDENADAS:");
    for (const auto& [label, fix] : rows) {
      const bool resolved = label == rows.front().first;
      std::string line = fix != nullptr ? position(*fix) : "NIL";
      if (fix != nullptr && fix->probability_percent > 0 && !alert_.resolved) {
        line += fmt::format(" {} {}{}", pick("PROBABILITY", "PROBABILIDADE"), fix->probability_percent,
                            pick(" PERCENT", ""));
      }
      add("{} - {}", "{} - {}", resolved ? pick("RESOLVED", "RESOLVIDA") : label, line);
    }
    if (rows.back().second != nullptr) {
      add("UPDATE TIME WITHIN 4 HOURS OF DETECTION TIME", "ATUALIZACAO DENTRO DAS 4 HORAS DA DETECCAO");
    }
    const char* device = word("position_source") == "INTERNAL"
                             ? pick("INTERNAL DEVICE", "EQUIPAMENTO INTERNO")
                             : pick("EXTERNAL DEVICE", "EQUIPAMENTO EXTERNO");
    add("9. ENCODED POSITION PROVIDED BY: {}", "9. POSICAO CODIFICADA PROVIDA POR: {}",
        has("position_source") ? device : "NIL");
    add("10. NEXT PASS TIMES:", "10. PROXIMA PASSAGEM:");
    for (const auto& [label, fix] : rows) {
      const bool wanted = fix != nullptr && (!alert_.resolved || fix == &*alert_.resolved);
      add("{} - {}", "{} - {}", label, wanted ? next_pass(*fix) : "NIL");
    }
  }

  [[nodiscard]] const char* homing() const {
    const std::string device = beacon::to_text(value("homing_device"));
    if (device == "121.5_mhz" || is_set("homing")) {
      return "121.5 MHZ";
    }
    if (has("homing")) {
      return "OTHER (NOT 121.5 MHZ) OR NIL";
    }
    if (device == "sart") {
      return "9 GHZ SART";
    }
    return device == "other" ? "OTHER" : "NIL";
  }

  [[nodiscard]] std::string activation() const {
    if (is_set("automatic_activation")) {
      return pick("AUTOMATIC OR MANUAL", "AUTOMATICO");
    }
    if (alert_.ship_security || has("automatic_activation")) {
      return "MANUAL";
    }
    return has("activation") ? word("activation") : "NIL";
  }

  void beacon_details() {
    add("11. HEX ID: {} HOMING SIGNAL: {}", "11. HEX ID: {} HOMING SIGNAL: {}", alert_.hex_id, homing());
    add("12. ACTIVATION TYPE: {}", "12. TIPO DE ATIVACAO: {}", activation());
    const char* number = has("specific_beacon") ? "specific_beacon" : "beacon_number";
    add("13. BEACON NUMBER ON AIRCRAFT OR VESSEL NO: {}", "13. NUMERO DA AERONAVE OU EMBARCACAO: {}",
        has(number) ? word(number) : "NIL");
    add("14. OTHER ENCODED INFORMATION:", "14. OUTRAS INFORMACOES CODIFICADAS:");
    const std::size_t start = text.size();
    if (const auto tac = static_cast<int>(beacon::to_number(value("tac")).value_or(0)); tac != 0) {
      add("CSTA CERTIFICATE NO: {:04}", "NUMERO CERTIFICADO CSTA: {:04}", tac);
      if (const auto model = facts_.settings.models.find(tac); model != facts_.settings.models.end()) {
        add("BEACON MODEL - {}", "MODELO DO BEACON - {}", model->second);
      }
    }
    if (const auto& place = detection_.identity.position) {
      const double minutes = place->resolution_deg * 60.0 * (place->coarse ? 2.0 : 0.5);
      add("ENCODED POSITION UNCERTAINTY: PLUS-MINUS {:.2g} {} OF\nLATITUDE AND LONGITUDE",
          "INCERTEZA POSICAO CODIFICADA: MAIS-MENOS {:.2g} {} DA\nLATITUDE E LONGITUDE",
          minutes < 1.0 ? minutes * 60.0 : minutes,
          minutes < 1.0 ? pick("SECONDS", "SEGUNDOS") : pick("MINUTES", "MINUTOS"));
    }
    nil_if_empty(start);
  }

  void registry_information() {
    if (facts_.registration) {
      const FieldMap& fields = facts_.registration->fields;
      add("REGISTERED OWNER: {:.100}", "PROPRIETARIO: {:.100}", quoted_text(fields.at("owner")));
      if (const auto phone = fields.find("phone"); phone != fields.end()) {
        add("TELEPHONE: {:.50}", "TELEFONE: {:.50}", quoted_text(phone->second));
      }
    } else if (facts_.settings.is_own_country(alert_.country_code) ||
               facts_.settings.foreign_registry.empty()) {
      add("NO REGISTRY DATA ON FILE", "SEM DADOS DE REGISTRO");
    } else {
      add("BEACON REGISTRATION AT {}", "REGISTRO DO BEACON EM {}", facts_.settings.foreign_registry);
    }
  }

  void operational_information() {
    add("15. OPERATIONAL INFORMATION:", "15. INFORMACAO OPERACIONAL:");
    if (alert_.valid) {
      registry_information();
    } else {
      add("THE BEACON MESSAGE HAS ERRORS. DO NOT RELY ON DECODED DATA",
          "MENSAGEM DO BEACON COM ERROS. NAO CONFIE NOS DADOS DECODIFICADOS");
    }
    if (detection_.poor_geometry) {
      add("THE POSITION MAY BE UNRELIABLE: POOR SATELLITE GEOMETRY",
          "POSICAO DUVIDOSA: GEOMETRIA DESFAVORAVEL DO SATELITE");
    }
    if (const Lut* lut = facts_.settings.lut(detection_.source)) {
      add("LUT ID: {:04} {}", "LUT ID: {:04} {}", lut->code, lut->name);
    }
    if (alert_.detections > 1 || !english()) {
      add("NUMBER OF DETECTIONS: {}\nSIGNAL ACTIVE FOR (HRS): {:.1f}",
          "NR DE DETECCOES: {}\nSINAL ATIVO HA (HRS): {:.1f}", alert_.detections,
          seconds_between(alert_.first_heard, alert_.last_heard) / 3600.0);
    }
    if (alert_.resolved && !facts_.geography.regions_at(*alert_.resolved).empty()) {
      if (const std::string place = facts_.geography.in_words(*alert_.resolved, language()); !place.empty()) {
        add("PLACE: {}", "LOCAL: {}", place);
      }
    }
  }

  void remarks() {
    add("16. REMARKS:", "16. OBSERVACOES:");
    const std::size_t start = text.size();
    if (alert_.ship_security) {
      add("THIS IS A SHIP SECURITY ALERT.\nPROCESS THIS ALERT ACCORDING TO RELEVANT SECURITY REQUIREMENTS",
          "ESTE E UM ALERTA DE PROTECAO DE NAVIO.\nTRATE-O CONFORME OS REQUISITOS DE SEGURANCA APLICAVEIS");
    }
    const Remark remark = source_.verdict.remark;
    if (remark == Remark::distance) {
      add("POSITION IS {:.1f} KILOMETRES FROM THE PREVIOUS SOLUTION",
          "POSICAO ESTA {:.1f} KILOMETROS DA SOLUCAO ANTERIOR", source_.verdict.distance_km);
    } else if (remark == Remark::unresolved) {
      add("BOTH POSITIONS MATCH AN EARLIER PASS. AMBIGUITY NOT RESOLVED",
          "AMBAS AS POSICOES REPETEM OUTRA PASSAGEM. AMBIGUIDADE MANTIDA");
    } else if (remark == Remark::refined) {
      add("THIS REFINES THE EARLIER ENCODED POSITION", "REFINA A POSICAO CODIFICADA ANTERIOR");
    } else if (remark == Remark::heard_again) {
      add("THE BEACON IS HEARD AGAIN", "O BEACON VOLTOU A SER DETECTADO");
    } else if (remark == Remark::after_test) {
      add("HEARD OUTSIDE ITS SCHEDULED TEST. TREAT THIS AS A REAL ALERT",
          "DETECTADO FORA DO TESTE PROGRAMADO. TRATE COMO ALERTA REAL");
    } else if (remark == Remark::after_outcome) {
      add("THIS IS A NEW ALERT. AN EARLIER INQUIRY INTO THIS BEACON IS CLOSED",
          "ESTE E UM NOVO ALERTA. A INVESTIGACAO ANTERIOR FOI ENCERRADA");
    }
    if (detection_.lacks_a_side()) {
      add("THE OTHER DOPPLER POSITION WAS UNREADABLE. THE BEACON MAY BE THERE",
          "A OUTRA POSICAO DOPPLER VEIO ILEGIVEL. O BEACON PODE ESTAR NELA");
    }
    if (facts_.test && alert_.test) {
      add("A TEST OF THIS BEACON IS SCHEDULED AT {:.100}\nCONTACT: {:.100}",
          "HA TESTE PROGRAMADO DESTE BEACON EM {:.100}\nCONTATO: {:.100}", quoted_text(facts_.test->place),
          quoted_text(facts_.test->contact));
    }
    nil_if_empty(start);
  }

  const AlertText& source_;
  const Alert& alert_;
  const Detection& detection_;
  const Facts& facts_;
};

}  // namespace

std::string satellite_text(int satellite) {
  if (satellite > 0 && satellite < 100) {
    return fmt::format("SARSAT S{:02}", satellite);
  }
  if (satellite > 100 && satellite < 200) {
    return fmt::format("COSPAS C{:02}", satellite - 100);
  }
  for (const calibration::Satellite& known : calibration::known_satellites()) {
    if (known.sarsat_id == satellite) {
      return to_upper(known.names.front());
    }
  }
  if (satellite > 200 && satellite <= 220) {
    return fmt::format("GOES {}", satellite - 200);
  }
  return satellite == 0 ? "NIL" : fmt::format("SATELLITE {:03}", satellite);
}

std::string minute_text(UtcTime time) { return format_utc(time).substr(0, 16).replace(10, 1, " ") + " UTC"; }

sit::Narrative sit_185(const AlertText& text, const Destination& destination, const std::string& region,
                       const Facts& facts) {
  return {.header = {.sit = sit::rcc_alert},
          .text = AlertWriter(text, destination, facts)
                      .write(destination.name + (region.empty() ? "" : "/SRR-" + region))};
}

void set_number_in_text(sit::Narrative& message) {
  if (const std::size_t paragraph = message.text.find("\n2. M");
      message.header.sit == sit::rcc_alert && paragraph != std::string::npos) {
    message.text.replace(message.text.find(": ", paragraph) + 2, 5,
                         fmt::format("{:05}", message.header.number));
  }
}

sit::Narrative sit_915(NoticeText notice, const Alert& alert, Language language) {
  constexpr std::array<std::array<const char*, 2>, 5> texts{
      {{"NO REGISTRY DATA IS ON FILE FOR THIS UNLOCATED BEACON",
        "NAO HA DADOS DE REGISTRO DESTE BEACON NAO LOCALIZADO"},
       {"THE BEACON IS LOCATED OUTSIDE YOUR REGION. END YOUR INQUIRY",
        "BEACON LOCALIZADO FORA DE SUA REGIAO. ENCERRE A INVESTIGACAO"},
       {"END OF SIGNAL: NOT HEARD IN THREE SUITABLE SATELLITE PASSES",
        "FIM DO SINAL: SEM DETECCAO EM TRES PASSAGENS IDEAIS"},
       {"THE BEACON HAS SENT A CANCELLATION MESSAGE", "O BEACON ENVIOU MENSAGEM DE CANCELAMENTO"},
       {"THE REGISTRATION OF THIS BEACON HAS BEEN CANCELLED", "O REGISTRO DESTE BEACON FOI CANCELADO"}}};
  Lines lines(language);
  lines.add("HEX ID: {}", "HEX ID: {}", alert.hex_id);
  const auto& [in_english, in_portuguese] = texts.at(static_cast<std::size_t>(notice));
  lines.add(in_english, in_portuguese);
  lines.add("LAST DETECTED AT: {}", "ULTIMA DETECCAO: {}", time_text(alert.last_heard));
  return {.text = lines.text};
}

sit::Narrative registry_message(const Registration& registration, const Destination& destination) {
  Lines lines(destination.language);
  lines.add("HEX ID: {}\nREGISTRY DATA OF {}", "HEX ID: {}\nDADOS DE REGISTRO DE {}", registration.hex_id,
            time_text(registration.time));
  for (const InputField& field : registration_fields()) {
    if (const auto found = registration.fields.find(field.name); found != registration.fields.end()) {
      // A hyphen keeps a further line from passing for another field.
      std::string value;
      for (const std::string_view line : split(found->second, '\n')) {
        value += line.empty() ? "" : (value.empty() ? "" : "\n- ") + quoted_text(line);
      }
      lines.add("{0}: {2}", "{1}: {2}", field.labels[0], field.labels[1], value);
    }
  }
  if (destination.role == Role::mcc) {
    return {.header = {.sit = sit::registry_data},
            .hex_id = registration.hex_id.substr(0, 15),
            .text = lines.text};
  }
  return {.text = lines.text};
}

sit::Narrative interference_message(const Interference& interference, Language language, const Facts& facts) {
  Lines lines(language);
  lines.add("406 MHZ INTERFERENCE: A CONTINUOUS SIGNAL WITH NO BEACON MESSAGE",
            "INTERFERENCIA EM 406 MHZ: SINAL CONTINUO SEM MENSAGEM DE BEACON");
  lines.add("DETECTED AT: {}", "HORA DA DETECCAO: {}", time_text(interference.time));
  lines.add(
      "FREQUENCY: {}", "FREQUENCIA: {}",
      interference.frequency_hz > 0.0 ? fmt::format("{:.4f} MHZ", interference.frequency_hz / 1e6) : "NIL");
  for (const Fix& place : interference.positions) {
    const bool ours = !facts.geography.regions_at(place).empty();
    lines.add("POSSIBLE POSITION: {} {}", "POSICAO POSSIVEL: {} {}", lines.position(place),
              ours ? facts.geography.in_words(place, language) : "");
  }
  lines.add("END OF MESSAGE", "FIM DA MENSAGEM");
  return {.header = {.sit = sit::rcc_alert}, .text = lines.text};
}

std::string decoded_text(std::string_view hex) {
  const beacon::Decoded decoded = beacon::decode_typed(hex);
  if (!decoded.valid()) {
    return "THE MESSAGE HAS TOO MANY ERRORS TO BE DECODED\n";
  }
  std::string text = fmt::format("HEX ID: {}\nCOUNTRY: {}\n", decoded.identity.hex_id,
                                 beacon::country_name(decoded.identity.country_code).value_or("UNKNOWN"));
  for (const auto& [name, value] : decoded.reading.fields) {
    if (!beacon::is_none(value)) {
      text += spaced(name + ": " + beacon::to_text(value)) + '\n';
    }
  }
  return text;
}

}  // namespace sarlut::mcc
