//! A frame whose one quad moves pixels of a view as they are, which a copy between textures does
//! too.

use plyfold_geometry::{PixelRect, TexelRect};
use plyfold_shaders::{Features, PaintKind, Variant};

use crate::{Blend, Plan, Shape, Surface};

/// A copy into the output that can stand for the only draw call of a plan. It needs no upload and
/// no pipeline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Blit {
    /// The pool of views to read.
    pub source: Surface,
    /// Its layer.
    pub page: u32,
    /// The texels there.
    pub texels: TexelRect,
    /// Where they go.
    pub pixels: PixelRect,
}

impl Plan {
    /// The copy that gives the same pixels as all of its draw calls, if there is one. It comes
    /// after the clear.
    pub fn as_blit(&self) -> Option<Blit> {
        let ([pass], [draw], [instance]) = (
            &self.render_passes[..],
            &self.draws[..],
            &self.instances[..],
        ) else {
            return None;
        };
        let source = draw
            .bindings
            .views
            .filter(|&source| source != pass.surface)?;
        let is_plain = draw.blend == Blend::Replace
            && draw.variant() == Variant::new(Features::empty(), &[PaintKind::View]);
        if pass.surface != Surface::Output || !is_plain || instance.color != [1.0; 4] {
            return None;
        }
        // Without `FILTERED` or `OUTLINE`, the outline is the pixels, and its corner is that of a
        // texel.
        let Shape::Upright(quad) = instance.shape else {
            return None;
        };
        let [left, top, right, bottom] = quad.pixels.map(i32::from);
        let pixels = PixelRect::new((left, top).into(), (right, bottom).into());
        let corner = quad.first_texel.map(|texel| texel.round() as i32);
        let texels = TexelRect::from_origin_and_size(corner.into(), pixels.size().cast_unit());
        Some(Blit {
            source,
            page: instance.page.into(),
            texels,
            pixels,
        })
    }
}
