//! The coordinate spaces, as types.

/// A layer's own space, which its transform maps into its parent's.
#[derive(Clone, Copy, Debug)]
pub enum LayerSpace {}

/// The pixel grid of the output, or of a view.
#[derive(Clone, Copy, Debug)]
pub enum PixelSpace {}

/// The texel grid of an image.
#[derive(Clone, Copy, Debug)]
pub enum TexelSpace {}

/// A point in a layer.
pub type Point = euclid::Point2D<f64, LayerSpace>;
/// An offset in a layer.
pub type Vector = euclid::Vector2D<f64, LayerSpace>;
/// A size in a layer.
pub type Size = euclid::Size2D<f64, LayerSpace>;
/// A rectangle in a layer.
pub type Rect = euclid::Box2D<f64, LayerSpace>;

/// A position on the output, between pixels too.
pub type PixelPoint = euclid::Point2D<f64, PixelSpace>;
/// An offset of whole pixels.
pub type PixelVector = euclid::Vector2D<i32, PixelSpace>;
/// The size of an output.
pub type PixelSize = euclid::Size2D<u32, PixelSpace>;
/// A rectangle of whole pixels.
pub type PixelRect = euclid::Box2D<i32, PixelSpace>;

/// The size of an image.
pub type TexelSize = euclid::Size2D<u32, TexelSpace>;
/// A rectangle of whole texels.
pub type TexelRect = euclid::Box2D<i32, TexelSpace>;
/// A part of an image, which may end between texels.
pub type SourceRect = euclid::Box2D<f64, TexelSpace>;

/// A rectangle of any space, from its corner and size.
///
/// ```
/// let card: plyfold_geometry::Rect = plyfold_geometry::rect(10.0, 20.0, 200.0, 120.0);
/// assert_eq!(card.max.y, 140.0);
/// ```
pub fn rect<T: Copy + std::ops::Add<Output = T>, Space>(
    x: T,
    y: T,
    width: T,
    height: T,
) -> euclid::Box2D<T, Space> {
    euclid::Box2D::new(euclid::point2(x, y), euclid::point2(x + width, y + height))
}
