//! A scene as the peers take it: in their number types, with every frame's edits worked out before
//! any clock runs.

mod boxes;
mod ink;
mod read;
mod shape;
mod snapping;
mod text;
mod translate;

use std::rc::Rc;

use euclid::default::Transform3D;
use plyfold_geometry::Color;
use plyfold_tree::{BlendMode, Filter};

pub use self::boxes::{Blur, Part, StyledBox};
pub use self::ink::{Ink, full_stops};
pub use self::shape::Shape;
pub use self::text::{FontInstance, Fonts, Text};

pub type Matrix = Transform3D<f32>;
/// X, y, width and height.
pub type Rect = [f32; 4];
/// Each names an index of [`Scene::layers`].
pub type Edits = Vec<(usize, Edit)>;

pub struct Scene {
    pub size: [u16; 2],
    pub background: Color,
    /// Every layer of every frame. The first stands for the output, and has only children.
    pub layers: Vec<Layer>,
    pub images: Vec<Image>,
    pub fonts: Fonts,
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
    pub figure: Option<Figure>,
    pub clip: Option<Clip>,
    pub blend: Option<BlendMode>,
    pub filters: Vec<Filter>,
    pub backdrop_filters: Vec<Filter>,
    pub preserve_3d: bool,
    pub hide_back: bool,
    pub children: Vec<usize>,
}

/// Content that is more than a painted rectangle.
#[derive(Clone, PartialEq)]
pub enum Figure {
    Path(Rc<Shape>),
    Text(Rc<Text>),
    Box(Rc<StyledBox>),
}

impl Figure {
    /// Around all that it paints.
    pub fn bounds(&self) -> vello_gpu::kurbo::Rect {
        match self {
            Self::Path(shape) => shape.bounds,
            Self::Text(text) => text.bounds,
            Self::Box(styled) => styled.bounds,
        }
    }
}

impl Layer {
    pub fn group(children: Vec<usize>) -> Self {
        Self {
            opacity: 1.0,
            children,
            ..Self::default()
        }
    }

    pub fn has_path(&self) -> bool {
        matches!(self.figure, Some(Figure::Path(_)))
    }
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

/// A scene of 8 by 8 pixels with these members.
#[cfg(test)]
pub fn read(members: &str) -> anyhow::Result<Scene> {
    let text = format!(r#"{{"version": 1, "size": [8, 8], {members}}}"#);
    Scene::read(plyfold_scene::Scene::parse(text.as_bytes(), "scene.json")?)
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
