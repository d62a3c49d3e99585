use plyfold_buffers::{Error, Heap, HeapHandle, IDLE_FRAMES, Ring};
use wgpu::BufferUsages;

use crate::gpu::{Gpu, noise};

const BLOCK: usize = 256 << 10;

fn heap_on(gpu: &Gpu) -> (Ring, Heap) {
    (
        Ring::new(&gpu.device),
        Heap::new(&gpu.device, BufferUsages::VERTEX, 16).unwrap(),
    )
}

fn insert(gpu: &Gpu, ring: &mut Ring, heap: &mut Heap, bytes: &[u8]) -> HeapHandle {
    gpu.frame(ring, |ring, encoder| {
        heap.insert(ring, encoder, bytes).unwrap()
    })
}

fn compact(gpu: &Gpu, heap: &mut Heap, budget: u64) -> u64 {
    let mut encoder = gpu.encoder();
    let moved = heap.compact(&mut encoder, budget);
    gpu.run(encoder);
    assert!(moved <= budget);
    moved
}

fn assert_holds(gpu: &Gpu, heap: &Heap, live: &[(HeapHandle, &[u8])]) {
    for batch in live.chunks(1000) {
        let slices: Vec<_> = batch
            .iter()
            .map(|&(handle, _)| heap.slice(handle).unwrap())
            .collect();
        assert!(slices.iter().all(|slice| slice.offset() % 16 == 0));
        let expected: Vec<_> = batch.iter().map(|&(_, bytes)| bytes).collect();
        assert!(
            gpu.read(&slices) == expected.concat(),
            "a range differs from what was written"
        );
    }
    assert_eq!(
        heap.stats().bytes_live,
        live.iter()
            .map(|(_, bytes)| bytes.len() as u64)
            .sum::<u64>()
    );
}

#[test]
fn a_hundred_thousand_operations_stay_compact_and_intact() {
    let gpu = Gpu::webgl2();
    let (mut ring, mut heap) = heap_on(&gpu);
    let (mut rng, source) = (fastrand::Rng::with_seed(7), noise(7, 2 << 20));
    let mut live = Vec::new();
    let (mut moved, mut bytes_live) = (0, 0);
    for frame in 0..1000 {
        // Two falls from a high level leave holes everywhere.
        let level = [128 << 20, 66 << 20, 112 << 20, 66 << 20][frame / 250];
        gpu.frame(&mut ring, |ring, encoder| {
            for _ in 0..100 {
                if bytes_live < level {
                    let scale = 1 << rng.u32(2..16);
                    let bytes = &source[rng.usize(..1 << 20)..][..4 * rng.usize(scale..2 * scale)];
                    live.push((heap.insert(ring, encoder, bytes).unwrap(), bytes));
                    bytes_live += bytes.len();
                } else {
                    let (handle, bytes) = live.swap_remove(rng.usize(..live.len()));
                    heap.free(handle).unwrap();
                    bytes_live -= bytes.len();
                }
            }
            moved += heap.compact(encoder, 1 << 20);
        });
        if frame % 250 == 249 {
            assert_holds(&gpu, &heap, &live);
            let stats = heap.stats();
            let ratio = stats.bytes_reserved as f64 / stats.bytes_live as f64;
            println!(
                "frame {frame}: {stats:?}, ratio {ratio:.3}, moved {moved}, {} ranges",
                live.len()
            );
            assert!(stats.bytes_live >= 64 << 20 && ratio <= 1.5);
        }
    }
    assert!(moved > 0);
}

#[test]
fn a_block_freed_wholly_is_given_back_and_leaves_no_stale_reference() {
    let gpu = Gpu::webgl2();
    let (mut ring, mut heap) = heap_on(&gpu);
    let parts = [1, 2, 3].map(|seed| noise(seed, BLOCK));
    let [first, second] = [0, 1].map(|part| insert(&gpu, &mut ring, &mut heap, &parts[part]));
    assert_eq!(heap.stats().bytes_reserved, 2 * BLOCK as u64);
    heap.free(first).unwrap();
    for _ in 0..=IDLE_FRAMES {
        assert_eq!(compact(&gpu, &mut heap, 1 << 20), 0);
    }
    assert_eq!(heap.stats().bytes_reserved, BLOCK as u64);
    let third = insert(&gpu, &mut ring, &mut heap, &parts[2]);
    assert_holds(&gpu, &heap, &[(second, &parts[1]), (third, &parts[2])]);
    assert_eq!(heap.slice(first).unwrap_err(), Error::StaleHandle(first));
}

/// A heap of one 4 MiB block that holds only `bytes`.
fn sparse_heap(gpu: &Gpu, bytes: &[u8]) -> (Heap, HeapHandle) {
    let (mut ring, mut heap) = heap_on(gpu);
    let large = insert(gpu, &mut ring, &mut heap, &vec![0; 4 << 20]);
    heap.free(large).unwrap();
    let handle = insert(gpu, &mut ring, &mut heap, bytes);
    for _ in 0..IDLE_FRAMES {
        assert_eq!(compact(gpu, &mut heap, 30_000), 0);
    }
    (heap, handle)
}

#[test]
fn a_range_larger_than_the_budget_moves_in_pieces() {
    let (gpu, bytes) = (Gpu::webgl2(), noise(1, 100_000));
    let (mut heap, handle) = sparse_heap(&gpu, &bytes);
    for expected in [30_000, 30_000, 30_000, 10_000, 0] {
        assert_eq!(compact(&gpu, &mut heap, 30_002), expected);
        assert_holds(&gpu, &heap, &[(handle, &bytes)]);
    }
    assert_eq!(heap.stats().bytes_reserved, BLOCK as u64);
}

#[test]
fn a_range_may_be_freed_halfway_through_its_move() {
    let gpu = Gpu::webgl2();
    let (mut heap, handle) = sparse_heap(&gpu, &noise(1, 100_000));
    assert_eq!(compact(&gpu, &mut heap, 30_000), 30_000);
    heap.free(handle).unwrap();
    for _ in 0..=IDLE_FRAMES {
        assert_eq!(compact(&gpu, &mut heap, 30_000), 0);
    }
    assert_eq!(heap.stats().bytes_reserved, 0);
}

#[test]
fn a_dropped_encoder_turns_handles_stale() {
    let (gpu, bytes) = (Gpu::webgl2(), noise(1, 400));
    let (mut heap, moved) = sparse_heap(&gpu, &bytes);
    assert_eq!(heap.compact(&mut gpu.encoder(), 1 << 20), 400);
    assert!(!heap.contains(moved));

    let mut ring = Ring::new(&gpu.device);
    let unwritten = heap.insert(&mut ring, &mut gpu.encoder(), &bytes).unwrap();
    let written = insert(&gpu, &mut ring, &mut heap, &bytes);
    assert_eq!(heap.free(unwritten), Err(Error::StaleHandle(unwritten)));
    assert_holds(&gpu, &heap, &[(written, &bytes)]);
}

#[test]
fn misuse_is_an_error_and_harms_nothing() {
    let gpu = Gpu::with_max_buffer_size(1 << 20);
    let ((mut ring, mut heap), (_, mut other)) = (heap_on(&gpu), heap_on(&gpu));
    let bytes = noise(1, 1 << 20);
    let freed = insert(&gpu, &mut ring, &mut heap, &[0; 64]);
    heap.free(freed).unwrap();
    let kept = insert(&gpu, &mut ring, &mut heap, &bytes);

    assert_eq!(heap.free(freed), Err(Error::DoubleFree(freed)));
    assert_eq!(heap.slice(freed).unwrap_err(), Error::StaleHandle(freed));
    assert_eq!(other.free(kept), Err(Error::ForeignHandle(kept)));
    let too_large = heap
        .insert(&mut ring, &mut gpu.encoder(), &vec![0; (1 << 20) + 4])
        .unwrap_err();
    assert_eq!(
        too_large.to_string(),
        "heap: 1048580 bytes were requested, but the device allows 1048576"
    );
    assert!(matches!(
        heap.insert(&mut ring, &mut gpu.encoder(), &[0; 5]),
        Err(Error::UnalignedLength { .. })
    ));
    assert!(matches!(
        Heap::new(&gpu.device, BufferUsages::VERTEX, 48),
        Err(Error::BadAlignment { .. })
    ));
    assert_holds(&gpu, &heap, &[(kept, &bytes)]);
}

#[test]
fn freed_neighbours_merge_and_the_map_shows_what_is_left() {
    let gpu = Gpu::webgl2();
    let (mut ring, mut heap) = heap_on(&gpu);
    let quarters = [(); 4].map(|()| insert(&gpu, &mut ring, &mut heap, &vec![0; BLOCK / 4]));
    heap.free(quarters[0]).unwrap();
    heap.free(quarters[2]).unwrap();
    assert_eq!(heap.fragmentation(), 0.5);
    let svg = heap.to_svg();
    assert!(svg.contains("block 0: 131072 of 262144 bytes"));
    assert!(
        svg.contains("x='256.000' y='18' width='256.000'")
            && svg.contains("x='768.000' y='18' width='256.000'")
    );
    heap.free(quarters[1]).unwrap();
    assert_eq!(heap.fragmentation(), 0.0);
    insert(&gpu, &mut ring, &mut heap, &vec![0; BLOCK / 4 * 3]);
    assert_eq!(heap.stats().buffers_created, 1);
}
