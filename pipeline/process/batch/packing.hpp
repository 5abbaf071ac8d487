#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "pipeline/process/batch/part.hpp"

/// Parts and their results as CBOR, for other ranks and for a later run of the same build.
namespace sarlut::batch {

[[nodiscard]] std::string pack(const Part& part);
[[nodiscard]] std::string pack(const PartResult& result);

// Empty for bytes that are damaged or of another version.
[[nodiscard]] std::optional<Part> unpack_part(std::string_view bytes);
[[nodiscard]] std::optional<PartResult> unpack_result(std::string_view bytes);

}  // namespace sarlut::batch
