#include <malloc.h>

#include "tools/cli/mcc/account_command.hpp"
#include "tools/cli/mcc/mcc_command.hpp"
#include "tools/cli/mcc/plan_command.hpp"
#include "tools/cli/messages/decode_command.hpp"
#include "tools/cli/messages/encode_command.hpp"
#include "tools/cli/recordings/batch_command.hpp"
#include "tools/cli/recordings/bench_command.hpp"
#include "tools/cli/recordings/check_beacon_command.hpp"
#include "tools/cli/recordings/compare_command.hpp"
#include "tools/cli/recordings/convert_command.hpp"
#include "tools/cli/recordings/inspect_command.hpp"
#include "tools/cli/recordings/interferers_command.hpp"
#include "tools/cli/recordings/locate_command.hpp"
#include "tools/cli/recordings/process_command.hpp"
#include "tools/cli/recordings/quality_command.hpp"
#include "tools/cli/recordings/simulate_command.hpp"
#include "tools/cli/station/devices_command.hpp"
#include "tools/cli/station/passes_command.hpp"
#include "tools/cli/station/run_command.hpp"
#include "tools/cli/terminal/command_line.hpp"

namespace {

/// Each burst's buffers would otherwise go back to the system, and be faulted in again for the next one.
void keep_freed_memory() {
#ifdef __GLIBC__
  // The most to which glibc would raise them by itself.
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
}

}  // namespace

int main(int argc, char** argv) {
  keep_freed_memory();
  sarlut::cli::CommandLine command_line;
  sarlut::cli::add_process_command(command_line);
  sarlut::cli::add_locate_command(command_line);
  sarlut::cli::add_check_beacon_command(command_line);
  sarlut::cli::add_batch_command(command_line);
  sarlut::cli::add_compare_command(command_line);
  sarlut::cli::add_quality_command(command_line);
  sarlut::cli::add_run_command(command_line);
  sarlut::cli::add_devices_command(command_line);
  sarlut::cli::add_passes_command(command_line);
  sarlut::cli::add_decode_command(command_line);
  sarlut::cli::add_encode_command(command_line);
  sarlut::cli::add_simulate_command(command_line);
  sarlut::cli::add_inspect_command(command_line);
  sarlut::cli::add_convert_command(command_line);
  sarlut::cli::add_plan_command(command_line);
  sarlut::cli::add_account_command(command_line);
  sarlut::cli::add_interferers_command(command_line);
  sarlut::cli::add_mcc_command(command_line);
  sarlut::cli::add_bench_command(command_line);
  return command_line.run(argc, argv);
}
