//! The buffers that draw calls read: instances, the addresses of their records, and the constants.

use std::ops::Range;

use plyfold_batch::{Draw, Instance, Plan, RunId, Span};
use plyfold_buffers::{
    ConstantRow, Constants, ConstantsForm, Heap, HeapHandle, Ring, Section, SharedBuffer, Sharing,
    Stats,
};
use plyfold_shaders::Record;
use rustc_hash::FxHashMap;

use crate::{RenderError, RenderOptions};

/// The most bytes that compaction moves in a frame.
const COMPACTION_BUDGET: u64 = 256 << 10;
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
    heap: Heap,
    runs: FxHashMap<RunId, HeapHandle>,
    /// One for the frame, or one for each draw call: instances, then from the given byte on their
    /// addresses.
    sections: Vec<(Section, u64)>,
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
            heap: Heap::new(device, wgpu::BufferUsages::empty(), ALIGNMENT)?,
            runs: FxHashMap::default(),
            sections: Vec::new(),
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
        let others = self.ring.stats() + self.vertices.stats() + self.heap.stats();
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
        for handle in plan
            .dropped_runs
            .iter()
            .filter_map(|run| self.runs.remove(run))
        {
            self.heap.free(handle)?;
        }
        for (run, instances) in plan
            .new_runs
            .iter()
            .filter(|(_, instances)| !instances.is_empty())
        {
            self.runs.insert(
                *run,
                self.heap
                    .insert(&mut self.ring, encoder, instances.as_bytes())?,
            );
        }
        self.heap.compact(encoder, COMPACTION_BUDGET);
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
                0..plan.records.len() as u32,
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
        let spans = plan.spans[spans].iter().filter_map(|span| match span {
            Span::Fresh(range) => Some(plyfold_buffers::Span::Bytes(bytemuck::cast_slice(
                &plan.instances[range.clone()],
            ))),
            Span::Run(run) => self
                .runs
                .get(run)
                .map(|&handle| plyfold_buffers::Span::Heap(handle)),
        });
        let addresses =
            bytemuck::cast_slice(&plan.records[instances.start as usize..instances.end as usize]);
        let spans = spans.chain([plyfold_buffers::Span::Bytes(addresses)]);
        let section =
            self.vertices
                .assemble(&mut self.ring, encoder, &self.heap, spans, ALIGNMENT)?;
        let first_address = section.size() - addresses.len() as u64;
        self.sections.push((section, first_address));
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
            let (section, first_address) = &self.sections[if is_shared { 0 } else { index }];
            pass.set_vertex_buffer(0, section.slice().slice(..first_address));
            pass.set_vertex_buffer(1, section.slice().slice(first_address..));
        }
        if is_shared { 0 } else { draw.instances.start }
    }
}
