//! Looking into the atlases: their pages, and a trace of their use.

use std::collections::HashMap;

use plyfold_atlas::Trace;
use plyfold_batch::{Patch, TexelFormat};
use plyfold_geometry::PixelSize;

use crate::{Compositor, Error};

/// One page of an atlas, read back from the GPU.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AtlasPage {
    /// Its atlas, its format and its number, fit for a file name: `0-rgba-2`.
    pub name: String,
    /// Its size in texels.
    pub size: PixelSize,
    /// Rows of RGBA. A page of one channel is grey.
    pub texels: Vec<u8>,
    /// Whether `texels` are premultiplied.
    pub premultiplied: bool,
    /// A drawing of the places that are taken.
    pub svg: String,
}

#[derive(Default)]
pub(super) struct TraceRecorder {
    trace: Trace,
    ids: HashMap<Patch, u64>,
}

impl TraceRecorder {
    pub(super) fn add_frame(&mut self, patches: impl Iterator<Item = Patch>) {
        for patch in patches {
            let next = self.ids.len() as u64;
            self.trace
                .record(*self.ids.entry(patch).or_insert(next), patch.size());
        }
        self.trace.end_frame();
    }
}

impl Compositor {
    /// Every page of every atlas. It waits for the GPU.
    pub fn atlas_pages(&mut self) -> Result<Vec<AtlasPage>, Error> {
        self.borrowing(Self::read_atlas_pages)
    }

    fn read_atlas_pages(&mut self) -> Result<Vec<AtlasPage>, Error> {
        let read = |(atlas, page, svg): (plyfold_batch::AtlasId, u32, String)| {
            let (size, texels) = self.renderer.read_atlas(atlas, page)?;
            let format = self.batcher.atlas_format(atlas);
            let kind = match format {
                TexelFormat::Rgba => "rgba",
                TexelFormat::Byte => "r8",
                TexelFormat::Half => "r16",
                TexelFormat::Blocks(_) => "blocks",
            };
            let name = format!("{}-{kind}-{page}", atlas.0);
            Ok(AtlasPage {
                name,
                size,
                texels,
                premultiplied: format == TexelFormat::Rgba,
                svg,
            })
        };
        self.batcher.atlas_pages().map(read).collect()
    }

    /// Starts a trace of the atlas entries that each frame reads, for [`Trace::replay`] and
    /// `plyfold atlas replay`.
    pub fn start_atlas_trace(&mut self) {
        self.workbench.recorder = Some(TraceRecorder::default());
    }

    /// Ends the trace and gives it, if one was started.
    pub fn finish_atlas_trace(&mut self) -> Option<Trace> {
        self.workbench
            .recorder
            .take()
            .map(|recorder| recorder.trace)
    }
}
