//! Allocation under churn, hits, static packing, and building a compressed page against an RGBA
//! one.

use std::hint::black_box;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use plyfold_atlas::{
    AllocatorKind, Atlas, AtlasOptions, BlockFormat, CompressedImage, PackItem, PackOptions, Size,
    Texture, Trace, pack, pack_textures,
};

fn random_sizes(count: usize, shortest: u32, longest: u32) -> Vec<Size> {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..count)
        .map(|_| Size::new(rng.u32(shortest..=longest), rng.u32(shortest..=longest)))
        .collect()
}

/// 20,000 glyph-sized images pass through one page, 200 a frame, so that nearly every use evicts.
fn allocation(criterion: &mut Criterion) {
    let mut trace = Trace::new();
    for frame in random_sizes(20_000, 6, 34).chunks(200) {
        frame
            .iter()
            .for_each(|&size| trace.record(trace.uses().len() as u64, size));
        trace.end_frame();
    }
    let plain = AllocatorKind::ALL.iter().map(|&kind| {
        (
            kind.name(),
            AtlasOptions::default().allocator(kind).repack(false),
        )
    });
    let mut group = criterion.benchmark_group("atlas/misses");
    group
        .sample_size(10)
        .throughput(Throughput::Elements(trace.uses().len() as u64));
    for (name, options) in plain.chain([("default", AtlasOptions::default())]) {
        group.bench_function(name, |bencher| {
            bencher.iter(|| trace.replay(options.clone()).unwrap())
        });
    }
}

fn hits(criterion: &mut Criterion) {
    let mut atlas = Atlas::new(AtlasOptions::default()).unwrap();
    let sizes = random_sizes(10_000, 18, 34);
    let ids: Vec<_> = sizes
        .iter()
        .enumerate()
        .map(|(key, &size)| atlas.insert(key, size).unwrap())
        .collect();
    let mut group = criterion.benchmark_group("atlas/hits");
    group.throughput(Throughput::Elements(ids.len() as u64));
    group.bench_function("get", |bencher| {
        bencher.iter(|| {
            (0..ids.len())
                .filter(|key| atlas.get(black_box(key)).is_some())
                .count()
        });
    });
    group.bench_function("touch", |bencher| {
        bencher.iter(|| ids.iter().filter(|&&id| atlas.touch(black_box(id))).count());
    });
}

fn static_packing(criterion: &mut Criterion) {
    let items: Vec<_> = random_sizes(5000, 8, 128)
        .into_iter()
        .map(|size| PackItem::new("image", size))
        .collect();
    let mut group = criterion.benchmark_group("atlas/pack 5000 mixed");
    group.sample_size(10);
    for max_pages in [2, 8] {
        let options = PackOptions::default().max_pages(max_pages);
        group.bench_function(format!("{max_pages} pages"), |bencher| {
            bencher.iter(|| pack(&items, &options).unwrap())
        });
    }
}

/// 64 images of 256² make one page of 2048², without mips.
fn pages(criterion: &mut Criterion) {
    let build = |textures: &[Texture]| {
        pack_textures(
            textures.iter().map(|texture| ("image", None, texture)),
            &PackOptions::default(),
        )
        .unwrap()
    };
    let decode = |textures: &[Texture]| -> Vec<_> {
        textures
            .iter()
            .map(|texture| Texture::Rgba(texture.clone().into_rgba()))
            .collect()
    };
    let mut rng = fastrand::Rng::with_seed(1);
    let mut group = criterion.benchmark_group("atlas/page");
    group.sample_size(10);
    for format in [BlockFormat::Bc1, BlockFormat::Bc7] {
        let image = |_| {
            let mut blocks = vec![0; format.byte_count(Size::splat(256)) as usize];
            rng.fill(&mut blocks);
            Texture::Compressed(
                CompressedImage::new(format, Size::splat(256), vec![blocks]).unwrap(),
            )
        };
        let textures: Vec<_> = (0..64).map(image).collect();
        group.bench_function(format!("{format} by block copy"), |bencher| {
            bencher.iter(|| build(&textures))
        });
        group.bench_function(format!("RGBA from {format}"), |bencher| {
            bencher.iter(|| build(&decode(&textures)))
        });
        if format == BlockFormat::Bc7 {
            let decoded = decode(&textures);
            group.bench_function("RGBA from RGBA", |bencher| bencher.iter(|| build(&decoded)));
        }
    }
}

criterion_group!(benches, allocation, hits, static_packing, pages);
criterion_main!(benches);
