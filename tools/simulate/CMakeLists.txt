sarlut_layer(simulate PUBLIC sarlut::beacon sarlut::drivers PRIVATE fmt::fmt)
# At -O2 GCC 12 vectorises only loops of a known length.
target_compile_options(sarlut_simulate PRIVATE "$<$<CXX_COMPILER_ID:GNU>:-ftree-vectorize;-fvect-cost-model=dynamic>")
sarlut_embed(sarlut_simulate data/demo-orbits.tle demo_orbits)
sarlut_embed(sarlut_simulate data/demo-meo-orbits.tle demo_meo_orbits)

add_subdirectory(radio)
