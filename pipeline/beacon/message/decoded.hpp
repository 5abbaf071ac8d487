#pragma once

#include <nlohmann/json_fwd.hpp>

#include "calibration/base/names.hpp"
#include "pipeline/beacon/layout/reading.hpp"
#include "pipeline/beacon/message/frame.hpp"

namespace sarlut::beacon {

/// What a BCH code says of its field.
enum class Parity {
  absent,  ///< The field was not sent, or not given.
  sound,
  corrected,
  /// Corrected at the limit of the code, where noise passes for a codeword too often to trust one burst.
  unconfirmed,
  lost,  ///< A ground station could not recover it, and sent filler in its place.
  failed,
};
constexpr auto names_of(Parity /*kind*/) {
  return std::array{"absent", "sound", "corrected", "unconfirmed", "lost", "failed"};
}

struct FieldCheck {
  Parity parity = Parity::absent;
  std::vector<int> corrected_bits;

  [[nodiscard]] bool trusted() const { return parity == Parity::sound || parity == Parity::corrected; }
  [[nodiscard]] bool readable() const { return trusted() || parity == Parity::unconfirmed; }
};

/// A message or an identity, with all that is known of it.
struct Decoded {
  Frame frame;
  bool identity_only = false;
  std::optional<bool> self_test;  ///< Only where the sync or the mode bit was given.
  FieldCheck first_check;         ///< BCH-1, or the one code of the second generation.
  FieldCheck second_check;
  layout::Reading reading;
  Identity identity;

  /// The identity can be believed, as far as there is parity to tell (C/S T.012 2.3).
  [[nodiscard]] bool valid() const;
  /// The message is valid, and its second protected field, if it has one, can be believed too.
  [[nodiscard]] bool complete() const;
  /// The minute of the hour at which a beacon with the return link service listens for a reply.
  [[nodiscard]] std::optional<int> rls_listening_minute() const;
  /// The name of an orbitography beacon, where its data spells one.
  [[nodiscard]] std::optional<std::string> orbitography_name() const;
};

/// A message as in Burst. Nothing is corrected: a second field with errors is left unread.
[[nodiscard]] Decoded read_message(std::string_view message);

/// Any form that docs/messages.md lists, as people type it, with errors corrected. Text that is none of them
/// throws std::invalid_argument.
[[nodiscard]] Decoded decode_typed(std::string_view text);

/// `describe`, with what the corrections and the sync add to it.
[[nodiscard]] nlohmann::ordered_json to_json(const Decoded& decoded);

/// Fills in the reading and the identity from the bits of the frame that `known` has ones for.
void interpret(Decoded& decoded, const Bits& known);

/// From 15 or 23 digits. Throws std::invalid_argument if 23 are not a second-generation identity.
[[nodiscard]] Decoded read_identity(std::string_view hex_id);

}  // namespace sarlut::beacon
