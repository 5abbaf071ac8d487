#include "tools/cli/account_command.hpp"
#include "tools/cli/batch_command.hpp"
#include "tools/cli/bench_command.hpp"
#include "tools/cli/command_line.hpp"
#include "tools/cli/convert_command.hpp"
#include "tools/cli/decode_command.hpp"
#include "tools/cli/devices_command.hpp"
#include "tools/cli/encode_command.hpp"
#include "tools/cli/inspect_command.hpp"
#include "tools/cli/interferers_command.hpp"
#include "tools/cli/locate_command.hpp"
#include "tools/cli/mcc_command.hpp"
#include "tools/cli/passes_command.hpp"
#include "tools/cli/plan_command.hpp"
#include "tools/cli/process_command.hpp"
#include "tools/cli/run_command.hpp"
#include "tools/cli/simulate_command.hpp"

int main(int argc, char** argv) {
  sarlut::cli::CommandLine command_line;
  sarlut::cli::add_process_command(command_line);
  sarlut::cli::add_locate_command(command_line);
  sarlut::cli::add_batch_command(command_line);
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
