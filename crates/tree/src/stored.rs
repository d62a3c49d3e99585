//! How the tree keeps a layer.
//!
//! A [`Layer`] has room for every property, but most layers of a large tree are *plain*: nothing, a
//! colour or a whole image, with a 2D transform, an opacity and perhaps a name. They are kept in a
//! short form, a quarter of the size. A layer gets the whole form when it stops being plain, or
//! when a caller borrows it, and never goes back: a layer that wavers would allocate each time.

use std::borrow::Cow;
use std::sync::OnceLock;

use plyfold_geometry::{Color, Rect, Transform};

use crate::{BlendMode, Content, ImageContent, ImageId, Layer};

/// How a layer is put into its parent, if all its other properties but content and name have always
/// had their defaults.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PlainPlacement {
    /// Its transform, as the six numbers of CSS `matrix()`.
    pub affine: [f64; 6],
    /// Its opacity.
    pub opacity: f32,
}

/// A layer in its short or its whole form.
#[derive(Clone, Debug)]
pub(crate) struct StoredLayer {
    name: Option<Box<str>>,
    plain: Plain,
    /// Once this is set it is the truth, and the other fields are stale.
    whole: OnceLock<Box<Layer>>,
}

/// All that a plain layer has, except its name.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Plain {
    affine: [f64; 6],
    opacity: f32,
    paint: Paint,
    /// Where the paint shows. Inside [`Paint`] it would cost 8 bytes of padding.
    rect: Rect,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Paint {
    #[default]
    None,
    Color(Color),
    Image {
        image: ImageId,
        tint: Color,
    },
}

impl Plain {
    /// The short form of `layer`, if it is plain.
    fn of(layer: &Layer) -> Option<Self> {
        // Every field is named, so that a new property cannot be lost here unnoticed.
        let Layer {
            name: _,
            content,
            transform,
            opacity,
            clip: None,
            masks,
            blend: BlendMode::Normal,
            filters,
            backdrop_filters,
            preserve_3d: false,
            backface_visible: true,
        } = layer
        else {
            return None;
        };
        if !(masks.is_empty() && filters.is_empty() && backdrop_filters.is_empty()) {
            return None;
        }
        let (paint, rect) = match *content {
            Content::None => (Paint::None, Rect::zero()),
            Content::Color(color, rect) => (Paint::Color(color), rect),
            Content::Image(
                shown @ ImageContent {
                    image, rect, tint, ..
                },
            ) if shown == ImageContent::new(image, rect).with_tint(tint) => {
                (Paint::Image { image, tint }, rect)
            }
            _ => return None,
        };
        Some(Self {
            affine: transform.to_affine()?,
            opacity: *opacity,
            paint,
            rect,
        })
    }

    #[inline]
    fn layer(&self, name: Option<String>) -> Layer {
        let content = match self.paint {
            Paint::None => Content::None,
            Paint::Color(color) => Content::Color(color, self.rect),
            Paint::Image { image, tint } => {
                Content::Image(ImageContent::new(image, self.rect).with_tint(tint))
            }
        };
        let mut layer = Layer::new(content);
        layer.name = name;
        layer.transform = Transform::from_affine(self.affine);
        layer.opacity = self.opacity;
        layer
    }
}

/// Reading.
impl StoredLayer {
    pub(crate) fn new(layer: Layer) -> Self {
        match Plain::of(&layer) {
            Some(plain) => Self {
                name: layer.name.map(String::into_boxed_str),
                plain,
                whole: OnceLock::new(),
            },
            None => Self {
                name: None,
                plain: Plain::default(),
                whole: OnceLock::from(Box::new(layer)),
            },
        }
    }

    /// The whole form, if there is one. Every layer that is not plain has it.
    #[inline]
    pub(crate) fn whole(&self) -> Option<&Layer> {
        self.whole.get().map(Box::as_ref)
    }

    /// The whole form, which is made if there is none yet.
    #[inline]
    pub(crate) fn inflate(&self) -> &Layer {
        self.whole.get_or_init(|| Box::new(self.to_layer()))
    }

    /// The properties, without allocating. The name may be missing.
    #[inline]
    pub(crate) fn unnamed(&self) -> Cow<'_, Layer> {
        match self.whole() {
            Some(layer) => Cow::Borrowed(layer),
            None => Cow::Owned(self.plain.layer(None)),
        }
    }

    #[inline]
    pub(crate) fn plain_placement(&self) -> Option<PlainPlacement> {
        let Plain {
            affine, opacity, ..
        } = self.plain;
        self.whole()
            .is_none()
            .then_some(PlainPlacement { affine, opacity })
    }

    /// A copy, name and all.
    pub(crate) fn to_layer(&self) -> Layer {
        match self.whole() {
            Some(layer) => layer.clone(),
            None => self.plain.layer(self.name.as_deref().map(str::to_owned)),
        }
    }

    pub(crate) fn name(&self) -> Option<&str> {
        match self.whole() {
            Some(layer) => layer.name.as_deref(),
            None => self.name.as_deref(),
        }
    }

    pub(crate) fn equals(&self, other: &Layer) -> bool {
        match self.whole() {
            Some(layer) => layer == other,
            None => self.name() == other.name.as_deref() && Plain::of(other) == Some(self.plain),
        }
    }
}

/// Editing. Each setter returns whether it changed anything.
impl StoredLayer {
    /// Returns the old properties, whose name may be missing.
    pub(crate) fn replace(&mut self, new: Layer) -> Layer {
        match self.whole.get_mut() {
            Some(layer) => std::mem::replace(layer, new),
            None => std::mem::replace(self, Self::new(new)).plain.layer(None),
        }
    }

    #[inline]
    pub(crate) fn set_transform(&mut self, transform: &Transform) -> bool {
        if let Some(layer) = self.whole.get_mut() {
            set(&mut layer.transform, *transform)
        } else if let Some(affine) = transform.to_affine() {
            set(&mut self.plain.affine, affine)
        } else {
            self.leave_short_form(|layer| layer.transform = *transform);
            true
        }
    }

    #[inline]
    pub(crate) fn set_opacity(&mut self, opacity: f32) -> bool {
        match self.whole.get_mut() {
            Some(layer) => set(&mut layer.opacity, opacity),
            None => set(&mut self.plain.opacity, opacity),
        }
    }

    pub(crate) fn set_blend(&mut self, blend: BlendMode) -> bool {
        if let Some(layer) = self.whole.get_mut() {
            set(&mut layer.blend, blend)
        } else if blend == BlendMode::Normal {
            false
        } else {
            self.leave_short_form(|layer| layer.blend = blend);
            true
        }
    }

    /// Makes the whole form out of the short one, with an edit that the short one cannot hold.
    #[cold]
    fn leave_short_form(&mut self, edit: impl FnOnce(&mut Layer)) {
        let mut layer = self.plain.layer(self.name.take().map(String::from));
        edit(&mut layer);
        self.whole = OnceLock::from(Box::new(layer));
    }
}

#[inline]
fn set<T: PartialEq>(field: &mut T, value: T) -> bool {
    let differs = *field != value;
    if differs {
        *field = value;
    }
    differs
}
