#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

namespace sarlut::drivers::hdf5 {

inline constexpr int lzf_filter_id = 32000;

/// Expands Marc Lehmann's LZF format, and returns the length. Empty if the input is damaged or does not fit.
[[nodiscard]] std::optional<std::size_t> expand_lzf(std::span<const std::uint8_t> in,
                                                    std::span<std::uint8_t> out);

/// Lets HDF5 read what h5py writes with `compression="lzf"`, a filter that h5py keeps to itself.
void register_lzf_filter();

}  // namespace sarlut::drivers::hdf5
