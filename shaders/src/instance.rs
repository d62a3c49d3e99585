//! One quad, as the vertex shader gets it.
//!
//! Every quad of a frame has the same 64 bytes, whatever it shows, so that any can share a draw
//! call with any other. Its features say which shape the first 40 of them hold.

use crate::Unorm16;
use crate::layout::{Record, record};

record! {
    /// One quad. Positions are in pixels of the page that it is drawn on.
    pub struct Instance {
        /// The bytes of one of the [shapes](Shape). They come first, so that a shape is
        /// unpacked from the instance's own rows.
        pub shape: [u32; 10],
        /// The left, top, right and bottom edge of the texels that it may read, on their page.
        pub texels: [u16; 4],
        /// Multiplies the paint; premultiplied.
        pub color: [Unorm16; 4],
        /// Its [`Features`](crate::Features).
        pub features: u16,
        /// Its [`PaintKind`](crate::PaintKind).
        pub paint: u8,
        /// The page of the atlas or pool that it reads.
        pub page: u8,
        /// From 0 in front to 1 at the back, for the depth buffer.
        pub depth: f32,
    }

    /// The shape of an instance whose edges run along rows and columns of pixels.
    pub struct UprightQuad {
        /// The left, top, right and bottom edge of the item.
        pub outline: [f32; 4],
        /// The position in the texture at the outline's top left corner.
        pub first_texel: [f32; 2],
        /// How far that moves from one pixel to the next.
        pub texel_step: [f32; 2],
        /// The edges of the pixels to shade.
        pub pixels: [i16; 4],
    }

    /// The shape of an instance with [`GENERAL`](crate::Features::GENERAL).
    pub struct SlantedQuad {
        /// Any four points, in the order of a triangle strip.
        pub corners: [[f32; 2]; 4],
        /// The corner, on its page, of the texels that it reads.
        pub patch_corner: [i16; 2],
    }

    /// The shape of an instance with [`PLACED`](crate::Features::PLACED): a parallelogram in the
    /// space of its chunk. The vertex shader makes an upright or a slanted quad of it.
    pub struct PlacedQuad {
        /// Its top left corner.
        pub corner: [f32; 2],
        /// From there to its top right corner.
        pub across: [f32; 2],
        /// From there to its bottom left corner.
        pub down: [f32; 2],
        /// The position in the texture at its top left corner.
        pub first_texel: [f32; 2],
        /// How many texels it spans, across and down.
        pub texel_count: [f32; 2],
    }
}

/// Where an instance is.
pub trait Shape: Record {}

impl Shape for UprightQuad {}
impl Shape for SlantedQuad {}
impl Shape for PlacedQuad {}

impl Instance {
    /// The same with this shape, which must be the kind that its features call for.
    #[inline]
    #[must_use]
    pub fn with_shape<S: Shape>(mut self, shape: S) -> Self {
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut self.shape);
        bytes[..size_of::<S>()].copy_from_slice(bytemuck::bytes_of(&shape));
        self
    }
}
