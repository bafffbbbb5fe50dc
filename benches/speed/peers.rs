//! What the library is measured against.

use crate::{
    BUFFER_BITS, Suite,
    common::{Spec, random_bits},
    fkm::{self, Fkm},
    label,
};
use criterion::Throughput::Bits;
use crseq::Rule;
use fastrand::Rng;
use std::hint::black_box;

pub fn run(suite: &mut Suite) {
    suite.case("peer/stores", Bits(BUFFER_BITS), |bencher, buffer| {
        bencher.iter(|| widest_stores(black_box(buffer)))
    });
    for (order, rule) in [(31, Rule::Pcr3), (31, Rule::Pcr4), (63, Rule::Pcr3)] {
        successor_rule(suite, &Spec::new(order, rule));
    }
    fkm::<31>(suite);
    fkm::<63>(suite);
    #[cfg(target_os = "linux")]
    spandsp(suite);
}

/// The limit of any fill.
fn widest_stores(buffer: &mut [u8]) {
    #[inline(always)]
    fn stores(buffer: &mut [u8]) {
        // Hidden from the compiler, which would call memset.
        let line = black_box([1; 64]);
        buffer.chunks_exact_mut(64).for_each(|place| place.copy_from_slice(&line));
    }
    #[cfg(avx2_kernel)]
    macro_rules! return_if_able {
        ($feature:tt) => {
            if is_x86_feature_detected!($feature) {
                #[target_feature(enable = $feature)]
                unsafe fn with_feature(buffer: &mut [u8]) {
                    stores(buffer)
                }
                // SAFETY: the processor has the feature.
                return unsafe { with_feature(buffer) };
            }
        };
    }
    #[cfg(avx512_kernel)]
    return_if_able!("avx512f");
    #[cfg(avx2_kernel)]
    return_if_able!("avx2");
    stores(buffer)
}

fn successor_rule(suite: &mut Suite, spec: &Spec) {
    const STEPS: u64 = 1 << 14;
    suite.case(&format!("peer/rule {}", label(spec)), Bits(STEPS), |bencher, _| {
        let (mut reference, mut rng) = (spec.reference(), Rng::with_seed(1));
        bencher.iter(|| {
            reference.window = random_bits(spec.n(), &mut rng);
            (0..STEPS).fold(0, |parity, _| parity ^ reference.next_bit())
        })
    });
}

/// The necklaces of random words are spread evenly over the period.
fn fkm<const ORDER: u32>(suite: &mut Suite) {
    suite.case(&format!("peer/FKM {ORDER}"), Bits(64 * BUFFER_BITS), |bencher, buffer| {
        fkm::check();
        bencher.iter(|| {
            let (mut rng, mask) = (Rng::with_seed(1), u64::MAX << (64 - ORDER));
            for _ in 0..64 {
                let word = rng.u64(..) & mask;
                let rotations = (0..ORDER).map(|by| ((word << by) | (word >> (ORDER - by))) & mask);
                Fkm::<ORDER>::after(rotations.min().unwrap()).fill(black_box(buffer));
            }
        })
    });
}

/// Loaded at run time, so that the other cases build without it.
#[cfg(target_os = "linux")]
fn spandsp(suite: &mut Suite) {
    use std::{ffi::c_void, mem::transmute, ptr::null_mut};
    type Init = unsafe extern "C" fn(*mut c_void, i32, i32, i32, i32) -> *mut c_void;
    type Call = unsafe extern "C" fn(*mut c_void) -> i32;
    /// PRBS23, which is its longest pattern.
    const BERT_PATTERN_ITU_O151_23: i32 = 8;

    // SAFETY: the types and the constant are those of spandsp/bert.h, and the sender is live.
    unsafe {
        let library = libc::dlopen(c"libspandsp.so.2".as_ptr(), libc::RTLD_NOW);
        if library.is_null() {
            return eprintln!("peer/spandsp is left out: it needs Debian's package libspandsp2");
        }
        let init =
            transmute::<*mut c_void, Option<Init>>(libc::dlsym(library, c"bert_init".as_ptr()));
        let [get_bit, free] = [c"bert_get_bit", c"bert_free"].map(|name| {
            transmute::<*mut c_void, Option<Call>>(libc::dlsym(library, name.as_ptr())).unwrap()
        });
        suite.case("peer/spandsp", Bits(1), |bencher, _| {
            let sender = init.unwrap()(null_mut(), 0, BERT_PATTERN_ITU_O151_23, 300, 20);
            bencher.iter(|| assert!(get_bit(sender) >= 0));
            free(sender);
        });
    }
}
