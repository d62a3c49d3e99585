//! A scene as the peers take it: in their number types, with every frame's edits worked out before
//! any clock runs.

mod read;
mod shape;
mod translate;

use euclid::default::Transform3D;
use plyfold_geometry::Color;
use plyfold_tree::{BlendMode, Filter};

pub use self::shape::Shape;

pub type Matrix = Transform3D<f32>;
/// X, y, width and height.
pub type Rect = [f32; 4];
/// Each names an index of [`Scene::layers`].
pub type Edits = Vec<(usize, Edit)>;

pub struct Scene {
    pub size: [u16; 2],
    pub background: Color,
    /// Every layer of every frame. The first is the root.
    pub layers: Vec<Layer>,
    pub images: Vec<Image>,
    /// Frame 0's edits lead back to it from the last frame.
    pub frames: Vec<Edits>,
}

pub enum Edit {
    Transform(Matrix),
    Opacity(f32),
    Replace(Box<Layer>),
}

#[derive(Clone, Default, PartialEq)]
pub struct Layer {
    pub transform: Matrix,
    pub opacity: f32,
    pub content: Option<(Paint, Rect)>,
    /// In place of `content`.
    pub shape: Option<Box<Shape>>,
    pub clip: Option<Clip>,
    pub blend: Option<BlendMode>,
    pub filters: Vec<Filter>,
    pub backdrop_filters: Vec<Filter>,
    pub preserve_3d: bool,
    pub hide_back: bool,
    pub children: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Paint {
    Color(Color),
    Image { image: usize, tint: Color },
}

#[derive(Clone, PartialEq)]
pub struct Clip {
    pub rect: Rect,
    /// Clockwise from the top left, already shrunk to fit.
    pub radii: Option<[[f32; 2]; 4]>,
}

pub struct Image {
    pub size: [u16; 2],
    /// Premultiplied.
    pub rgba: Vec<u8>,
    pub opaque: bool,
}

impl Scene {
    pub fn is_still(&self) -> bool {
        self.frames.len() == 1
    }

    pub fn edits(&self, frame: usize) -> &[(usize, Edit)] {
        self.frames.get(frame).map_or(&[], Vec::as_slice)
    }

    pub fn advance(&mut self, frame: usize) {
        for (index, edit) in self.frames.get(frame).into_iter().flatten() {
            let layer = &mut self.layers[*index];
            match edit {
                Edit::Transform(matrix) => layer.transform = *matrix,
                Edit::Opacity(opacity) => layer.opacity = *opacity,
                Edit::Replace(new) => layer.clone_from(new),
            }
        }
    }

    /// Whether any frame has a path or text.
    pub fn has_shapes(&self) -> bool {
        let replacements = self
            .frames
            .iter()
            .flatten()
            .filter_map(|(_, edit)| match edit {
                Edit::Replace(layer) => Some(&**layer),
                _ => None,
            });
        self.layers
            .iter()
            .chain(replacements)
            .any(|layer| layer.shape.is_some())
    }

    pub fn has_blended_child(&self, layer: &Layer) -> bool {
        layer
            .children
            .iter()
            .any(|&child| self.layers[child].blend.is_some())
    }

    pub fn keeps_3d(&self, layer: &Layer) -> bool {
        let grouped = layer.opacity < 1.0
            || layer.clip.is_some()
            || !layer.filters.is_empty()
            || layer.blend.is_some();
        layer.preserve_3d && !grouped && !self.has_blended_child(layer)
    }
}

/// The variant of `$peer` that is named as the blend mode is, for the modes of CSS that mix
/// colours.
macro_rules! mix_mode {
    ($mode:expr, $peer:ident) => {
        $crate::scene::mix_mode!($mode, $peer: Multiply Screen Overlay Darken Lighten ColorDodge ColorBurn HardLight
            SoftLight Difference Exclusion Hue Saturation Color Luminosity)
    };
    ($mode:expr, $peer:ident: $($name:ident)+) => {
        match $mode {
            $(plyfold_tree::BlendMode::$name => Ok($peer::$name),)+
            _ => Err(plyfold_player::Unsupported("a blend mode")),
        }
    };
}
pub(crate) use mix_mode;
