//! A box as display items, in the order of CSS: outer shadows, fill, inset shadows, border.

use anyhow::{Result, bail};
use plyfold_geometry::RoundedRect;
use plyfold_player::Unsupported;
use plyfold_tree::{BoxContent, BoxShadow, Brush};
use webrender::api::units::{LayoutRect, LayoutSideOffsets, LayoutSize, LayoutVector2D};
use webrender::api::*;

use super::{effects, gradients};

/// The item's clip is around the box and its shadows. `offset` is where the layer's origin lies in
/// the item's space.
pub(super) fn push(
    list: &mut DisplayListBuilder,
    item: &CommonItemProperties,
    offset: LayoutVector2D,
    content: &BoxContent,
) -> Result<()> {
    let mut items = BoxItems {
        list,
        item,
        offset,
        content,
    };
    let shadows = content.shadows.iter().rev();
    for shadow in shadows.clone().filter(|shadow| !shadow.inset) {
        items.shadow(shadow, &content.shape, BoxShadowClipMode::Outset);
    }
    if !content.fill.is_clear() {
        items.fill()?;
    }
    for shadow in shadows.filter(|shadow| shadow.inset) {
        items.shadow(shadow, &content.inner_shape(), BoxShadowClipMode::Inset);
    }
    if content.border.iter().any(|side| side.width > 0.0) {
        items.border()?;
    }
    Ok(())
}

struct BoxItems<'a> {
    list: &'a mut DisplayListBuilder,
    item: &'a CommonItemProperties,
    offset: LayoutVector2D,
    content: &'a BoxContent,
}

impl BoxItems<'_> {
    fn shadow(&mut self, shadow: &BoxShadow, caster: &RoundedRect, mode: BoxShadowClipMode) {
        let blur_radius = 2.0 * shadow.sigma as f32;
        self.list.push_box_shadow(
            self.item,
            self.rect(caster),
            shadow.offset.to_f32().cast_unit(),
            effects::color(shadow.color),
            blur_radius,
            shadow.spread as f32,
            radii(caster),
            radii(&self.content.shape_of(shadow)),
            mode,
        );
    }

    fn fill(&mut self) -> Result<()> {
        let shape = &self.content.shape;
        let mut item = CommonItemProperties {
            clip_rect: self.rect(shape),
            ..*self.item
        };
        if shape.is_rounded() {
            let region = ComplexClipRegion::new(item.clip_rect, radii(shape), ClipMode::Clip);
            let corners = self.list.define_clip_rounded_rect(item.spatial_id, region);
            let outer = Some(item.clip_chain_id).filter(|&id| id != ClipChainId::INVALID);
            item.clip_chain_id = self.list.define_clip_chain(outer, [corners]);
        }
        match &self.content.fill {
            Brush::Color(color) => {
                let color = effects::color(*color);
                self.list.push_rect(&item, item.clip_rect, color);
            }
            Brush::Gradient(gradient) => gradients::push(self.list, &item, self.offset, gradient)?,
            _ => bail!(Unsupported("this brush")),
        }
        Ok(())
    }

    fn border(&mut self) -> Result<()> {
        let BoxContent { shape, border, .. } = self.content;
        let [top, right, bottom, left] = border.map(|side| side.width as f32);
        let widths = LayoutSideOffsets::new(top, right, bottom, left);
        let [top, right, bottom, left] = border.map(side);
        let details = BorderDetails::Normal(NormalBorder {
            top: top?,
            right: right?,
            bottom: bottom?,
            left: left?,
            radius: radii(shape),
            do_aa: true,
        });
        self.list
            .push_border(self.item, self.rect(shape), widths, details);
        Ok(())
    }

    fn rect(&self, shape: &RoundedRect) -> LayoutRect {
        shape.rect.to_f32().cast_unit().translate(self.offset)
    }
}

/// WebRender spaces dashes and dots in its own way.
fn side(side: plyfold_tree::BorderSide) -> Result<BorderSide, Unsupported> {
    let style = match side.style {
        plyfold_tree::BorderStyle::Solid => BorderStyle::Solid,
        plyfold_tree::BorderStyle::Dashed => BorderStyle::Dashed,
        plyfold_tree::BorderStyle::Dotted => BorderStyle::Dotted,
        _ => return Err(Unsupported("this border style")),
    };
    Ok(BorderSide {
        color: effects::color(side.color),
        style,
    })
}

fn radii(shape: &RoundedRect) -> BorderRadius {
    let [top_left, top_right, bottom_right, bottom_left] = shape
        .used_radii()
        .map(|radius| LayoutSize::new(radius.x as f32, radius.y as f32));
    BorderRadius {
        top_left,
        top_right,
        bottom_left,
        bottom_right,
    }
}
