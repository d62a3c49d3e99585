//! Culling and batching on generated trees, with no GPU.

use std::time::{Duration, Instant};

use criterion::{BatchSize, Criterion, Throughput, criterion_group, criterion_main};
use plyfold::Forest;
use plyfold_batch::{BatchOptions, Batcher};
use plyfold_benches::trees::{Animated, CROWDS, OUTPUT};
use plyfold_cull::Culler;

fn workloads() -> Vec<(&'static str, Animated)> {
    let crowds =
        CROWDS.map(|(name, nesting, spacing)| (name, Animated::crowd(10_000, nesting, spacing)));
    let others = [
        ("list", Animated::list(5000)),
        ("windows", Animated::windows(30)),
    ];
    crowds
        .into_iter()
        .chain(others)
        .map(|(name, scene)| (name, scene.unwrap()))
        .collect()
}

/// The times of culling and of batching some frames. Each builds on the last, so neither can be
/// left out.
fn play(
    scene: &mut Animated,
    culler: &mut Culler,
    batcher: &mut Batcher,
    frames: u64,
) -> [Duration; 2] {
    let [mut culling, mut batching] = [Duration::ZERO; 2];
    for _ in 0..frames {
        scene.advance().unwrap();
        let (forest, start) = (Forest::new(&scene.tree), Instant::now());
        let visible = culler.cull(&forest, OUTPUT);
        let culled = Instant::now();
        batcher.plan(&forest, visible).unwrap();
        batching += culled.elapsed();
        culling += culled - start;
    }
    [culling, batching]
}

fn stages(criterion: &mut Criterion) {
    let new_batcher = || Batcher::new(BatchOptions::default());
    for (name, mut scene) in workloads() {
        let mut group = criterion.benchmark_group(name);
        group.throughput(Throughput::Elements(scene.tree.layer_count() as u64));
        group
            .sample_size(20)
            .warm_up_time(Duration::from_millis(500))
            .measurement_time(Duration::from_secs(2));

        let (forest, mut culler, mut batcher) =
            (Forest::new(&scene.tree), Culler::default(), new_batcher());
        group.bench_function("cull/first frame", |bencher| {
            let cull = |culler: &mut Culler| culler.cull(&forest, OUTPUT).layers_visited;
            bencher.iter_batched_ref(Culler::default, cull, BatchSize::PerIteration);
        });
        let visible = culler.cull(&forest, OUTPUT);
        group.bench_function("batch/first frame", |bencher| {
            let batch = |batcher: &mut Batcher| batcher.plan(&forest, visible).unwrap().draws.len();
            bencher.iter_batched_ref(new_batcher, batch, BatchSize::PerIteration);
        });

        batcher.plan(&forest, visible).unwrap();
        drop(forest);
        for (stage, name) in ["cull/later frame", "batch/later frame"]
            .into_iter()
            .enumerate()
        {
            group.bench_function(name, |bencher| {
                bencher.iter_custom(|frames| {
                    play(&mut scene, &mut culler, &mut batcher, frames)[stage]
                });
            });
        }
    }
}

criterion_group!(benches, stages);
criterion_main!(benches);
