//! Clip paths and masks.

use plyfold_geometry::Transform;
use plyfold_tree::{Clip, Layer, MaskMode};
use usvg::{ClipPath, Mask, MaskType, Node};

use super::{Builder, Parent, Result, convert};

/// The shape of a clip path that has only one. A clip path of its own is not part of it.
pub(super) fn as_clip(clip_path: &ClipPath) -> Option<Clip> {
    let mut transform = convert::transform(clip_path.transform());
    let mut group = clip_path.root();
    loop {
        match group.children() {
            [Node::Group(inner)] if inner.clip_path().is_none() => {
                transform = convert::transform(inner.transform()).then(transform);
                group = inner;
            }
            [Node::Path(shape)] if shape.is_visible() => {
                let path = convert::path(shape, &transform).ok()?;
                return Some(Clip::inside(path, convert::fill_rule(shape.fill()?.rule())));
            }
            _ => return None,
        }
    }
}

impl Builder<'_, '_> {
    /// Masks what is in `parent` by a clip path, by that one's own, and so on. usvg fills their shapes
    /// with black.
    pub(super) fn clip_by(&mut self, parent: Parent, first: Option<&ClipPath>) -> Result {
        for clip_path in std::iter::successors(first, |it| it.clip_path()) {
            let mask = self.insert(parent, Layer::group().as_mask(MaskMode::Alpha))?;
            self.children(
                mask,
                clip_path.root(),
                convert::transform(clip_path.transform()),
            )?;
        }
        Ok(())
    }

    pub(super) fn mask_by(&mut self, parent: Parent, first: Option<&Mask>) -> Result {
        for mask in std::iter::successors(first, |it| it.mask()) {
            let mode = match mask.kind() {
                MaskType::Luminance => MaskMode::Luminance,
                MaskType::Alpha => MaskMode::Alpha,
            };
            let region = convert::rect(mask.rect().to_rect());
            let layer = self.insert(parent, Layer::group().with_clip(region).as_mask(mode))?;
            self.children(layer, mask.root(), Transform::IDENTITY)?;
        }
        Ok(())
    }
}
