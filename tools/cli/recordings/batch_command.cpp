#include "tools/cli/recordings/batch_command.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <thread>

#include "calibration/base/escape.hpp"
#include "drivers/system/folder.hpp"
#include "pipeline/config/input_options.hpp"
#include "pipeline/config/process_options.hpp"
#include "pipeline/config/quantities.hpp"
#include "pipeline/graph/receiver.hpp"
#include "pipeline/output/report/waterfalls.hpp"
#include "pipeline/process/batch/workers.hpp"
#include "pipeline/process/recordings.hpp"
#include "tools/cli/recordings/mcc_handover.hpp"
#include "tools/cli/recordings/run_display.hpp"
#include "tools/cli/terminal/configurable_options.hpp"
#include "tools/cli/terminal/progress_bar.hpp"
#include "tools/cli/terminal/stop_signal.hpp"

namespace sarlut::cli {
namespace {

/// One recording keeps about this many threads busy.
constexpr int threads_for_one_part = 8;

struct BatchRequest {
  std::vector<std::filesystem::path> inputs;
  process::Settings settings;
  MccHandover mcc;
  double part_s = 7200.0;
  std::map<std::string, std::string> given;  ///< The options on which the bursts may depend.
};

/// Whether an option can change what is received. The others act only on the bursts.
bool steers_reception(const OptionSpec& option) {
  process::Settings unused;
  std::vector<OptionSpec> steering = config::receiver_options(unused.receiver);
  std::ranges::copy(config::input_options(unused.input), std::back_inserter(steering));
  return option.name == "--satellites" ||
         (std::ranges::count(steering, option.name, &OptionSpec::name) > 0 && option.name != "--threads" &&
          option.name != "--numa-node" && option.name != "--station-id");
}

/// Notes each option's values in `request.given`, and for a file its stamp.
std::vector<OptionSpec> batch_options(BatchRequest& request) {
  std::vector<OptionSpec> options = config::process_options(request.settings);
  request.mcc.add_options(options);
  options = config::noting_values(std::move(options), request.settings);
  for (OptionSpec& option : options) {
    if (option.name == "--out") {
      option.help = "Folder for the results, and for the finished parts that a rerun builds on";
    } else if (steers_reception(option)) {
      option.read = [&request, plain = option](const std::string& text) {
        plain.read(text);
        request.given[plain.name] += plain.value_name == "FILE" ? batch::stamp_of(text) : text + "\n";
      };
    }
  }
  options.push_back({"--part", "SECONDS",
                     "Split longer recordings into parts of at most this length; 7200 by default",
                     [&request](const std::string& text) {
                       request.part_s = config::parse_integer_within(text, 10, 1'000'000'000);
                     }});
  return options;
}

batch::Method method_of(const process::Run& run) {
  batch::Method method{run.settings().input.overrides, run.settings().receiver};
  method.receiver.orbits = run.orbits();
  return method;
}

batch::Campaign campaign_of(const BatchRequest& request, const process::Run& run) {
  batch::Campaign campaign{drivers::list_recordings(request.inputs),
                           method_of(run),
                           request.part_s,
                           2 * output::Waterfalls::max_pictures,
                           request.settings.out.value() / "parts",
                           SARLUT_VERSION};
  for (const std::filesystem::path& path : campaign.recordings) {
    if (std::error_code ignored; path == "-" || std::filesystem::is_other(path, ignored)) {
      throw UsageError(
          fmt::format("{} is a pipe or a device, which batch cannot share out; use process", path.string()));
    }
  }
  for (const auto& [name, values] : request.given) {
    (name == "--orbits" || name == "--station" ? campaign.geometry : campaign.settings) +=
        fmt::format(" {} {}", name, values);
  }
  drivers::make_folder(campaign.store);
  return campaign;
}

/// The threads that get parts done while rank 0 merges. They end with the object.
class Workforce {
 public:
  Workforce(batch::Coordinator& coordinator, batch::Method method, batch::Cluster* cluster)
      : coordinator_(coordinator) {
    const int threads = graph::threads_in_use(method.receiver);
    const int workers = cluster != nullptr ? 1 : (threads + threads_for_one_part - 1) / threads_for_one_part;
    for (int worker = 0; worker < workers; ++worker) {
      method.receiver.threads = (threads + worker) / workers;
      start([&coordinator, method] { batch::work_here(coordinator, method); });
    }
    if (cluster != nullptr) {
      start([this, cluster] { batch::serve_ranks(coordinator_, *cluster, abandon_); });
    }
  }
  Workforce(const Workforce&) = delete;
  Workforce& operator=(const Workforce&) = delete;
  ~Workforce() {
    abandon_ = true;
    dismiss();
  }

  /// Waits for the other ranks too.
  void dismiss() {
    coordinator_.close();
    threads_.clear();
  }

 private:
  void start(const std::function<void()>& work) {
    threads_.emplace_back([this, work] {
      try {
        work();
      } catch (const std::exception& error) {
        coordinator_.close(error.what());
      }
    });
  }

  batch::Coordinator& coordinator_;
  std::atomic<bool> abandon_ = false;
  std::vector<std::jthread> threads_;
};

int lead_batch(BatchRequest& request, batch::Cluster* cluster) {
  request.settings.receiver.stop = &stop_on_signal();
  ProgressBar bar;
  request.mcc.configure(request.settings.out);
  process::Run run(request.settings, [&](const Event& event) {
    print_trouble(event, bar);
    request.mcc.add(event);
  });
  const batch::Campaign campaign = campaign_of(request, run);
  batch::Coordinator coordinator(campaign);
  Workforce workforce(coordinator, campaign.method, cluster);

  std::size_t done = 0;
  const auto replay = [&](drivers::Recording& recording, const receive::Settings& settings,
                          const EventSink& sink) {
    return coordinator.replay(done, recording.info(), [&](const Event& event) {
      sink(event);
      settings.after_delivery();
    });
  };
  const std::size_t count = campaign.recordings.size();
  while (done < count && process::process_recording(run, campaign.recordings[done], replay) &&
         !coordinator.failure()) {
    if (++done < count && bar.due()) {
      bar.draw(1.0 * done / count, fmt::format("{} of {} recordings", done, count));
    }
  }
  bool succeeded = run.finish();
  bar.clear();
  succeeded = request.mcc.finish() && succeeded;
  print_beacons(run);
  if (done < count) {
    log_error(
        fmt::format("stopped after {} of {} recordings; the same command goes on from there", done, count));
    return exit_failure;
  }
  workforce.dismiss();
  const batch::Tally tally = coordinator.tally();
  fmt::print(stderr, "{} received, {} of them again with a longer lead-in; {} kept from an earlier run.\n",
             counted(static_cast<std::int64_t>(tally.received), "part"), tally.repeated, tally.reused);
  if (cluster != nullptr) {
    cluster->leave();
  }
  return succeeded ? exit_success : exit_failure;
}

int run_batch(BatchRequest& request) {
  if (!request.settings.out) {
    throw UsageError("batch needs --out");
  }
  batch::Cluster* cluster = batch::join_cluster();
  receive::Settings& receiver = request.settings.receiver;
  if (cluster != nullptr && receiver.threads == 0) {
    const int share = static_cast<int>(std::thread::hardware_concurrency()) / cluster->ranks_on_host();
    const int allowed = graph::threads_in_use(receiver);
    if (cluster->rank() == 0 && 2 * allowed < share) {
      log_warning(fmt::format("each rank is bound to {} of its {} processors; give mpirun --bind-to none",
                              allowed, share));
    }
    receiver.threads = std::clamp(share, 1, allowed);
  }
  if (cluster == nullptr || cluster->rank() == 0) {
    return lead_batch(request, cluster);
  }
  // Rank 0 tells of any fault in the orbit files.
  const process::Run silent(request.settings, sink_of());
  batch::work_for_rank_0(*cluster, method_of(silent));
  cluster->leave();
  return exit_success;
}

}  // namespace

void add_batch_command(CommandLine& command_line) {
  const auto request = std::make_shared<BatchRequest>();
  Command command =
      command_line.add("batch", "Process an archive, on many hosts under mpirun or else on this one");
  command.arguments("INPUT", "Recordings or folders of them, under the same names on every host",
                    [request](const std::string& path) { request->inputs.emplace_back(path); });
  const auto read_config = add_configurable_options(command, batch_options(*request));
  command.action([request, read_config] {
    read_config();
    return run_batch(*request);
  });
}

}  // namespace sarlut::cli
