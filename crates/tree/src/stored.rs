//! How the tree keeps a layer.
//!
//! A [`Layer`] has room for every property, but most layers of a large tree are *plain*: nothing, a
//! colour or a whole image, with a 2D transform, an opacity and perhaps a name and a tag. They are kept
//! in a short form, a quarter of the size. A layer gets the whole form when it stops being plain, or
//! when it is edited after a caller has borrowed it. It never goes back: a layer that wavers would
//! allocate each time.
//!
//! Whole layers lie side by side in one slab. In boxes they would be scattered over the heap, and
//! an animation of a few hundred would spend its time waiting for memory.

use std::borrow::Cow;
use std::sync::OnceLock;

use plyfold_geometry::{Color, Rect, Transform, Vector};
use slab::Slab;

use crate::{BlendMode, Content, ImageContent, ImageId, Layer, RasterScale, Revision};

/// The properties of a layer that animations change most.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Motion<'a> {
    /// Its [`Layer::transform`].
    pub transform: Cow<'a, Transform>,
    /// Its [`Layer::scroll`].
    pub scroll: Vector,
    /// Its [`Layer::opacity`].
    pub opacity: f32,
}

/// The layers of a tree that have the whole form.
pub(crate) type Wholes = Slab<Layer>;

/// A layer in its short or its whole form.
#[derive(Clone, Debug)]
pub(crate) enum StoredLayer {
    Short(Short),
    Whole {
        /// Among the [`Wholes`].
        key: usize,
        /// The moment after its last edit that may have changed more than its [`Motion`].
        restyled: Revision,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Short {
    name: Option<Box<Name>>,
    plain: Plain,
    /// The same as a [`Layer`], once a caller has borrowed it.
    lent: OnceLock<Box<Layer>>,
}

/// Behind a pointer of its own it takes 8 bytes of a short form, not 16. Most layers have none.
#[derive(Clone, Debug)]
struct Name(Box<str>);

/// A stored layer, to read.
#[derive(Clone, Copy)]
pub(crate) enum LayerRef<'a> {
    Short(&'a Short),
    Whole(&'a Layer),
}

/// A stored layer, to edit.
pub(crate) struct LayerMut<'a> {
    stored: &'a mut StoredLayer,
    wholes: &'a mut Wholes,
}

/// All that a plain layer has, except its name.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Plain {
    affine: [f64; 6],
    opacity: f32,
    /// Its colour, or the tint of its image. As one enum, the two would leave no room for the flags.
    color: Option<Color>,
    image: Option<ImageId>,
    /// Where those show.
    rect: Rect,
    /// Zero unless `has_tag`. An `Option` would cost 8 bytes more.
    tag: u64,
    has_tag: bool,
    hit_testable: bool,
}

impl Plain {
    /// The short form of `layer`, if it is plain.
    fn of(layer: &Layer) -> Option<Self> {
        // Every field is named, so that a new property cannot be lost here unnoticed.
        let Layer {
            name: _,
            content,
            transform,
            scroll,
            opacity,
            clip: None,
            masks,
            gradient_masks,
            blend: BlendMode::Normal,
            filters,
            backdrop_filters,
            preserve_3d: false,
            backface_visible: true,
            snap: false,
            raster_scale: RasterScale::Output,
            tag,
            hit_testable,
        } = layer
        else {
            return None;
        };
        let effects = masks.len() + gradient_masks.len() + filters.len() + backdrop_filters.len();
        if effects > 0 || *scroll != Vector::zero() {
            return None;
        }
        let (color, image, rect) = match *content {
            Content::None => (None, None, Rect::zero()),
            Content::Color(color, rect) => (Some(color), None, rect),
            Content::Image(
                shown @ ImageContent {
                    image, rect, tint, ..
                },
            ) if shown == ImageContent::new(image, rect).with_tint(tint) => {
                (Some(tint), Some(image), rect)
            }
            _ => return None,
        };
        Some(Self {
            affine: transform.to_affine()?,
            opacity: *opacity,
            color,
            image,
            rect,
            tag: tag.unwrap_or_default(),
            has_tag: tag.is_some(),
            hit_testable: *hit_testable,
        })
    }

    #[inline]
    fn layer(&self, name: Option<String>) -> Layer {
        let content = match (self.color, self.image) {
            (None, _) => Content::None,
            (Some(color), None) => Content::Color(color, self.rect),
            (Some(tint), Some(image)) => {
                Content::Image(ImageContent::new(image, self.rect).with_tint(tint))
            }
        };
        let mut layer = Layer::new(content);
        layer.name = name;
        layer.transform = Transform::from_affine(self.affine);
        layer.opacity = self.opacity;
        layer.tag = self.has_tag.then_some(self.tag);
        layer.hit_testable = self.hit_testable;
        layer
    }
}

impl Short {
    fn name(&self) -> Option<&str> {
        self.name.as_ref().map(|name| &*name.0)
    }

    fn to_layer(&self) -> Layer {
        self.plain.layer(self.name().map(str::to_owned))
    }
}

impl StoredLayer {
    pub(crate) fn new(layer: Layer, wholes: &mut Wholes) -> Self {
        match Plain::of(&layer) {
            Some(plain) => Self::Short(Short {
                name: layer.name.map(|name| Box::new(Name(name.into()))),
                plain,
                lent: OnceLock::new(),
            }),
            None => Self::whole(add_whole(wholes, layer)),
        }
    }

    fn whole(key: usize) -> Self {
        let restyled = Revision::default();
        Self::Whole { key, restyled }
    }

    /// Whether its clip, masks, blend mode or back face may have changed after `revision`. In the
    /// short form they have always had their defaults.
    #[inline]
    pub(crate) fn was_restyled_after(&self, revision: Revision) -> bool {
        matches!(self, Self::Whole { restyled, .. } if *restyled > revision)
    }

    pub(crate) fn set_restyled(&mut self, now: Revision) {
        if let Self::Whole { restyled, .. } = self {
            *restyled = now;
        }
    }

    /// Gives up its place, and returns its properties. The name may be missing.
    pub(crate) fn remove(self, wholes: &mut Wholes) -> Layer {
        match self {
            Self::Short(short) => short.plain.layer(None),
            Self::Whole { key, .. } => wholes.remove(key),
        }
    }

    #[inline]
    pub(crate) fn read<'a>(&'a self, wholes: &'a Wholes) -> LayerRef<'a> {
        match self {
            Self::Short(short) => LayerRef::Short(short),
            Self::Whole { key, .. } => LayerRef::Whole(&wholes[*key]),
        }
    }

    #[inline]
    pub(crate) fn edit<'a>(&'a mut self, wholes: &'a mut Wholes) -> LayerMut<'a> {
        // A caller who borrows a layer and then edits it is likely to borrow it again.
        if matches!(self, Self::Short(short) if short.lent.get().is_some()) {
            self.keep_lent(wholes);
        }
        LayerMut {
            stored: self,
            wholes,
        }
    }

    #[cold]
    fn keep_lent(&mut self, wholes: &mut Wholes) {
        if let Self::Short(short) = self
            && let Some(lent) = short.lent.take()
        {
            *self = Self::whole(add_whole(wholes, *lent));
        }
    }
}

impl<'a> LayerRef<'a> {
    /// The whole form, if it has that. Every layer that is not plain does.
    #[inline]
    pub(crate) fn whole(self) -> Option<&'a Layer> {
        match self {
            Self::Short(_) => None,
            Self::Whole(layer) => Some(layer),
        }
    }

    /// All of its properties. For a short form, the first call allocates.
    #[inline]
    pub(crate) fn lend(self) -> &'a Layer {
        match self {
            Self::Short(short) => short.lent.get_or_init(|| Box::new(short.to_layer())),
            Self::Whole(layer) => layer,
        }
    }

    /// The properties, without allocating. The name may be missing.
    #[inline]
    pub(crate) fn unnamed(self) -> Cow<'a, Layer> {
        match self {
            Self::Short(short) => match short.lent.get() {
                Some(lent) => Cow::Borrowed(lent),
                None => Cow::Owned(short.plain.layer(None)),
            },
            Self::Whole(layer) => Cow::Borrowed(layer),
        }
    }

    #[inline]
    pub(crate) fn motion(self) -> Motion<'a> {
        match self {
            Self::Short(Short { plain, .. }) => Motion {
                transform: Cow::Owned(Transform::from_affine(plain.affine)),
                scroll: Vector::zero(),
                opacity: plain.opacity,
            },
            Self::Whole(layer) => Motion {
                transform: Cow::Borrowed(&layer.transform),
                scroll: layer.scroll,
                opacity: layer.opacity,
            },
        }
    }

    /// A copy, name and all.
    pub(crate) fn to_layer(self) -> Layer {
        match self {
            Self::Short(short) => short.to_layer(),
            Self::Whole(layer) => layer.clone(),
        }
    }

    pub(crate) fn name(self) -> Option<&'a str> {
        match self {
            Self::Short(short) => short.name(),
            Self::Whole(layer) => layer.name.as_deref(),
        }
    }

    pub(crate) fn equals(self, other: &Layer) -> bool {
        match self {
            Self::Short(short) => {
                self.name() == other.name.as_deref() && Plain::of(other) == Some(short.plain)
            }
            Self::Whole(layer) => layer == other,
        }
    }
}

/// Each setter returns whether it changed anything.
impl LayerMut<'_> {
    #[inline]
    pub(crate) fn read(&self) -> LayerRef<'_> {
        self.stored.read(self.wholes)
    }

    /// Returns the old properties, whose name may be missing.
    pub(crate) fn replace(&mut self, new: Layer) -> Layer {
        match *self.stored {
            StoredLayer::Whole { key, .. } => std::mem::replace(&mut self.wholes[key], new),
            StoredLayer::Short(_) => {
                let new = StoredLayer::new(new, self.wholes);
                std::mem::replace(self.stored, new).remove(self.wholes)
            }
        }
    }

    #[inline]
    pub(crate) fn set_transform(&mut self, transform: &Transform) -> bool {
        if let StoredLayer::Short(short) = self.stored
            && let Some(affine) = transform.to_affine()
        {
            set(&mut short.plain.affine, affine)
        } else {
            set(&mut self.make_whole().transform, *transform)
        }
    }

    #[inline]
    pub(crate) fn set_opacity(&mut self, opacity: f32) -> bool {
        match self.stored {
            StoredLayer::Short(short) => set(&mut short.plain.opacity, opacity),
            StoredLayer::Whole { key, .. } => set(&mut self.wholes[*key].opacity, opacity),
        }
    }

    /// There is no answer unless it has the short form, and a colour or a tint.
    pub(crate) fn set_plain_color(&mut self, color: Color) -> Option<bool> {
        match self.stored {
            StoredLayer::Short(short) => Some(set(short.plain.color.as_mut()?, color)),
            StoredLayer::Whole { .. } => None,
        }
    }

    pub(crate) fn set_scroll(&mut self, offset: Vector) -> bool {
        self.read().motion().scroll != offset && set(&mut self.make_whole().scroll, offset)
    }

    pub(crate) fn set_blend(&mut self, blend: BlendMode) -> bool {
        let stays_short =
            matches!(self.stored, StoredLayer::Short(_)) && blend == BlendMode::Normal;
        !stays_short && set(&mut self.make_whole().blend, blend)
    }

    pub(crate) fn set_tag(&mut self, tag: Option<u64>) -> bool {
        match self.stored {
            StoredLayer::Short(Short { plain, .. }) => {
                set(&mut plain.has_tag, tag.is_some())
                    | set(&mut plain.tag, tag.unwrap_or_default())
            }
            StoredLayer::Whole { key, .. } => set(&mut self.wholes[*key].tag, tag),
        }
    }

    pub(crate) fn set_hit_testable(&mut self, hit_testable: bool) -> bool {
        let own = match self.stored {
            StoredLayer::Short(short) => &mut short.plain.hit_testable,
            StoredLayer::Whole { key, .. } => &mut self.wholes[*key].hit_testable,
        };
        set(own, hit_testable)
    }

    #[inline]
    fn make_whole(&mut self) -> &mut Layer {
        let key = match self.stored {
            StoredLayer::Whole { key, .. } => *key,
            StoredLayer::Short(short) => {
                let layer = short
                    .plain
                    .layer(short.name.take().map(|name| name.0.into()));
                let key = add_whole(self.wholes, layer);
                *self.stored = StoredLayer::whole(key);
                key
            }
        };
        &mut self.wholes[key]
    }
}

/// Gives its key. As in the arena, room grows by an eighth.
fn add_whole(wholes: &mut Wholes, layer: Layer) -> usize {
    if wholes.len() == wholes.capacity() {
        wholes.reserve_exact((wholes.len() / 8).max(4));
    }
    wholes.insert(layer)
}

#[inline]
fn set<T: PartialEq>(field: &mut T, value: T) -> bool {
    let differs = *field != value;
    if differs {
        *field = value;
    }
    differs
}
