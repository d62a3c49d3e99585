//! A scene as a display list.

use anyhow::{Result, bail, ensure};
use plyfold_player::Unsupported;
use webrender::api::units::*;
use webrender::api::*;

use super::animation::{
    Animation, Motion, is_scale_offset, is_translation, key, layout, translation,
};
use super::text::{self, FontKeys};
use super::{PIPELINE, boxes, effects};
use crate::scene::{Clip, Figure, Layer, Paint, Rect, Scene};

pub(super) fn build(
    scene: &Scene,
    animation: &Animation,
    images: &[ImageKey],
    fonts: &FontKeys,
) -> Result<(PipelineId, BuiltDisplayList)> {
    let mut builder = Builder {
        scene,
        animation,
        images,
        fonts,
        list: DisplayListBuilder::new(PIPELINE),
    };
    builder.list.begin();
    let space = SpatialId::root_scroll_node(PIPELINE);
    builder.layer(
        0,
        Place {
            space,
            offset: LayoutVector2D::zero(),
            clip: None,
            in_3d: false,
        },
    )?;
    Ok(builder.list.end())
}

/// Where a layer's items go.
#[derive(Clone, Copy)]
struct Place {
    space: SpatialId,
    /// Still translations are folded into coordinates and cost no spatial node.
    offset: LayoutVector2D,
    clip: Option<ClipChainId>,
    in_3d: bool,
}

impl Place {
    fn rect(&self, [x, y, w, h]: Rect) -> LayoutRect {
        LayoutRect::from_origin_and_size(
            LayoutPoint::new(x, y) + self.offset,
            LayoutSize::new(w, h),
        )
    }

    fn item(&self, rect: Rect, layer: &Layer) -> CommonItemProperties {
        CommonItemProperties {
            clip_rect: self.rect(rect),
            clip_chain_id: self.clip.unwrap_or(ClipChainId::INVALID),
            spatial_id: self.space,
            flags: faces(layer.hide_back),
        }
    }
}

struct Builder<'a> {
    scene: &'a Scene,
    animation: &'a Animation,
    images: &'a [ImageKey],
    fonts: &'a FontKeys,
    list: DisplayListBuilder,
}

impl Builder<'_> {
    fn layer(&mut self, index: usize, mut place: Place) -> Result<()> {
        let (scene, layer) = (self.scene, &self.scene.layers[index]);
        let animated = self.animation.of(index);
        if layer.opacity == 0.0 && !animated.opacity {
            return Ok(());
        }
        let keeps_3d = scene.keeps_3d(layer);
        let is_plane = keeps_3d || place.in_3d;
        let style = if keeps_3d {
            TransformStyle::Preserve3D
        } else {
            TransformStyle::Flat
        };

        let framed = self.enter_space(index, &mut place, style, is_plane)?;

        // A stacking context with effects cannot be a plane of a 3D context, so the plane is one of
        // its own.
        if is_plane {
            self.push_group(
                &mut place,
                Group {
                    style,
                    ..Group::PLAIN
                },
            );
        }
        // A plane's back is tested on the items in it, and a flat group's on its own transform:
        // hence an identity frame.
        let hides_plane = layer.hide_back && is_plane && !keeps_3d;
        if hides_plane {
            self.push_frame(&mut place, style, LayoutTransform::identity().into(), true);
        }
        if let Some(clip) = &layer.clip {
            self.clip(&mut place, clip);
        }

        let mut filters = effects::filters(&layer.filters)?;
        let mut alpha = 1.0;
        if animated.opacity {
            filters.push(FilterOp::Opacity(
                PropertyBinding::Binding(key(index), layer.opacity),
                layer.opacity,
            ));
        } else if layer.children.is_empty()
            && layer.backdrop_filters.is_empty()
            && !matches!(layer.figure, Some(Figure::Box(_)))
        {
            alpha = layer.opacity;
        } else if layer.opacity < 1.0 {
            filters.push(FilterOp::Opacity(layer.opacity.into(), layer.opacity));
        }
        let mut flags = StackingContextFlags::empty();
        flags.set(
            StackingContextFlags::IS_BLEND_CONTAINER,
            scene.has_blended_child(layer),
        );
        flags.set(
            StackingContextFlags::WRAPS_BACKDROP_FILTER,
            !layer.backdrop_filters.is_empty(),
        );
        let group = Group {
            blend: layer
                .blend
                .map_or(Ok(MixBlendMode::Normal), effects::blend_mode)?,
            filters: &filters,
            flags,
            hide_back: layer.hide_back && !keeps_3d,
            ..Group::PLAIN
        };
        let grouped =
            layer.blend.is_some() || !filters.is_empty() || !flags.is_empty() || group.hide_back;
        if grouped {
            self.push_group(&mut place, group);
        }

        if let Some(clip) = layer
            .clip
            .as_ref()
            .filter(|_| !layer.backdrop_filters.is_empty())
        {
            let filters = effects::filters(&layer.backdrop_filters)?;
            self.list
                .push_backdrop_filter(&place.item(clip.rect, layer), &filters, &[]);
        }
        if index == 0 {
            let output = [0.0, 0.0, scene.size[0].into(), scene.size[1].into()];
            self.content(place, layer, output, Paint::Color(scene.background), 1.0);
        } else if let Some((paint, rect)) = layer.content {
            self.content(place, layer, rect, paint, alpha);
        } else if let Some(figure) = &layer.figure {
            self.figure(place, layer, figure, alpha)?;
        }
        for &child in &layer.children {
            self.layer(
                child,
                Place {
                    in_3d: keeps_3d,
                    ..place
                },
            )?;
        }

        if grouped {
            self.list.pop_stacking_context();
        }
        if hides_plane {
            self.list.pop_reference_frame();
        }
        if is_plane {
            self.list.pop_stacking_context();
        }
        if framed {
            self.list.pop_reference_frame();
        }
        Ok(())
    }

    /// Moves `place` into a layer's own space, and says whether that took a reference frame.
    fn enter_space(
        &mut self,
        index: usize,
        place: &mut Place,
        style: TransformStyle,
        is_plane: bool,
    ) -> Result<bool> {
        let (scene, layer) = (self.scene, &self.scene.layers[index]);
        Ok(match self.animation.of(index).motion {
            Motion::Still if is_translation(&layer.transform) && !is_plane => {
                place.offset += translation(&layer.transform);
                false
            }
            Motion::Scroll => {
                ensure!(!is_plane, Unsupported("scrolling in 3D"));
                let view = LayoutRect::from_size(LayoutSize::new(
                    scene.size[0].into(),
                    scene.size[1].into(),
                ));
                let (id, content) = (
                    ExternalScrollId(index as u64, PIPELINE),
                    view.inflate(1e6, 1e6),
                );
                let (zero, linked) = (LayoutVector2D::zero(), HasScrollLinkedEffect::No);
                place.space =
                    self.list
                        .define_scroll_frame(place.space, id, content, view, zero, 0, linked);
                false
            }
            motion => {
                let value = layout(&layer.transform);
                let binding = if motion == Motion::Still {
                    value.into()
                } else {
                    PropertyBinding::Binding(key(index), value)
                };
                self.push_frame(
                    place,
                    style,
                    binding,
                    motion != Motion::Free && is_scale_offset(&layer.transform),
                );
                true
            }
        })
    }

    fn push_frame(
        &mut self,
        place: &mut Place,
        style: TransformStyle,
        transform: PropertyBinding<LayoutTransform>,
        simple: bool,
    ) {
        let kind = ReferenceFrameKind::Transform {
            is_2d_scale_translation: simple,
            should_snap: false,
            paired_with_perspective: false,
        };
        let origin = std::mem::take(&mut place.offset).to_point();
        place.space = self
            .list
            .push_reference_frame(origin, place.space, style, transform, kind);
    }

    /// The group takes over the pending clip.
    fn push_group(&mut self, place: &mut Place, group: Group) {
        let (
            Group {
                style,
                blend,
                filters,
                flags,
                ..
            },
            faces,
        ) = (group, faces(group.hide_back));
        self.list.push_stacking_context(
            place.space,
            faces,
            place.clip.take(),
            style,
            blend,
            filters,
            &[],
            RasterSpace::Screen,
            flags,
            None,
        );
    }

    fn clip(&mut self, place: &mut Place, clip: &Clip) {
        let rect = place.rect(clip.rect);
        let id = match clip.radii.map(|radii| radii.map(LayoutSize::from)) {
            None => self.list.define_clip_rect(place.space, rect),
            Some([top_left, top_right, bottom_right, bottom_left]) => {
                let radii = BorderRadius {
                    top_left,
                    top_right,
                    bottom_left,
                    bottom_right,
                };
                self.list.define_clip_rounded_rect(
                    place.space,
                    ComplexClipRegion {
                        rect,
                        radii,
                        mode: ClipMode::Clip,
                    },
                )
            }
        };
        place.clip = Some(self.list.define_clip_chain(place.clip, [id]));
    }

    fn figure(&mut self, place: Place, layer: &Layer, figure: &Figure, alpha: f32) -> Result<()> {
        let area = figure.bounds();
        let area = [area.x0, area.y0, area.width(), area.height()].map(|number| number as f32);
        let (item, list) = (place.item(area, layer), &mut self.list);
        match figure {
            Figure::Text(run) => text::push(list, &item, place.offset, run, self.fonts, alpha),
            Figure::Box(styled) => boxes::push(list, &item, place.offset, &styled.content),
            Figure::Path(_) => bail!(Unsupported("paths")),
        }
    }

    fn content(&mut self, place: Place, layer: &Layer, rect: Rect, paint: Paint, alpha: f32) {
        let (item, rect) = (place.item(rect, layer), place.rect(rect));
        match paint {
            Paint::Color(color) => {
                self.list
                    .push_rect(&item, rect, effects::color(color).scale_alpha(alpha))
            }
            Paint::Image { image, tint } => {
                let (key, tint) = (self.images[image], effects::color(tint).scale_alpha(alpha));
                self.list.push_image(
                    &item,
                    rect,
                    ImageRendering::Auto,
                    AlphaType::PremultipliedAlpha,
                    key,
                    tint,
                );
            }
        }
    }
}

/// The effects of a stacking context.
#[derive(Clone, Copy)]
struct Group<'a> {
    style: TransformStyle,
    blend: MixBlendMode,
    filters: &'a [FilterOp],
    flags: StackingContextFlags,
    hide_back: bool,
}

impl Group<'_> {
    const PLAIN: Self = Self {
        style: TransformStyle::Flat,
        blend: MixBlendMode::Normal,
        filters: &[],
        flags: StackingContextFlags::empty(),
        hide_back: false,
    };
}

fn faces(hide_back: bool) -> PrimitiveFlags {
    if hide_back {
        PrimitiveFlags::empty()
    } else {
        PrimitiveFlags::IS_BACKFACE_VISIBLE
    }
}
