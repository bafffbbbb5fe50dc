//! What the benchmarks under criterion share.

use criterion::{BatchSize, Bencher, Criterion, SamplingMode, Throughput};
use std::{cell::RefCell, time::Duration};

/// Quicker than criterion's defaults, since there are hundreds of cases. Its flags override these.
pub fn configured(samples: usize) -> Criterion {
    Criterion::default()
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_secs(1))
        .sample_size(samples)
        .nresamples(10_000)
        .noise_threshold(0.05)
        .without_plots()
        .configure_from_args()
}

/// `id` is `group/name`. Set up inside `sample`, which is not called if a filter leaves the case out.
pub fn case(
    criterion: &mut Criterion,
    id: &str,
    throughput: Throughput,
    sample: &mut dyn FnMut(&mut Bencher),
) {
    let (group, name) = id.split_once('/').unwrap();
    let mut group = criterion.benchmark_group(group);
    // Each sample then does the same work, so the fastest is the one that was least disturbed.
    group.sampling_mode(SamplingMode::Flat).throughput(throughput).bench_function(name, sample);
}

/// Times `work`, but not the call of `prepare` before each.
pub fn iter_prepared<S: ?Sized, T>(
    bencher: &mut Bencher,
    state: &mut S,
    mut prepare: impl FnMut(&mut S),
    mut work: impl FnMut(&mut S) -> T,
) {
    let state = RefCell::new(state);
    bencher.iter_batched(
        || prepare(&mut state.borrow_mut()),
        |()| work(&mut state.borrow_mut()),
        BatchSize::PerIteration,
    );
}
