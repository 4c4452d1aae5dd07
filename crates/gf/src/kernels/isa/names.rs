//! A type for each kernel, so that a profile shows the kernel's name.
//!
//! A kernel's loops are inlined into a function that has the instruction set enabled. If all kernels
//! shared one such generic function, a profiler would show them all under its one name. So each type
//! here has entry points of its own, and a profile shows, say, `<Combine as KernelName>::avx2`.
//!
//! Other architectures need no such function, and their kernels have the names of their callers.

/// The entry points of one kernel. Each runs `work` with some instruction set enabled.
///
/// # Safety
///
/// The caller of an entry point must have detected the features that it enables.
#[allow(clippy::missing_safety_doc, reason = "the trait states one contract for all methods")]
pub trait KernelName: Copy {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    unsafe fn avx2<R>(work: impl FnOnce() -> R) -> R;
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    unsafe fn avx2_gfni<R>(work: impl FnOnce() -> R) -> R;
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    unsafe fn avx512_gfni<R>(work: impl FnOnce() -> R) -> R;
}

macro_rules! kernel_names {
    ($($name:ident),* $(,)?) => {$(
        #[derive(Clone, Copy)]
        pub struct $name;

        impl KernelName for $name {
            entry_point!(avx2, "avx2");
            entry_point!(avx2_gfni, "avx2,gfni");
            entry_point!(avx512_gfni, "avx512f,avx512bw,avx512vl,avx512vbmi,avx512vbmi2,gfni,bmi1,bmi2");
        }
    )*};
}

macro_rules! entry_point {
    ($name:ident, $features:literal) => {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        #[target_feature(enable = $features)]
        #[cfg_attr(feature = "std", target_feature(enable = "popcnt"))]
        unsafe fn $name<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
    };
}

// The operations of `Kernels`.
kernel_names!(
    Axpy,
    Scale,
    ScaleFrom,
    Mul,
    Divide,
    MulAdd,
    Dot,
    Dots,
    Dot3,
    Combine,
    CombineTerms,
    ColumnDots,
    UpdateRows,
    ListZeros,
    Import,
    Export,
    Substitute,
    Reduce,
    Fft,
    TransposedFft,
    Transpose,
    ZipHalves,
    UnzipToHalves,
    Select,
    ProductOfNarrowColumns,
    ProductOfPackedTerms,
    ProductOfOneTile,
    ProductByColumns,
    ProductByRows
);

// The plain loops that other code runs through `Kernels::vectorize`.
kernel_names!(ReduceBitRows, AddModulo, AnyNonzero, SearchPatterns, EliminateBits, VoteInLanes);
