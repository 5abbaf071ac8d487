#include "pipeline/process/batch/cluster.hpp"

#include <dlfcn.h>

#include <cstdlib>
#include <filesystem>
#include <stdexcept>

namespace sarlut::batch {

Cluster* join_cluster() {
  if (std::getenv("OMPI_COMM_WORLD_SIZE") == nullptr && std::getenv("PMIX_RANK") == nullptr) {
    return nullptr;
  }
  const auto path = std::filesystem::canonical("/proc/self/exe").parent_path() / SARLUT_MPI_MODULE;
  // Open MPI's own plug-ins look for its symbols in the global table.
  void* module = dlopen(path.c_str(), RTLD_NOW | RTLD_GLOBAL);
  void* entry = module != nullptr ? dlsym(module, "sarlut_join_cluster") : nullptr;
  if (entry == nullptr) {
    throw std::runtime_error(std::string("cannot load the support for Open MPI: ") + dlerror());
  }
  return reinterpret_cast<Cluster* (*)()>(entry)();
}

}  // namespace sarlut::batch
