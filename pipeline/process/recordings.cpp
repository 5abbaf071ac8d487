#include "pipeline/process/recordings.hpp"

#include <future>

#include "pipeline/diagnosis/recording_survey.hpp"

namespace sarlut::process {

bool process_recording(Run& run, const std::filesystem::path& path, const Receive& receive_bursts) {
  return process_recording(run, path, run.settings().input.overrides, receive_bursts);
}

bool process_recording(Run& run, const std::filesystem::path& path,
                       const drivers::RecordingOverrides& overrides, const Receive& receive_bursts) {
  return run.read_input(path.string(), [&](drivers::RecordingInfo& described) {
    const auto recording = drivers::open_recording(path, overrides);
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
    settings.after_delivery = [&run] { run.write_held_results(); };
    std::optional<diagnosis::SurveyedStream> stream;
    std::future<diagnosis::SurveyedFile> file;
    if (diagnosis::is_stream(recording->info())) {
      stream.emplace(*recording, settings);
    } else {
      file = std::async(graph::threads_in_use(settings) > 1 ? std::launch::async : std::launch::deferred,
                        [&] { return diagnosis::SurveyedFile(path, overrides, settings); });
    }
    std::set<std::string> heard;
    const auto sink = [&](const Event& event) {
      handle(event, [&](const beacon::Burst& burst) {
        if (burst.kind == beacon::BurstKind::message || burst.kind == beacon::BurstKind::sarp_record) {
          heard.insert(burst.channel->name);
        }
      });
      run.add(event);
    };
    receive::Report report;
    run.hold_results_during([&] { report = receive_bursts(stream ? *stream : *recording, settings, sink); });
    tell_new_warnings();
    run.add(report);
    if (stream) {
      run.add(stream->diagnoses(heard));
    } else if (settings.stop == nullptr || !*settings.stop) {
      run.add(file.get().diagnoses(heard));
    }
  });
}

}  // namespace sarlut::process
