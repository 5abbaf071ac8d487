#pragma once

// Compiles a function, and what is inlined into it, for wider vectors too; the loader picks the copy. It
// suits plain loops over one burst. Those over every sample are written out in kernels.cpp.
#if defined(__x86_64__) && defined(__gnu_linux__) && !defined(__clang__) && !defined(__SANITIZE_ADDRESS__)
#define SARLUT_VECTORIZED [[gnu::target_clones("avx512f", "avx2", "default")]]
#else
#define SARLUT_VECTORIZED
#endif
