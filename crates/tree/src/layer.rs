//! A layer's properties: one content, and all that can be done to it and its children. Each means
//! what it does in CSS.

use plyfold_geometry::{Color, Rect, Transform, Vector};

use crate::{
    BlendMode, Clip, Content, Filter, GradientMask, ImageContent, ImageId, Mask, MaskMode,
};

/// The properties of one layer. Its geometry, the clip and masks included, is in its own space.
///
/// Content and children are composed; then come `filters`, `clip`, `masks`, `opacity`, `transform`
/// and `blend`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Layer {
    /// What errors and reports call it. Default: none.
    pub name: Option<String>,
    /// What it shows under its children. Default: nothing.
    pub content: Content,
    /// Maps it into its parent. Default: the identity.
    pub transform: Transform,
    /// Moves its children by minus this. Its content, clip and masks stay. Default: zero.
    ///
    /// In a snapped layer it rounds to whole pixels. Only a [scroller](crate::scrolling::Scroller)
    /// has bounds for it.
    pub scroll: Vector,
    /// From 0 to 1, applied to the layer as a group. Default: 1.
    pub opacity: f32,
    /// Nothing shows outside it. Default: none.
    pub clip: Option<Clip>,
    /// Their alphas multiply. Default: none.
    pub masks: Vec<Mask>,
    /// They multiply too. Default: none.
    pub gradient_masks: Vec<GradientMask>,
    /// How it mixes with what its parent has drawn so far. Default: normal.
    pub blend: BlendMode,
    /// Applied in order. Default: none.
    pub filters: Vec<Filter>,
    /// Filters of what is behind it, shown under it and inside its clip, which it must have.
    /// Default: none.
    pub backdrop_filters: Vec<Filter>,
    /// Whether its children share its 3D space, unless an effect flattens it. Default: false.
    pub preserve_3d: bool,
    /// Whether it is drawn when its back shows. Default: true.
    pub backface_visible: bool,
    /// Whether it and all in it lie on whole pixels of the output. Default: false.
    ///
    /// Each layer's origin goes to the nearest pixel, and so do the edges of its content's rectangle,
    /// of its masks and of a rectangular clip. Text snaps its baselines, and paths go with the
    /// origin. What has a size keeps at least one pixel. Hit testing sees the snapped shapes.
    ///
    /// Edges round from their exact places, so layers that abut share an edge. At a scale of 1.25, a
    /// rectangle of one unit is thus one pixel thick or two. For an even line, use a border: its
    /// width rounds by itself, and halves down.
    ///
    /// An *anchor* moves as one instead, by whole pixels, and so keeps its cached pixels: all of it
    /// rounds as if its origin were exactly where that snaps to. A snapped layer is an anchor if it
    /// has children and this flag, or if it and the layers in it are 64 or more. Its far edges may
    /// be a pixel off those of its neighbours, so set the flag on a list and not on each row.
    ///
    /// A layer whose own transform or an ancestor's does more than scale, mirror and move within
    /// the plane does not snap. An embedded tree snaps as its host shows it. If it has several hosts,
    /// it goes by one that snaps, and then by the largest.
    pub snap: bool,
    /// Whether it is drawn as a picture that its transform only places. Default: it is not.
    pub raster_scale: RasterScale,
    /// A number of the caller's, which comes back in hits of it and of the layers in it.
    /// Default: none.
    pub tag: Option<u64>,
    /// Whether hit testing finds it and the layers in it. Default: true.
    pub hit_testable: bool,
}

/// The resolution at which a layer is drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum RasterScale {
    /// That of the output. The layer is always sharp, and is drawn again when it scales or turns.
    #[default]
    Output,
    /// So many texels to a unit of its space, from 1/1024 to 1024.
    ///
    /// Its content and children are drawn with its filters, and that picture is placed with linear
    /// sampling. So it zooms, turns and fades for the price of one quad. Its clip and masks stay
    /// sharp. Like a filter it flattens and isolates what is in it, and that snaps to its texels.
    Fixed(f64),
    /// Fixed while an animation of its transform runs, at the largest scale that this reaches. At
    /// rest it is that of the output.
    Auto,
}

impl RasterScale {
    /// The texels to a unit, if they are fixed.
    #[inline]
    pub fn fixed(self) -> Option<f64> {
        match self {
            Self::Fixed(scale) => Some(scale),
            Self::Output | Self::Auto => None,
        }
    }
}

impl Default for Layer {
    fn default() -> Self {
        Self::new(Content::None)
    }
}

impl Layer {
    /// A layer that shows `content`.
    #[inline]
    pub fn new(content: impl Into<Content>) -> Self {
        Self {
            name: None,
            content: content.into(),
            transform: Transform::IDENTITY,
            scroll: Vector::zero(),
            opacity: 1.0,
            clip: None,
            masks: Vec::new(),
            gradient_masks: Vec::new(),
            blend: BlendMode::Normal,
            filters: Vec::new(),
            backdrop_filters: Vec::new(),
            preserve_3d: false,
            backface_visible: true,
            snap: false,
            raster_scale: RasterScale::Output,
            tag: None,
            hit_testable: true,
        }
    }

    /// A layer that only holds children.
    pub fn group() -> Self {
        Self::default()
    }

    /// A rectangle of one colour.
    pub fn color(color: Color, rect: Rect) -> Self {
        Self::new(Content::Color(color, rect))
    }

    /// An image, stretched over `rect`.
    pub fn image(image: ImageId, rect: Rect) -> Self {
        Self::new(ImageContent::new(image, rect))
    }

    /// Sets [`name`](Self::name).
    #[must_use]
    pub fn with_name(self, name: impl Into<String>) -> Self {
        Self {
            name: Some(name.into()),
            ..self
        }
    }

    /// Sets [`transform`](Self::transform).
    #[must_use]
    pub fn with_transform(self, transform: Transform) -> Self {
        Self { transform, ..self }
    }

    /// Sets [`scroll`](Self::scroll).
    #[must_use]
    pub fn with_scroll(self, scroll: Vector) -> Self {
        Self { scroll, ..self }
    }

    /// Sets [`opacity`](Self::opacity).
    #[must_use]
    pub fn with_opacity(self, opacity: f32) -> Self {
        Self { opacity, ..self }
    }

    /// Sets [`clip`](Self::clip).
    #[must_use]
    pub fn with_clip(self, clip: impl Into<Clip>) -> Self {
        Self {
            clip: Some(clip.into()),
            ..self
        }
    }

    /// Adds to [`masks`](Self::masks).
    #[must_use]
    pub fn with_mask(mut self, mask: Mask) -> Self {
        self.masks.push(mask);
        self
    }

    /// Adds to [`gradient_masks`](Self::gradient_masks).
    #[must_use]
    pub fn with_gradient_mask(mut self, mask: GradientMask) -> Self {
        self.gradient_masks.push(mask);
        self
    }

    /// Sets [`blend`](Self::blend).
    #[must_use]
    pub fn with_blend(self, blend: BlendMode) -> Self {
        Self { blend, ..self }
    }

    /// Makes it, with all in it, a mask of its parent's content and of the siblings behind it.
    /// This sets [`blend`](Self::blend).
    ///
    /// It is not shown and not hit. Its filters, clip, masks and opacity shape the mask, and beyond
    /// its bounds nothing behind it shows or is hit. It is edited and animated like any layer.
    ///
    /// ```
    /// use plyfold_geometry::{Color, RoundedRect, rect};
    /// use plyfold_tree::{Layer, MaskMode, Tree};
    ///
    /// let mut tree = Tree::new();
    /// let poster = Layer::color(Color::hex(0xe86a92), rect(0.0, 0.0, 300.0, 200.0));
    /// let poster = tree.insert(tree.root(), poster)?;
    /// let mask = tree.insert(poster, Layer::group().as_mask(MaskMode::Alpha))?;
    /// for x in [40.0, 160.0] {
    ///     let lens = rect(x, 50.0, 100.0, 100.0);
    ///     tree.insert(mask, Layer::color(Color::BLACK, lens).with_clip(RoundedRect::new(lens, 50.0)))?;
    /// }
    /// # Ok::<(), plyfold_tree::TreeError>(())
    /// ```
    #[must_use]
    pub fn as_mask(self, mode: MaskMode) -> Self {
        self.with_blend(match mode {
            MaskMode::Alpha => BlendMode::AlphaMask,
            MaskMode::Luminance => BlendMode::LuminanceMask,
        })
    }

    /// Adds to [`filters`](Self::filters).
    #[must_use]
    pub fn with_filter(mut self, filter: Filter) -> Self {
        self.filters.push(filter);
        self
    }

    /// Adds to [`backdrop_filters`](Self::backdrop_filters).
    #[must_use]
    pub fn with_backdrop_filter(mut self, filter: Filter) -> Self {
        self.backdrop_filters.push(filter);
        self
    }

    /// Sets [`preserve_3d`](Self::preserve_3d).
    #[must_use]
    pub fn with_preserve_3d(self, preserve_3d: bool) -> Self {
        Self {
            preserve_3d,
            ..self
        }
    }

    /// Sets [`backface_visible`](Self::backface_visible).
    #[must_use]
    pub fn with_backface_visible(self, backface_visible: bool) -> Self {
        Self {
            backface_visible,
            ..self
        }
    }

    /// Sets [`snap`](Self::snap).
    #[must_use]
    pub fn with_snap(self, snap: bool) -> Self {
        Self { snap, ..self }
    }

    /// Sets [`raster_scale`](Self::raster_scale).
    #[must_use]
    pub fn with_raster_scale(self, raster_scale: RasterScale) -> Self {
        Self {
            raster_scale,
            ..self
        }
    }

    /// Sets [`tag`](Self::tag).
    #[must_use]
    pub fn with_tag(self, tag: u64) -> Self {
        Self {
            tag: Some(tag),
            ..self
        }
    }

    /// Sets [`hit_testable`](Self::hit_testable).
    #[must_use]
    pub fn with_hit_testable(self, hit_testable: bool) -> Self {
        Self {
            hit_testable,
            ..self
        }
    }

    /// The images of its content and its masks.
    pub fn images(&self) -> impl Iterator<Item = ImageId> {
        let shown = match &self.content {
            Content::Image(content) => Some(content.image),
            _ => None,
        };
        shown
            .into_iter()
            .chain(self.masks.iter().map(|mask| mask.image))
    }
}
