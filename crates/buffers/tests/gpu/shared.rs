use plyfold_buffers::{Error, Heap, HeapHandle, IDLE_FRAMES, Ring, SharedBuffer, Sharing, Span};
use wgpu::BufferUsages;

use crate::gpu::{Gpu, noise};

struct Stream {
    gpu: Gpu,
    ring: Ring,
    heap: Heap,
    shared: SharedBuffer,
}

impl Stream {
    fn new(sharing: Sharing) -> Self {
        let gpu = Gpu::webgl2();
        Self {
            ring: Ring::new(&gpu.device),
            heap: Heap::new(&gpu.device, BufferUsages::empty(), 4).unwrap(),
            shared: SharedBuffer::new(
                &gpu.device,
                BufferUsages::VERTEX | BufferUsages::COPY_SRC,
                sharing,
            ),
            gpu,
        }
    }

    fn insert(&mut self, bytes: &[u8]) -> HeapHandle {
        self.gpu.frame(&mut self.ring, |ring, encoder| {
            self.heap.insert(ring, encoder, bytes).unwrap()
        })
    }

    /// Runs a frame. Returns the section's contents, and the bytes copied from the heap.
    fn frame(&mut self, spans: &[Span<'_>]) -> (Vec<u8>, u64) {
        let before = self.shared.bytes_copied();
        self.shared.reset();
        let section = self.gpu.frame(&mut self.ring, |ring, encoder| {
            self.shared
                .assemble(ring, encoder, &self.heap, spans.iter().copied(), 4)
                .unwrap()
        });
        (
            self.gpu.read(&[section.slice()]),
            self.shared.bytes_copied() - before,
        )
    }
}

#[test]
fn a_heap_span_is_copied_only_when_it_is_new_at_its_offset() {
    let mut stream = Stream::new(Sharing::Shared);
    let (old, new) = (noise(1, 400), noise(2, 400));
    let kept = stream.insert(&old);
    for (fresh, copied) in [
        (&[1; 8][..], 400),
        (&[2; 8], 0),
        (&[3; 12], 400),
        (&[4; 12], 0),
    ] {
        let spans = [Span::Bytes(fresh), Span::Heap(kept), Span::Bytes(fresh)];
        assert_eq!(
            stream.frame(&spans),
            ([fresh, &old, fresh].concat(), copied)
        );
    }
    // The same slot, range and offset, with other contents.
    stream.heap.free(kept).unwrap();
    let successor = stream.insert(&new);
    assert_eq!(
        stream.frame(&[Span::Bytes(&[5; 12]), Span::Heap(successor)]),
        ([&[5; 12][..], &new].concat(), 400)
    );
}

#[test]
fn copies_of_a_dropped_encoder_are_made_again() {
    let mut stream = Stream::new(Sharing::Shared);
    let spans = [Span::Heap(stream.insert(&noise(1, 400)))];
    stream
        .shared
        .assemble(
            &mut stream.ring,
            &mut stream.gpu.encoder(),
            &stream.heap,
            spans,
            4,
        )
        .unwrap();
    assert_eq!(stream.frame(&spans), (noise(1, 400), 400));
}

#[test]
fn random_edits_assemble_in_both_modes() {
    for sharing in [Sharing::Shared, Sharing::PerSection] {
        let mut stream = Stream::new(sharing);
        let mut rng = fastrand::Rng::with_seed(5);
        let parts: Vec<_> = (0..12)
            .map(|seed| noise(seed, [0, 48, 48, 96, 9600][seed as usize % 5]))
            .collect();
        let handles: Vec<_> = parts.iter().map(|part| stream.insert(part)).collect();
        let mut layout = vec![(1, false)];
        for _ in 0..200 {
            let (at, pick) = (
                rng.usize(..layout.len()),
                (rng.usize(..parts.len()), rng.bool()),
            );
            match rng.u8(..4) {
                0 if at > 0 => drop(layout.remove(at)),
                1 if at > 0 => layout[at] = pick,
                _ => layout.insert(at + 1, pick),
            }
            let span = |&(part, kept): &(usize, bool)| {
                if kept {
                    Span::Heap(handles[part])
                } else {
                    Span::Bytes(&parts[part])
                }
            };
            let expected: Vec<u8> = layout
                .iter()
                .flat_map(|&(part, _)| parts[part].clone())
                .collect();
            assert!(stream.frame(&layout.iter().map(span).collect::<Vec<_>>()).0 == expected);
        }
        assert_eq!(
            stream.shared.stats().buffers_created == 200,
            sharing == Sharing::PerSection
        );
    }
}

#[test]
fn sections_survive_growth_and_the_buffer_shrinks_later() {
    let Stream {
        gpu,
        mut ring,
        mut shared,
        ..
    } = Stream::new(Sharing::Shared);
    let parts = [noise(1, 100), noise(2, 1 << 20)];
    let [small, large] = gpu.frame(&mut ring, |ring, encoder| {
        parts
            .each_ref()
            .map(|part| shared.write(ring, encoder, part, 256).unwrap())
    });
    assert_eq!(
        (small.offset(), large.offset(), shared.generation()),
        (0, 256, 2)
    );
    assert!(gpu.read(&[small.slice(), large.slice()]) == parts.concat());
    for _ in 0..=IDLE_FRAMES {
        assert_eq!(shared.generation(), 2);
        shared.reset();
        shared.allocate(100, 4).unwrap();
    }
    assert_eq!(
        (
            shared.generation(),
            shared.stats().bytes_reserved,
            shared.stats().bytes_live
        ),
        (3, 16 << 10, 100)
    );
}

#[test]
fn two_frames_before_one_submit_each_see_their_own_section() {
    let Stream {
        gpu,
        mut ring,
        mut shared,
        ..
    } = Stream::new(Sharing::Shared);
    let seen = gpu.buffer(800, BufferUsages::COPY_SRC | BufferUsages::COPY_DST);
    let mut encoder = gpu.encoder();
    for frame in 0..2 {
        shared.reset();
        let section = shared
            .write(&mut ring, &mut encoder, &noise(frame, 400), 4)
            .unwrap();
        encoder.copy_buffer_to_buffer(section.buffer(), section.offset(), &seen, frame * 400, 400);
        ring.finish(&encoder);
    }
    gpu.run(encoder);
    assert_eq!(
        gpu.read(&[seen.slice(..)]),
        [noise(0, 400), noise(1, 400)].concat()
    );
}

#[test]
fn wobbling_sizes_create_no_buffer() {
    let Stream {
        gpu,
        mut ring,
        mut shared,
        ..
    } = Stream::new(Sharing::Shared);
    let (mut rng, bytes) = (fastrand::Rng::with_seed(3), noise(0, 100_000));
    for frame in 0..300 {
        let length = if frame == 0 {
            bytes.len()
        } else {
            rng.usize(..25_000) * 4
        };
        shared.reset();
        gpu.frame(&mut ring, |ring, encoder| {
            shared.write(ring, encoder, &bytes[..length], 4).unwrap()
        });
    }
    assert_eq!((ring.stats() + shared.stats()).buffers_created, 2);
}

#[test]
fn bad_requests_take_no_room() {
    let mut stream = Stream::new(Sharing::Shared);
    let freed = stream.insert(&[0; 4]);
    stream.heap.free(freed).unwrap();
    let Stream {
        gpu,
        ring,
        heap,
        shared,
    } = &mut stream;
    let mut assemble = |span| {
        shared
            .assemble(
                ring,
                &mut gpu.encoder(),
                heap,
                [Span::Bytes(&[0; 4]), span],
                4,
            )
            .unwrap_err()
    };
    assert_eq!(assemble(Span::Heap(freed)), Error::StaleHandle(freed));
    assert!(matches!(
        assemble(Span::Bytes(&[0; 3])),
        Error::UnalignedLength { length: 3, .. }
    ));
    assert!(matches!(
        shared.allocate(u64::MAX - 3, 4),
        Err(Error::TooLarge { .. })
    ));
    assert!(matches!(
        shared.allocate(4, 12),
        Err(Error::BadAlignment { .. })
    ));
    assert_eq!(shared.stats(), Default::default());
}
