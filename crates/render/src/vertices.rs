//! The two vertex buffers of a frame: its instances, and the address of each one's records.
//!
//! Both are put together on the GPU from *parts*: bytes that are new in this frame, and allocations
//! of the heap that runs have there. A part of the heap that lands where it did in the last frame
//! is not even copied.

use std::ops::Range;

use plyfold_batch::{Draw, Plan, RecordsId, Span};
use plyfold_buffers::{HeapHandle, Ring, Section, SharedBuffer, Sharing, Stats};
use plyfold_shaders::{Instance as PackedInstance, Record};

use crate::runs::{AddressBlock, Runs};
use crate::{RenderError, encode};

pub(crate) const ALIGNMENT: u64 = 16;

// The attributes below are the rows of an instance.
const _: () = assert!(PackedInstance::ROWS == 4);

/// As `Attributes` in the vertex shader.
pub(crate) const VERTEX_BUFFERS: &[Option<wgpu::VertexBufferLayout<'static>>] = &[
    Some(wgpu::VertexBufferLayout {
        array_stride: size_of::<PackedInstance>() as u64,
        step_mode: wgpu::VertexStepMode::Instance,
        attributes: &wgpu::vertex_attr_array![0 => Uint32x4, 1 => Uint32x4, 2 => Uint32x4, 3 => Uint32x4],
    }),
    Some(wgpu::VertexBufferLayout {
        array_stride: size_of::<u32>() as u64,
        step_mode: wgpu::VertexStepMode::Instance,
        attributes: &wgpu::vertex_attr_array![4 => Uint32],
    }),
];

pub(crate) struct Vertices {
    sharing: Sharing,
    buffer: SharedBuffer,
    /// One for the frame, or one for each draw call.
    sections: Vec<VertexSection>,
    /// [`Plan::instances`], packed.
    instances: Vec<PackedInstance>,
    parts: Parts,
}

/// Instances, and then their addresses.
struct VertexSection {
    section: Section,
    /// The byte at which those start.
    first_address: u64,
}

/// What the section in hand is made of.
#[derive(Default)]
struct Parts {
    of_instances: Vec<Part>,
    of_addresses: Vec<Part>,
    new_addresses: Vec<u32>,
}

/// Instances or addresses that follow each other.
enum Part {
    /// These of the new ones.
    New(Range<usize>),
    InHeap(HeapHandle),
}

impl Vertices {
    pub(crate) fn new(device: &wgpu::Device, sharing: Sharing) -> Self {
        Self {
            sharing,
            buffer: SharedBuffer::new(device, wgpu::BufferUsages::VERTEX, sharing),
            sections: Vec::new(),
            instances: Vec::new(),
            parts: Parts::default(),
        }
    }

    pub(crate) fn stats(&self) -> Stats {
        self.buffer.stats()
    }

    pub(crate) fn begin_frame(&mut self) {
        self.buffer.reset();
        self.sections.clear();
    }

    /// Fills the buffers for all draw calls of the plan.
    pub(crate) fn upload(
        &mut self,
        plan: &Plan,
        runs: &mut Runs,
        ring: &mut Ring,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Result<(), RenderError> {
        encode::instances(&plan.instances, &mut self.instances);
        let draws_in_a_section = if self.sharing == Sharing::PerSection {
            1
        } else {
            usize::MAX
        };
        for draws in plan.draws.chunks(draws_in_a_section) {
            self.parts.clear();
            for draw in draws {
                self.parts.add_draw(draw, plan, runs, ring, encoder)?;
            }
            let instances = self.parts.of_instances.iter();
            let instances = instances.map(|part| part.bytes(&self.instances));
            let addresses = self.parts.of_addresses.iter();
            let addresses = addresses.map(|part| part.bytes(&self.parts.new_addresses));
            let all = instances.chain(addresses);
            let count: usize = draws.iter().map(|draw| draw.instances.len()).sum();
            self.sections.push(VertexSection {
                section: self
                    .buffer
                    .assemble(ring, encoder, &runs.heap, all, ALIGNMENT)?,
                first_address: (count * size_of::<PackedInstance>()) as u64,
            });
        }
        Ok(())
    }

    /// Binds what draw call number `index` reads, and tells with which of the plan's instances
    /// those buffers start.
    pub(crate) fn bind(
        &self,
        pass: &mut wgpu::RenderPass<'_>,
        index: usize,
        is_first: bool,
        draw: &Draw,
    ) -> u32 {
        let is_shared = self.sharing == Sharing::Shared;
        if is_first || !is_shared {
            let VertexSection {
                section,
                first_address,
            } = &self.sections[if is_shared { 0 } else { index }];
            pass.set_vertex_buffer(0, section.slice().slice(..first_address));
            pass.set_vertex_buffer(1, section.slice().slice(first_address..));
        }
        if is_shared { 0 } else { draw.instances.start }
    }
}

impl Parts {
    fn clear(&mut self) {
        self.of_instances.clear();
        self.of_addresses.clear();
        self.new_addresses.clear();
    }

    fn add_draw(
        &mut self,
        draw: &Draw,
        plan: &Plan,
        runs: &mut Runs,
        ring: &mut Ring,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Result<(), RenderError> {
        let address_of = |records: RecordsId| plan.records[records].rows.start - draw.first_row;
        for span in &plan.spans[draw.spans.clone()] {
            match *span {
                Span::Fresh(ref range) => {
                    self.of_instances.push(Part::New(range.clone()));
                    let instances = plan.instances[range.clone()].iter();
                    // The shader reads no address of an instance that has no records.
                    self.add_addresses(instances.map(|it| it.records.map_or(0, address_of)));
                }
                Span::Run {
                    run,
                    count,
                    records,
                } => {
                    self.of_instances
                        .extend(runs.instances(run).map(Part::InHeap));
                    let address = address_of(records);
                    match runs.block(AddressBlock { address, count }, ring, encoder)? {
                        Some(block) => self.of_addresses.push(Part::InHeap(block)),
                        None => self.add_addresses(std::iter::repeat_n(address, count)),
                    }
                }
            }
        }
        Ok(())
    }

    fn add_addresses(&mut self, addresses: impl Iterator<Item = u32>) {
        let first = self.new_addresses.len();
        self.new_addresses.extend(addresses);
        let end = self.new_addresses.len();
        match self.of_addresses.last_mut() {
            Some(Part::New(last)) => last.end = end,
            _ => self.of_addresses.push(Part::New(first..end)),
        }
    }
}

impl Part {
    fn bytes<'a, T: bytemuck::Pod>(&self, new: &'a [T]) -> plyfold_buffers::Span<'a> {
        match self {
            Self::New(range) => {
                plyfold_buffers::Span::Bytes(bytemuck::cast_slice(&new[range.clone()]))
            }
            &Self::InHeap(handle) => plyfold_buffers::Span::Heap(handle),
        }
    }
}
