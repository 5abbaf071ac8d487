#include "pipeline/process/recordings.hpp"

namespace sarlut::process {

bool process_recording(Run& run, const std::filesystem::path& path, const Receive& receive_bursts) {
  return run.read_input(path.string(), [&](drivers::RecordingInfo& described) {
    const auto recording = drivers::open_recording(path, run.settings().input.overrides);
    described = recording->info();
    described.warnings.clear();
    run.start_results();

    std::size_t warnings_told = 0;
    const auto tell_new_warnings = [&] {
      for (const auto& warnings = recording->info().warnings; warnings_told < warnings.size();
           ++warnings_told) {
        run.add(Warning{warnings[warnings_told]});
      }
    };
    tell_new_warnings();
    run.adopt(recording->info());

    receive::Settings settings = run.settings().receiver;
    settings.orbits = run.orbits();
    const receive::Report report =
        receive_bursts(*recording, settings, [&run](const Event& event) { run.add(event); });
    tell_new_warnings();
    run.add(report);
  });
}

}  // namespace sarlut::process
