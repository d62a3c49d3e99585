//! The buffers that draw calls read: the constants, the vertex buffers, and the runs that those are
//! partly made of. All new bytes reach them through one ring.

use plyfold_batch::Plan;
use plyfold_buffers::{
    Constants, ConstantsForm, Heap, Ring, Section, SharedBuffer, Sharing, Stats,
};
use plyfold_geometry::{PixelRect, PixelSize};
use plyfold_shaders::Row;

use crate::copy::{self, Edges};
use crate::runs::Runs;
use crate::vertices::{ALIGNMENT, Vertices};
use crate::{RenderError, RenderOptions, encode};

pub(crate) struct Streams {
    pub(crate) ring: Ring,
    pub(crate) all_constants: Constants,
    /// Takes the place of those in a frame whose rows fit in its window.
    few_constants: Option<Constants>,
    has_few_rows: bool,
    /// The records of the frame, packed.
    rows: Vec<Row>,
    pub(crate) vertices: Vertices,
    runs: Runs,
    /// The rectangles of a partial copy, and their buffer.
    parts: Vec<Edges>,
    parts_buffer: SharedBuffer,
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
            rows: Vec::new(),
            vertices: Vertices::new(device, options.sharing),
            runs: Runs::new(Heap::new(device, wgpu::BufferUsages::empty(), ALIGNMENT)?),
            parts: Vec::new(),
            parts_buffer: SharedBuffer::new(device, wgpu::BufferUsages::VERTEX, Sharing::Shared),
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
        let others = self.ring.stats()
            + self.vertices.stats()
            + self.runs.heap.stats()
            + self.parts_buffer.stats();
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
        puffin::profile_scope!(
            "fill buffers",
            format!(
                "{} instances, {} rows",
                plan.instances.len(),
                plan.records.row_count()
            )
        );
        self.runs.update(plan, &mut self.ring, encoder)?;
        self.upload_records(plan, encoder)?;
        self.vertices.begin_frame();
        if draws {
            self.vertices
                .upload(plan, &mut self.runs, &mut self.ring, encoder)?;
        }
        Ok(())
    }

    /// Sends the rectangles that are to be copied onto a target of this size.
    pub(crate) fn upload_parts(
        &mut self,
        parts: &[PixelRect],
        target: PixelSize,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Result<Section, RenderError> {
        self.parts.clear();
        self.parts
            .extend(parts.iter().map(|part| copy::edges(part, target)));
        self.parts_buffer.reset();
        let bytes = bytemuck::cast_slice(&self.parts);
        Ok(self
            .parts_buffer
            .write(&mut self.ring, encoder, bytes, ALIGNMENT)?)
    }

    fn upload_records(
        &mut self,
        plan: &Plan,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Result<(), RenderError> {
        encode::records(&plan.records, &mut self.rows);
        let rows = &self.rows[..];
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
}
