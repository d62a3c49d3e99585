//! Ways to get a frame's per-draw data to the GPU. A sample is the CPU time from the first write
//! until submit returns; the wait for the GPU that follows is not counted. `WGPU_BACKEND` chooses
//! the back end.

use std::time::{Duration, Instant};

use criterion::{BenchmarkGroup, Criterion, measurement::WallTime};
use plyfold_buffers::{Heap, Ring, SharedBuffer, Sharing, Span, UploadPool};
use wgpu::BufferUsages;
use wgpu::util::{BufferInitDescriptor, DeviceExt};

/// Draws in a frame, and bytes in a draw.
const WORKLOADS: [(usize, usize); 4] = [(1, 16 << 10), (100, 1 << 10), (1000, 256), (4, 1 << 20)];

struct Bench<'a> {
    group: BenchmarkGroup<'a, WallTime>,
    device: &'a wgpu::Device,
    queue: &'a wgpu::Queue,
}

impl Bench<'_> {
    /// What `record` returns is kept until the GPU is done, as the buffers of a frame's draws would
    /// be.
    fn frames<T>(&mut self, name: &str, mut record: impl FnMut(&mut wgpu::CommandEncoder) -> T) {
        let (device, queue) = (self.device, self.queue);
        let mut frame = || {
            let start = Instant::now();
            let mut encoder = device.create_command_encoder(&Default::default());
            let _kept = record(&mut encoder);
            queue.submit([encoder.finish()]);
            let elapsed = start.elapsed();
            device
                .poll(wgpu::PollType::wait_indefinitely())
                .expect("the GPU finishes the frame");
            elapsed
        };
        self.group.bench_function(name, |bencher| {
            bencher.iter_custom(|count| (0..count).map(|_| frame()).sum())
        });
    }
}

fn uploads(criterion: &mut Criterion) {
    let instance =
        wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter =
        pollster::block_on(instance.request_adapter(&Default::default())).expect("an adapter");
    let descriptor = wgpu::DeviceDescriptor {
        required_limits: adapter.limits(),
        ..Default::default()
    };
    let (device, queue) =
        &pollster::block_on(adapter.request_device(&descriptor)).expect("a device");

    for (draws, size) in WORKLOADS {
        let data = vec![0x5a_u8; draws * size];
        let parts = || data.chunks(size).zip((0_u64..).step_by(size));
        let target = device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: data.len() as u64,
            usage: BufferUsages::VERTEX | BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });
        let mut bench = Bench {
            group: criterion.benchmark_group(format!("{draws}x{size}")),
            device,
            queue,
        };

        let mut ring = Ring::new(device);
        let mut shared = SharedBuffer::new(device, BufferUsages::VERTEX, Sharing::Shared);
        let heap = Heap::new(device, BufferUsages::empty(), 4).expect("a valid alignment");
        bench.frames("ring-one-section", |encoder| {
            shared.reset();
            shared
                .assemble(
                    &mut ring,
                    encoder,
                    &heap,
                    data.chunks(size).map(Span::Bytes),
                    4,
                )
                .expect("room");
            ring.finish(encoder);
        });
        bench.frames("ring", |encoder| {
            shared.reset();
            for part in data.chunks(size) {
                shared.write(&mut ring, encoder, part, 4).expect("room");
            }
            ring.finish(encoder);
        });

        let mut pool = UploadPool::new(device);
        bench.frames("pool", |encoder| {
            for (part, offset) in parts() {
                let mut upload = pool.allocate(size as u64).expect("room");
                upload.bytes().copy_from_slice(part);
                encoder.copy_buffer_to_buffer(
                    upload.buffer(),
                    upload.offset(),
                    &target,
                    offset,
                    size as u64,
                );
            }
            pool.finish(encoder);
        });

        bench.frames("write-buffer-once", |_| {
            queue.write_buffer(&target, 0, &data)
        });
        bench.frames("write-buffer", |_| {
            parts().for_each(|(part, offset)| queue.write_buffer(&target, offset, part))
        });
        bench.frames("buffer-per-draw", |_| {
            let descriptor = |contents| BufferInitDescriptor {
                label: None,
                contents,
                usage: BufferUsages::VERTEX,
            };
            data.chunks(size)
                .map(|part| device.create_buffer_init(&descriptor(part)))
                .collect::<Vec<_>>()
        });
    }
}

fn main() {
    let brief = Criterion::default()
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1));
    let mut criterion = brief.sample_size(20).configure_from_args();
    uploads(&mut criterion);
    criterion.final_summary();
}
