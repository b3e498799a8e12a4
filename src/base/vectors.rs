//! Which vector instructions the kernels use.

use std::cell::Cell;

use pulp::Arch;

thread_local! {
    static LEVEL: Cell<Arch> = Cell::new(match std::env::var_os("CBQOA_SIMD") {
        Some(name) if name == "scalar" => Arch::Scalar,
        _ => Arch::new(),
    });
}

pub(crate) fn level() -> Arch {
    LEVEL.get()
}

/// A pool whose threads all use the kernels of `level`.
#[cfg(test)]
pub(crate) fn pool(level: Arch, threads: usize) -> rayon::ThreadPool {
    let builder = rayon::ThreadPoolBuilder::new().num_threads(threads);
    builder.start_handler(move |_| LEVEL.set(level)).build().expect("the threads start")
}

/// Every level that this processor has, the plain one first.
#[cfg(test)]
pub(crate) fn levels() -> Vec<(&'static str, Arch)> {
    let levels = [
        Some(("plain", Arch::Scalar)),
        #[cfg(target_arch = "x86_64")]
        pulp::x86::V3::try_new().map(|simd| ("AVX2", Arch::V3(simd))),
        #[cfg(target_arch = "x86_64")]
        pulp::x86::V4::try_new().map(|simd| ("AVX-512", Arch::V4(simd))),
        #[cfg(target_arch = "aarch64")]
        pulp::aarch64::Neon::try_new().map(|simd| ("NEON", Arch::Neon(simd))),
    ];
    levels.into_iter().flatten().collect()
}
