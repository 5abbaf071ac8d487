#include "pipeline/beacon/burst_id.hpp"

#include <bit>

namespace sarlut::beacon {

// FNV-1a (Fowler, Noll and Vo), which unlike std::hash is the same in every build.
std::uint64_t burst_id(const Burst& burst) {
  std::uint64_t hash = 0xcbf29ce484222325U;
  const auto add_byte = [&hash](std::uint64_t byte) { hash = (hash ^ (byte & 0xFFU)) * 0x100000001b3U; };
  const Site site = burst.channel->station.value_or(Site{});
  for (const auto word :
       {static_cast<std::uint64_t>(burst.time.time_since_epoch().count()),
        std::bit_cast<std::uint64_t>(site.lat_deg), std::bit_cast<std::uint64_t>(site.lon_deg)}) {
    for (unsigned shift = 0; shift < 64; shift += 8) {
      add_byte(word >> shift);
    }
  }
  for (const char letter : burst.hex_id + ' ' + burst.channel->name) {
    add_byte(static_cast<unsigned char>(letter));
  }
  return hash;
}

}  // namespace sarlut::beacon
