//! Which properties of which layers change without a new display list, and how their values are
//! sent.

use std::collections::BTreeMap;

use webrender::Transaction;
use webrender::api::units::{LayoutTransform, LayoutVector2D};
use webrender::api::{
    DynamicProperties, ExternalScrollId, PropertyBindingKey, PropertyValue, SampledScrollOffset,
};

use super::PIPELINE;
use crate::scene::{Edit, Layer, Matrix, Scene};

/// What becomes of layers that only ever translate.
#[derive(Clone, Copy, PartialEq)]
pub enum Translations {
    /// Their transforms are bindings, as any other's.
    Bound,
    /// They are scroll frames, whose cached tiles move without repainting.
    Scrolled,
}

/// What the frames change in a layer.
#[derive(Clone, Copy, Default)]
pub(super) struct Animated {
    pub(super) opacity: bool,
    pub(super) motion: Motion,
}

/// The most general kind of transform that a layer takes on.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Motion {
    #[default]
    Still,
    Scroll,
    ScaleOffset,
    Free,
}

/// The layers that are animated, by index.
pub(super) struct Animation(BTreeMap<usize, Animated>);

impl Animation {
    pub(super) fn find(scene: &Scene, translations: Translations) -> Self {
        let motion = |m: &Matrix| match (
            translations == Translations::Scrolled && is_translation(m),
            is_scale_offset(m),
        ) {
            (true, _) => Motion::Scroll,
            (_, true) => Motion::ScaleOffset,
            _ => Motion::Free,
        };
        let mut all = BTreeMap::<usize, Animated>::new();
        for (index, edit) in scene
            .frames
            .iter()
            .flatten()
            .filter(|(index, edit)| is_property(&scene.layers[*index], edit))
        {
            let animated = all.entry(*index).or_default();
            match edit {
                Edit::Transform(m) => {
                    animated.motion = animated
                        .motion
                        .max(motion(m))
                        .max(motion(&scene.layers[*index].transform))
                }
                _ => animated.opacity = true,
            }
        }
        Self(all)
    }

    pub(super) fn of(&self, layer: usize) -> Animated {
        self.0.get(&layer).copied().unwrap_or_default()
    }

    pub(super) fn scroll_frames(&self) -> usize {
        self.0
            .values()
            .filter(|animated| animated.motion == Motion::Scroll)
            .count()
    }

    pub(super) fn send(&self, scene: &Scene, frame: usize, txn: &mut Transaction) {
        let mut properties = DynamicProperties::default();
        for (&index, animated) in &self.0 {
            let layer = &scene.layers[index];
            match animated.motion {
                Motion::Still => {}
                Motion::Scroll => {
                    let offset = SampledScrollOffset {
                        offset: -translation(&layer.transform),
                        generation: 0,
                    };
                    txn.set_scroll_offsets(ExternalScrollId(index as u64, PIPELINE), vec![offset]);
                }
                _ => properties.transforms.push(PropertyValue {
                    key: key(index),
                    value: layout(&layer.transform),
                }),
            }
            if animated.opacity {
                properties.floats.push(PropertyValue {
                    key: key(index),
                    value: layer.opacity,
                });
            }
        }
        if scene.is_still() {
            // Nothing reads this, but no frame is built unless some property changes.
            properties.floats.push(PropertyValue {
                key: key(0),
                value: frame as f32,
            });
        }
        txn.reset_dynamic_properties();
        txn.append_dynamic_properties(properties);
    }
}

/// Whether a binding can carry the edit. The opacity of a `preserve_3d` layer decides whether it is
/// flattened.
pub(super) fn is_property(layer: &Layer, edit: &Edit) -> bool {
    matches!(edit, Edit::Transform(_)) || matches!(edit, Edit::Opacity(_)) && !layer.preserve_3d
}

pub(super) fn key<T>(layer: usize) -> PropertyBindingKey<T> {
    PropertyBindingKey::new(layer as u64)
}

pub(super) fn layout(m: &Matrix) -> LayoutTransform {
    LayoutTransform::from_untyped(m)
}

pub(super) fn translation(m: &Matrix) -> LayoutVector2D {
    LayoutVector2D::new(m.m41, m.m42)
}

pub(super) fn is_scale_offset(m: &Matrix) -> bool {
    m.is_2d() && m.m12 == 0.0 && m.m21 == 0.0
}

pub(super) fn is_translation(m: &Matrix) -> bool {
    is_scale_offset(m) && m.m11 == 1.0 && m.m22 == 1.0
}
