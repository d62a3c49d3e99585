//! Makes an inspection of each frame, and remembers what the next one can share with it.

use plyfold_batch::Batcher;
use plyfold_cull::Visible;
use plyfold_geometry::PixelSize;
use plyfold_render::Renderer;
use plyfold_tree::Tree;

use super::Inspection;
use super::atlases::AtlasMirror;
use super::surfaces::SurfaceMirror;
use super::trees::Trees;
use crate::workbench::marks::Marks;
use crate::{Compositor, Error, Explanation, Report};

#[derive(Default)]
pub(crate) struct Recorder {
    /// None until a frame begins, and again when the stages start afresh.
    mirrors: Option<Mirrors>,
    inspection: Option<Inspection>,
}

/// What the GPU held at the end of the last frame.
struct Mirrors {
    surfaces: SurfaceMirror,
    atlases: AtlasMirror,
    /// None before the first inspection.
    trees: Option<Trees>,
}

/// The stages, just after a frame.
pub(super) struct LastFrame<'a> {
    pub(super) tree: &'a Tree,
    pub(super) size: PixelSize,
    pub(super) visible: &'a Visible,
    pub(super) batcher: &'a Batcher,
    pub(super) explanation: &'a Explanation,
}

impl LastFrame<'_> {
    /// If it did not, the batcher's plan is that of an earlier frame.
    pub(super) fn drew(&self) -> bool {
        !self.visible.damage.is_empty()
    }
}

impl Recorder {
    pub(super) fn take_inspection(&mut self) -> Option<Inspection> {
        self.inspection.take()
    }

    /// Lets go of all that is on the device.
    pub(crate) fn restart(&mut self) {
        self.mirrors = None;
    }

    pub(crate) fn begin_frame(&mut self, renderer: &mut Renderer) -> Result<(), Error> {
        if self.mirrors.is_none() {
            self.mirrors = Some(Mirrors {
                surfaces: SurfaceMirror::new(renderer.replicate()?),
                atlases: AtlasMirror::default(),
                trees: None,
            });
        }
        Ok(())
    }
}

impl Compositor {
    /// Leaves an inspection of the frame that was just drawn, if one is wanted.
    pub(crate) fn record_frame(
        &mut self,
        tree: &Tree,
        size: PixelSize,
        report: &Report,
    ) -> Result<(), Error> {
        let recorder = self.workbench.inspector.as_ref();
        let Some(mirrors) = recorder.and_then(|recorder| recorder.mirrors.as_ref()) else {
            return Ok(());
        };
        if size.is_empty() || report.damage.is_empty() && mirrors.trees.is_some() {
            return Ok(());
        }
        puffin::profile_scope!("inspect");
        let explanation = self.explain_last_frame(tree, report.clone());
        let Some(Recorder {
            mirrors: Some(mirrors),
            inspection,
        }) = &mut self.workbench.inspector
        else {
            return Ok(());
        };
        let frame = LastFrame {
            tree,
            size,
            visible: self.culler.visible(),
            batcher: &self.batcher,
            explanation: &explanation,
        };

        // The trees that an inspection holds keep the texels that this frame's edits replaced.
        let mut new_bytes = report.uploaded_bytes;
        let renderer = &mut self.renderer;
        let replayed = mirrors.surfaces.replay(&frame, renderer, &mut new_bytes)?;
        let mut pages = replayed.pages;
        pages.extend(mirrors.atlases.read(&frame, renderer, &mut new_bytes)?);
        let marks = Marks::of(frame.visible, self.batcher.last_plan());
        let trees = Trees::copy(tree, mirrors.trees.as_ref(), &mut new_bytes);
        mirrors.trees = Some(trees.clone());

        new_bytes += marks.bytes() + bytes_of(&explanation);
        for page in &pages {
            new_bytes += size_of_val(&page.places[..]) as u64;
        }
        *inspection = Some(Inspection {
            explanation,
            pages,
            targets: replayed.targets,
            new_bytes,
            marks,
            trees,
        });
        Ok(())
    }
}

/// Roughly: each entry has a name and a few numbers.
fn bytes_of(explanation: &Explanation) -> u64 {
    const BYTES_PER_ENTRY: usize = 160;
    let entries = explanation.views.len()
        + explanation.direct.len()
        + explanation.draws.len()
        + explanation.culled.len()
        + explanation.costs.len();
    (entries * BYTES_PER_ENTRY) as u64
}
