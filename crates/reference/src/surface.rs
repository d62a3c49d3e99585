//! A canvas while it is painted on.

use glam::Vec4;
use plyfold_geometry::PixelRect;

use crate::canvas::Canvas;
use crate::error::Result;
use crate::memory::Memory;

/// What one isolated group, or the output, has drawn so far.
#[derive(Clone)]
pub(crate) struct Surface {
    pub(crate) canvas: Canvas,
    /// Backdrop filters read nothing outside this.
    pub(crate) viewport: PixelRect,
    /// For each clip that is being drawn through, outermost first, the pixels that it does not
    /// wholly let pass.
    open_clips: Vec<Vec<Shielded>>,
}

#[derive(Clone)]
struct Shielded {
    x: i32,
    y: i32,
    before: Vec4,
    coverage: f32,
}

impl Surface {
    pub(crate) fn new(canvas: Canvas, viewport: PixelRect) -> Self {
        Self {
            canvas,
            viewport,
            open_clips: Vec::new(),
        }
    }

    /// Keeps only `coverage` of what `draw` changes, which must stay within its area. That equals
    /// drawing a group and cutting it, but leaves what lies behind in sight of backdrop filters and
    /// subpixel text.
    pub(crate) fn clipped(
        &mut self,
        coverage: Canvas<f32>,
        memory: &Memory,
        draw: impl FnOnce(&mut Self) -> Result,
    ) -> Result {
        let mut shielded = Vec::new();
        self.canvas.update(coverage.area(), |x, y, &mut before| {
            match coverage.get(x, y) {
                1.0 => {}
                coverage => shielded.push(Shielded {
                    x,
                    y,
                    before,
                    coverage,
                }),
            }
        });
        drop(coverage);
        let _held = memory.hold(shielded.capacity() * size_of::<Shielded>() / size_of::<Vec4>())?;
        self.open_clips.push(shielded);
        draw(self)?;
        close(&self.open_clips.pop().unwrap_or_default(), &mut self.canvas);
        Ok(())
    }

    /// What would show in `area` if nothing more were drawn.
    pub(crate) fn read(&self, area: PixelRect) -> Canvas {
        let mut copy = self.canvas.cropped(area);
        self.open_clips
            .iter()
            .rev()
            .for_each(|clip| close(clip, &mut copy));
        copy
    }
}

fn close(clip: &[Shielded], canvas: &mut Canvas) {
    for shielded in clip {
        if let Some(pixel) = canvas.get_mut(shielded.x, shielded.y) {
            *pixel = shielded.before.lerp(*pixel, shielded.coverage);
        }
    }
}
