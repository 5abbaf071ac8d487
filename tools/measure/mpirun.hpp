#pragma once

#include <string>
#include <vector>

namespace sarlut::measure {

/// The command that starts ranks on this machine alone, as any user and on any number of cores.
inline std::vector<std::string> local_mpirun(int ranks) {
  return {"mpirun",
          "-n",
          std::to_string(ranks),
          "--allow-run-as-root",
          "--oversubscribe",
          "--bind-to",
          "none",
          "--mca",
          "plm",
          "isolated",
          "--mca",
          "oob_tcp_if_include",
          "lo",
          "--mca",
          "pml",
          "ob1",
          "--mca",
          "btl",
          "self,vader"};
}

}  // namespace sarlut::measure
