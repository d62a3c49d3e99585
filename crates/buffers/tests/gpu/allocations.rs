//! A steady frame allocates what its bare wgpu calls allocate, and no more.

use plyfold_buffers::{
    Constants, ConstantsForm, Heap, Ring, SharedBuffer, Sharing, Span, StagingBuffer, UploadPool,
};
use wgpu::BufferUsages;

use crate::gpu::Gpu;

fn allocations_of(gpu: &Gpu, record: impl FnOnce(&mut wgpu::CommandEncoder)) -> u64 {
    let mut encoder = gpu.encoder();
    let count = allocation_counter::measure(|| record(&mut encoder)).count_total;
    gpu.run(encoder);
    count
}

#[test]
fn a_steady_frame_allocates_only_inside_wgpu() {
    let gpu = Gpu::webgl2();
    let source = gpu.buffer(64, BufferUsages::MAP_WRITE | BufferUsages::COPY_SRC);
    let target = gpu.buffer(64, BufferUsages::COPY_DST);
    source.map_async(wgpu::MapMode::Write, .., Result::unwrap);
    gpu.wait();
    let bare_calls = |encoder: &mut wgpu::CommandEncoder| {
        for _ in 0..2 {
            drop(source.get_mapped_range_mut(..));
            encoder.copy_buffer_to_buffer(&source, 0, &target, 0, 64);
        }
        source.unmap();
        let captured = source.clone();
        encoder.map_buffer_on_submit(&source, wgpu::MapMode::Write, .., move |_| drop(captured));
    };
    allocations_of(&gpu, bare_calls);
    let inside_wgpu = allocations_of(&gpu, bare_calls);
    println!("wgpu allocates {inside_wgpu} times");

    let (mut ring, mut pool) = (Ring::new(&gpu.device), UploadPool::new(&gpu.device));
    let mut heap = Heap::new(&gpu.device, BufferUsages::empty(), 4).unwrap();
    let mut vertices = SharedBuffer::new(&gpu.device, BufferUsages::VERTEX, Sharing::Shared);
    let mut constants = Constants::new(&gpu.device, ConstantsForm::Uniform).unwrap();
    let mut rows = StagingBuffer::new();
    let kept = gpu.frame(&mut ring, |ring, encoder| {
        heap.insert(ring, encoder, &[7; 400]).unwrap()
    });
    for frame in 0..200 {
        let count = allocations_of(&gpu, |encoder| {
            rows.clear();
            for row in 0..300 - frame % 7 * 30 {
                rows.push_front([row; 4]);
                rows.push([row; 4]);
            }
            vertices.reset();
            let spans = [
                Span::Heap(kept),
                Span::Bytes(rows.as_bytes()),
                Span::Bytes(&[1; 16]),
            ];
            vertices
                .assemble(&mut ring, encoder, &heap, spans, 4)
                .unwrap();
            constants.upload(&mut ring, encoder, &rows).unwrap();
            heap.compact(encoder, 1 << 20);
            pool.finish(encoder);
            ring.finish(encoder);
        });
        assert!(
            frame < 3 || count == inside_wgpu,
            "frame {frame}: {count} allocations against {inside_wgpu}"
        );
    }
}
