//! From usvg's groups to layers.
//!
//! SVG applies filters, then a clip, a mask, an opacity and a blend mode, as a layer does. What a
//! layer has no field for is a child of it: a mask or a clip of several shapes is a layer with a
//! mask mode, and a filter is a tree of layers with the source at its leaves.

mod clips;
mod convert;
mod filters;
mod linear_light;
mod patterns;
mod primitives;
mod shapes;

use plyfold_geometry::{Rect, Size, Transform};
use plyfold_tree::{ImageContent, ImageId, Layer, LayerId, Sampling, SharedImage, Tree};
use rustc_hash::{FxHashMap, FxHashSet};
use usvg::{BlendMode, Group, ImageKind, ImageRendering, Node};

use crate::load::Gathered;
use crate::notes::quoted;
use crate::{SvgError, limits};

/// Below the depth that a scene file may have, so that any drawing can be captured.
const DEEPEST_LAYER: usize = 4000;

type Result<T = ()> = std::result::Result<T, SvgError>;

/// What all trees of a drawing share. The tile of a pattern has a tree of its own.
struct Shared<'a> {
    gathered: &'a mut Gathered,
    layer_count: usize,
    /// An element may be drawn several times. Only its first layer gets its id.
    names: FxHashSet<String>,
    pictures: patterns::Pictures,
    pattern_texels: u64,
}

struct Builder<'a, 'b> {
    tree: &'a mut Tree,
    shared: &'a mut Shared<'b>,
    /// By what each is shared as.
    images: FxHashMap<Option<ImageId>, ImageId>,
}

/// Where the next layer goes.
#[derive(Clone, Copy)]
struct Parent {
    layer: LayerId,
    depth: usize,
    /// The most pixels to a unit of its space, at the size for which the drawing is read.
    scale: f64,
}

pub(crate) fn fill(
    tree: &mut Tree,
    root: &Group,
    fit: Transform,
    gathered: &mut Gathered,
) -> Result {
    let mut shared = Shared {
        gathered,
        layer_count: 0,
        names: FxHashSet::default(),
        pictures: patterns::Pictures::default(),
        pattern_texels: 0,
    };
    let mut builder = Builder::new(tree, &mut shared);
    // In a group, its blend modes do not reach a background.
    let outermost = builder.insert(builder.root(0, 1.0), Layer::group().with_transform(fit))?;
    builder.children(outermost, root, Transform::IDENTITY)
}

impl<'a, 'b> Builder<'a, 'b> {
    fn new(tree: &'a mut Tree, shared: &'a mut Shared<'b>) -> Self {
        Self {
            tree,
            shared,
            images: FxHashMap::default(),
        }
    }

    fn root(&self, depth: usize, scale: f64) -> Parent {
        let layer = self.tree.root();
        Parent {
            layer,
            depth,
            scale,
        }
    }

    fn warn(&mut self, message: impl Into<String>) {
        self.shared.gathered.warnings.add(message);
    }

    /// A layer that the tree refuses, as for a vast number, is left out with all in it.
    fn insert(&mut self, parent: Parent, layer: Layer) -> Result<Parent> {
        self.shared.layer_count += 1;
        if self.shared.layer_count > limits::LAYERS {
            let cause = format!("it makes more layers than the limit of {}", limits::LAYERS);
            return Err(SvgError::limit(cause));
        }
        if parent.depth >= DEEPEST_LAYER {
            let cause = format!("its layers nest deeper than the limit of {DEEPEST_LAYER}");
            return Err(SvgError::limit(cause));
        }
        let scale = parent.scale * convert::largest_scale(&layer.transform);
        let inserted = self.tree.insert(parent.layer, layer).or_else(|error| {
            self.warn(format!("an element is left out: {error}"));
            self.tree
                .insert(parent.layer, Layer::group().with_opacity(0.0))
        });
        Ok(Parent {
            layer: inserted.map_err(SvgError::limit)?,
            depth: parent.depth + 1,
            scale,
        })
    }

    /// A layer without content yet, for the element with this id.
    fn named(&mut self, id: &str, transform: Transform) -> Layer {
        let mut layer = Layer::group().with_transform(transform);
        if !id.is_empty() && self.shared.names.insert(id.to_owned()) {
            layer.name = Some(id.to_owned());
        }
        layer
    }

    /// `transform` maps the group's children into `parent`.
    fn children(&mut self, parent: Parent, group: &Group, transform: Transform) -> Result {
        group.children().iter().try_for_each(|node| match node {
            Node::Group(group) => self.group(parent, group, transform),
            Node::Path(path) => self.path(parent, path, transform),
            Node::Image(image) => self.image(parent, image, transform),
            Node::Text(text) => {
                let layer = self.named(text.id(), transform);
                let parent = self.insert(parent, layer)?;
                self.group(parent, text.flattened(), Transform::IDENTITY)
            }
        })
    }

    fn group(&mut self, parent: Parent, group: &Group, outer: Transform) -> Result {
        let transform = convert::transform(group.transform()).then(outer);
        // usvg gives an element's transform a group of its own.
        let is_wrapper =
            group.id().is_empty() && matches!(group.children(), [Node::Path(_) | Node::Text(_)]);
        // A layer mixes only with its siblings, and an element with all that is in its isolated group.
        if !group.should_isolate() && (is_wrapper || lets_blending_out(group)) {
            return self.children(parent, group, transform);
        }

        let mut layer = self.named(group.id(), transform);
        layer.opacity = group.opacity().get();
        layer.blend = convert::blend_mode(group.blend_mode());
        let mut clip_path = group.clip_path();
        if let Some(clip) = clip_path.and_then(clips::as_clip) {
            layer.clip = Some(clip);
            clip_path = clip_path.and_then(|it| it.clip_path());
        }
        let parent = self.insert(parent, layer)?;
        self.filtered(parent, group, group.filters())?;
        self.clip_by(parent, clip_path)?;
        self.mask_by(parent, group.mask())
    }

    fn image(&mut self, parent: Parent, image: &usvg::Image, transform: Transform) -> Result {
        if !image.is_visible() {
            return Ok(());
        }
        let size = Size::new(image.size().width().into(), image.size().height().into());
        let mut layer = self.named(image.id(), transform);
        let file = match image.kind() {
            ImageKind::SVG(drawing) => {
                let parent = self.insert(parent, layer.with_clip(Rect::from_size(size)))?;
                return self.children(parent, drawing.root(), Transform::IDENTITY);
            }
            ImageKind::PNG(file)
            | ImageKind::JPEG(file)
            | ImageKind::GIF(file)
            | ImageKind::WEBP(file) => file,
        };
        let id = match self.shared.gathered.images.redeem(file) {
            Ok(shared) => self.image_id(&shared),
            Err(problem) => {
                self.warn(format!("an image is left out: {problem}"));
                return Ok(());
            }
        };
        let sampling = match image.rendering_mode() {
            ImageRendering::OptimizeQuality
            | ImageRendering::Smooth
            | ImageRendering::HighQuality => Sampling::Mipmap,
            ImageRendering::OptimizeSpeed
            | ImageRendering::CrispEdges
            | ImageRendering::Pixelated => Sampling::Nearest,
        };
        layer.content = ImageContent::new(id, Rect::from_size(size))
            .with_sampling(sampling)
            .into();
        self.insert(parent, layer).map(drop)
    }

    fn image_id(&mut self, image: &SharedImage) -> ImageId {
        let known = self.images.entry(image.image().shared_as());
        *known.or_insert_with(|| self.tree.add_shared_image(image))
    }
}

/// Whether something in a group that is not isolated mixes with what is behind the group.
fn lets_blending_out(group: &Group) -> bool {
    group.children().iter().any(|child| match child {
        Node::Group(child) if child.should_isolate() => child.blend_mode() != BlendMode::Normal,
        Node::Group(child) => lets_blending_out(child),
        _ => false,
    })
}

/// What a message calls an element.
fn called(kind: &str, id: &str) -> String {
    match id {
        "" => format!("a {kind}"),
        _ => format!("the {kind} {}", quoted(id)),
    }
}
