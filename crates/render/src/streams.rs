//! The buffers that draw calls read: instances, the addresses of their records, and the constants.

use std::ops::Range;

use plyfold_batch::{Draw, Instance, Plan, Span};
use plyfold_buffers::{
    ConstantRow, Constants, ConstantsForm, Heap, HeapHandle, Ring, Section, SharedBuffer, Sharing,
    Stats,
};
use plyfold_shaders::Record;

use crate::runs::Runs;
use crate::{RenderError, RenderOptions};

const ALIGNMENT: u64 = 16;

// The attributes below are the rows of an instance.
const _: () = assert!(Instance::ROWS == 4);

/// As `Attributes` in the vertex shader.
pub(crate) const VERTEX_BUFFERS: &[Option<wgpu::VertexBufferLayout<'static>>] = &[
    Some(wgpu::VertexBufferLayout {
        array_stride: size_of::<Instance>() as u64,
        step_mode: wgpu::VertexStepMode::Instance,
        attributes: &wgpu::vertex_attr_array![0 => Uint32x4, 1 => Uint32x4, 2 => Uint32x4, 3 => Uint32x4],
    }),
    Some(wgpu::VertexBufferLayout {
        array_stride: size_of::<u32>() as u64,
        step_mode: wgpu::VertexStepMode::Instance,
        attributes: &wgpu::vertex_attr_array![4 => Uint32],
    }),
];

pub(crate) struct Streams {
    pub(crate) ring: Ring,
    pub(crate) all_constants: Constants,
    /// Takes the place of those in a frame whose rows fit in its window.
    few_constants: Option<Constants>,
    has_few_rows: bool,
    sharing: Sharing,
    vertices: SharedBuffer,
    runs: Runs,
    /// One for the frame, or one for each draw call.
    sections: Vec<VertexSection>,
    /// Of the section in hand.
    addresses: Vec<Addresses>,
}

/// Instances, and then their addresses.
struct VertexSection {
    section: Section,
    /// The byte at which those start.
    first_address: u64,
}

/// The addresses of some instances that follow each other.
enum Addresses {
    /// These of [`Plan::addresses`].
    Fresh(Range<usize>),
    Block(HeapHandle),
}

impl Streams {
    pub(crate) fn new(device: &wgpu::Device, options: RenderOptions) -> Result<Self, RenderError> {
        let few_constants = options
            .uniform_when_few
            .then(|| Constants::new(device, ConstantsForm::Uniform));
        Ok(Self {
            ring: Ring::new(device),
            all_constants: Constants::new(device, options.constants)?,
            few_constants: few_constants.transpose()?,
            has_few_rows: false,
            sharing: options.sharing,
            vertices: SharedBuffer::new(device, wgpu::BufferUsages::VERTEX, options.sharing),
            runs: Runs::new(Heap::new(device, wgpu::BufferUsages::empty(), ALIGNMENT)?),
            sections: Vec::new(),
            addresses: Vec::new(),
        })
    }

    /// Those of the frame that was uploaded last.
    pub(crate) fn constants(&self) -> &Constants {
        self.few_constants
            .as_ref()
            .filter(|_| self.has_few_rows)
            .unwrap_or(&self.all_constants)
    }

    /// Those that any frame may use.
    pub(crate) fn each_constants(&self) -> impl Iterator<Item = &Constants> {
        [&self.all_constants].into_iter().chain(&self.few_constants)
    }

    pub(crate) fn stats(&self) -> Stats {
        let others = self.ring.stats() + self.vertices.stats() + self.runs.heap.stats();
        self.each_constants()
            .fold(others, |sum, constants| sum + constants.stats())
    }

    /// Unless the frame `draws`, only the runs are brought up to date.
    pub(crate) fn upload(
        &mut self,
        plan: &Plan,
        draws: bool,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Result<(), RenderError> {
        puffin::profile_function!(format!(
            "{} instances, {} rows",
            plan.instances.len(),
            plan.rows.len()
        ));
        self.runs.update(plan, &mut self.ring, encoder)?;
        self.upload_rows(&plan.rows, encoder)?;

        self.vertices.reset();
        self.sections.clear();
        if !draws || plan.draws.is_empty() {
            Ok(())
        } else if self.sharing == Sharing::PerSection {
            plan.draws.iter().try_for_each(|draw| {
                self.add_section(plan, draw.spans.clone(), draw.instances.clone(), encoder)
            })
        } else {
            self.add_section(
                plan,
                0..plan.spans.len(),
                0..plan.addresses.len() as u32,
                encoder,
            )
        }
    }

    fn upload_rows(
        &mut self,
        rows: &[ConstantRow],
        encoder: &mut wgpu::CommandEncoder,
    ) -> Result<(), RenderError> {
        let window = self.few_constants.as_ref().and_then(Constants::window_rows);
        self.has_few_rows = window.is_some_and(|window| rows.len() <= window as usize);
        // An empty upload records nothing, and lets the idle store shrink.
        let (few, all) = if self.has_few_rows {
            (rows, &[][..])
        } else {
            (&[][..], rows)
        };
        if let Some(constants) = &mut self.few_constants {
            constants.upload(&mut self.ring, encoder, few)?;
        }
        Ok(self.all_constants.upload(&mut self.ring, encoder, all)?)
    }

    fn add_section(
        &mut self,
        plan: &Plan,
        spans: Range<usize>,
        instances: Range<u32>,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Result<(), RenderError> {
        use plyfold_buffers::Span::{Bytes, Heap};
        let spans = &plan.spans[spans];
        self.find_addresses(plan, spans, instances.start as usize, encoder)?;
        let instance_bytes = spans.iter().filter_map(|span| match span {
            Span::Fresh(range) => Some(Bytes(bytemuck::cast_slice(&plan.instances[range.clone()]))),
            &Span::Run(run) => Some(Heap(self.runs.instances(run)?.handle)),
        });
        let address_bytes = self.addresses.iter().map(|addresses| match addresses {
            Addresses::Fresh(range) => Bytes(bytemuck::cast_slice(&plan.addresses[range.clone()])),
            &Addresses::Block(handle) => Heap(handle),
        });
        let all = instance_bytes.chain(address_bytes);
        let (ring, heap) = (&mut self.ring, &self.runs.heap);
        self.sections.push(VertexSection {
            section: self
                .vertices
                .assemble(ring, encoder, heap, all, ALIGNMENT)?,
            first_address: (instances.len() * size_of::<Instance>()) as u64,
        });
        Ok(())
    }

    /// Fills `addresses` for spans whose first instance is number `first` of the plan.
    fn find_addresses(
        &mut self,
        plan: &Plan,
        spans: &[Span],
        mut first: usize,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Result<(), RenderError> {
        self.addresses.clear();
        for span in spans {
            let (end, block) = match span {
                Span::Fresh(range) => (first + range.len(), None),
                &Span::Run(run) => {
                    let end = first + self.runs.instances(run).map_or(0, |run| run.count);
                    let own = &plan.addresses[first..end];
                    (end, self.runs.block(own, &mut self.ring, encoder)?)
                }
            };
            match (block, self.addresses.last_mut()) {
                (Some(handle), _) => self.addresses.push(Addresses::Block(handle)),
                (None, Some(Addresses::Fresh(last))) => last.end = end,
                (None, _) => self.addresses.push(Addresses::Fresh(first..end)),
            }
            first = end;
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
