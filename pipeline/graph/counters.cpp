#include "pipeline/graph/receiver.hpp"

namespace sarlut::graph {

Counters& Counters::operator+=(const Counters& other) {
  samples += other.samples;
  gaps += other.gaps;
  lost_samples += other.lost_samples;
  unusable_values += other.unusable_values;
  candidates += other.candidates;
  skipped_candidates += other.skipped_candidates;
  undecoded_bursts += other.undecoded_bursts;
  second_look_bursts += other.second_look_bursts;
  return *this;
}

StageSeconds& StageSeconds::operator+=(const StageSeconds& other) {
  read += other.read;
  downconvert += other.downconvert;
  detect += other.detect;
  first_generation += other.first_generation;
  second_generation += other.second_generation;
  deliver += other.deliver;
  return *this;
}

}  // namespace sarlut::graph
