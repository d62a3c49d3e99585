use plyfold_buffers::{Error, FRAMES_IN_FLIGHT, IDLE_FRAMES, Ring};
use wgpu::BufferUsages;

use crate::gpu::{Gpu, noise};

fn target(gpu: &Gpu, size: u64) -> wgpu::Buffer {
    gpu.buffer(size, BufferUsages::COPY_DST | BufferUsages::COPY_SRC)
}

fn write(
    ring: &mut Ring,
    encoder: &mut wgpu::CommandEncoder,
    bytes: &[u8],
    target: &wgpu::Buffer,
    offset: u64,
) {
    let mut upload = ring.allocate(bytes.len() as u64, 4).unwrap();
    upload.bytes().copy_from_slice(bytes);
    encoder.copy_buffer_to_buffer(
        upload.buffer(),
        upload.offset(),
        target,
        offset,
        bytes.len() as u64,
    );
}

#[test]
fn frames_recorded_before_one_submit_keep_their_ranges() {
    let gpu = Gpu::webgl2();
    let (mut ring, target) = (Ring::new(&gpu.device), target(&gpu, 8000));
    for round in 0..3 {
        let bytes = noise(round, 8000);
        let frames = bytes.chunks(1000).zip(0..).map(|(part, index)| {
            let mut encoder = gpu.encoder();
            write(&mut ring, &mut encoder, part, &target, index * 1000);
            ring.finish(&encoder);
            encoder.finish()
        });
        gpu.queue.submit(frames.collect::<Vec<_>>());
        assert_eq!(gpu.read(&[target.slice(..)]), bytes);
    }
    assert_eq!(ring.stats().buffers_created, 8);
}

#[test]
fn dropped_encoders_leak_nothing() {
    let gpu = Gpu::webgl2();
    let (mut ring, target) = (Ring::new(&gpu.device), target(&gpu, 400));
    for seed in 0..20 {
        let mut encoder = gpu.encoder();
        write(&mut ring, &mut encoder, &noise(seed, 400), &target, 0);
        if seed % 2 == 0 {
            ring.finish(&encoder);
        }
    }
    gpu.frame(&mut ring, |ring, encoder| {
        write(ring, encoder, &noise(99, 400), &target, 0)
    });
    assert_eq!(gpu.read(&[target.slice(..)]), noise(99, 400));
    assert_eq!(
        (ring.stats().bytes_reserved, ring.stats().bytes_live),
        (16 << 10, 0)
    );
}

#[test]
fn grows_under_a_burst_and_shrinks_after_it() {
    let gpu = Gpu::webgl2();
    let (mut ring, target) = (Ring::new(&gpu.device), target(&gpu, 1 << 20));
    let burst = noise(1, 1 << 20);
    gpu.frame(&mut ring, |ring, encoder| {
        burst
            .chunks(4096)
            .zip(0..)
            .for_each(|(part, index)| write(ring, encoder, part, &target, index * 4096));
    });
    assert!(gpu.read(&[target.slice(..)]) == burst);
    assert!(ring.stats().bytes_reserved >= 1 << 20);
    assert_eq!(ring.stats().bytes_uploaded, 1 << 20);
    for _ in 0..=IDLE_FRAMES {
        gpu.frame(&mut ring, |ring, encoder| {
            write(ring, encoder, &burst[..100], &target, 0)
        });
    }
    assert_eq!(ring.stats().bytes_reserved, 16 << 10);
}

#[test]
fn stays_bounded_when_the_caller_never_waits() {
    let gpu = Gpu::webgl2();
    let (mut ring, target) = (Ring::new(&gpu.device), target(&gpu, 200_000));
    let ballast = gpu.buffer(16 << 20, BufferUsages::COPY_DST);
    let bytes = noise(2, 200_000);
    for part in 0..50 {
        let mut encoder = gpu.encoder();
        encoder.clear_buffer(&ballast, 0, None);
        write(
            &mut ring,
            &mut encoder,
            &bytes[part * 4000..][..4000],
            &target,
            part as u64 * 4000,
        );
        ring.finish(&encoder);
        gpu.queue.submit([encoder.finish()]);
    }
    assert!(
        ring.stats().buffers_created <= FRAMES_IN_FLIGHT.into(),
        "{:?}",
        ring.stats()
    );
    assert!(gpu.read(&[target.slice(..)]) == bytes);
}

#[test]
fn refuses_bad_requests() {
    let gpu = Gpu::with_max_buffer_size(1 << 20);
    let mut ring = Ring::new(&gpu.device);
    assert_eq!(
        ring.allocate(u64::MAX, 4).unwrap_err(),
        Error::TooLarge {
            place: "ring",
            requested: u64::MAX,
            limit: 1 << 20
        }
    );
    assert_eq!(
        ring.allocate(4, 0).unwrap_err(),
        Error::BadAlignment {
            place: "ring",
            alignment: 0
        }
    );
    // The limit is on a write, not on a frame.
    for size in [0, 1 << 20, 1 << 20] {
        assert_eq!(ring.allocate(size, 256).unwrap().bytes().len() as u64, size);
    }
}

#[test]
fn a_destroyed_device_is_an_error() {
    let gpu = Gpu::webgl2();
    let mut ring = Ring::new(&gpu.device);
    gpu.frame(&mut ring, |ring, _| drop(ring.allocate(64, 4).unwrap()));
    gpu.device.destroy();
    gpu.wait();
    assert!(matches!(ring.allocate(64, 4), Err(Error::Map { .. })));
}
