//! A frame that only moves pixels of a view as they are, which copies between textures do too.

use plyfold_geometry::{PixelRect, TexelRect};
use plyfold_shaders::{Features, PaintKind, Variant};
use smallvec::SmallVec;

use crate::{Blend, Instance, Plan, Shape, Surface};

/// A kept view that has scrolled lies in this many parts on its page.
const MOST_PARTS: usize = 4;

/// Copies into the output that can stand for the only draw call of a plan. They need no upload and
/// no pipeline.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Blit {
    /// The pool of views to read.
    pub source: Surface,
    /// The copies.
    pub parts: SmallVec<[BlitPart; MOST_PARTS]>,
}

/// One copy of a [`Blit`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BlitPart {
    /// The layer of the pool.
    pub page: u32,
    /// The texels there.
    pub texels: TexelRect,
    /// Where they go.
    pub pixels: PixelRect,
}

impl Plan {
    /// The copies that give the same pixels as all of its draw calls, if there are such. They come
    /// after the clear.
    pub fn as_blit(&self) -> Option<Blit> {
        let ([pass], [draw]) = (&self.render_passes[..], &self.draws[..]) else {
            return None;
        };
        let source = draw
            .bindings
            .views
            .filter(|&source| source != pass.surface)?;
        let is_plain = draw.blend == Blend::Replace
            && draw.variant() == Variant::new(Features::empty(), &[PaintKind::View]);
        if pass.surface != Surface::Output || !is_plain || self.instances.len() > MOST_PARTS {
            return None;
        }
        let parts: SmallVec<_> = self.instances.iter().map(as_copy).collect::<Option<_>>()?;
        // With a depth buffer, opaque quads may overlap, and the first wins.
        let overlaps_later = |(index, part): (usize, &BlitPart)| {
            let mut later = parts[index + 1..].iter();
            later.any(|other: &BlitPart| other.pixels.intersects(&part.pixels))
        };
        let are_apart = !parts.iter().enumerate().any(overlaps_later);
        are_apart.then_some(Blit { source, parts })
    }
}

fn as_copy(instance: &Instance) -> Option<BlitPart> {
    // Without `FILTERED` or `OUTLINE`, the outline is the pixels, and its corner is that of a texel.
    let Shape::Upright(quad) = instance.shape else {
        return None;
    };
    let [left, top, right, bottom] = quad.pixels.map(i32::from);
    let pixels = PixelRect::new((left, top).into(), (right, bottom).into());
    let corner = quad.first_texel.map(|texel| texel.round() as i32);
    (instance.color == [1.0; 4]).then(|| BlitPart {
        page: instance.page.into(),
        texels: TexelRect::from_origin_and_size(corner.into(), pixels.size().cast_unit()),
        pixels,
    })
}
