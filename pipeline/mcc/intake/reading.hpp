#pragma once

#include "pipeline/sit/reader.hpp"

namespace sarlut::mcc {

/// All that a text gives of identities and positions, however damaged. It is sit::salvage_message, and then
/// each sound beacon message that lies elsewhere in the text, as an alert without a position.
[[nodiscard]] sit::Salvage read_for_rescue(std::string_view text, UtcTime now);

}  // namespace sarlut::mcc
