#include <cstdio>
#include <sarlut/sarlut.hpp>

// Reads cf32 samples of 100 kS/s from standard input, and explains each burst.
int main() {
  sarlut::receive(
      {.sample_rate_hz = 100e3},
      [](auto room) { return std::fread(room.data(), sizeof room[0], room.size(), stdin); },
      [](const sarlut::Burst& burst) { std::puts(sarlut::decode(burst.message).c_str()); });
}
