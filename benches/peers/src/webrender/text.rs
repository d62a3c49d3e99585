//! Fonts and text runs. WebRender rasterises the glyphs itself, with FreeType.

use anyhow::{Result, bail};
use plyfold_player::Unsupported;
use webrender::api::units::{LayoutPoint, LayoutVector2D};
use webrender::api::*;
use webrender::{RenderApi, Transaction};

use super::effects;
use crate::scene::{Fonts, Ink, Text};

/// A key for each of a scene's font files and instances.
pub(super) struct FontKeys {
    files: Vec<FontKey>,
    instances: Vec<FontInstanceKey>,
}

impl FontKeys {
    pub(super) fn generate(fonts: &Fonts, api: &RenderApi) -> Self {
        let (files, instances) = (fonts.files.iter(), fonts.instances.iter());
        Self {
            files: files.map(|_| api.generate_font_key()).collect(),
            instances: instances
                .map(|_| api.generate_font_instance_key())
                .collect(),
        }
    }

    pub(super) fn send(&self, fonts: &Fonts, txn: &mut Transaction) {
        for (file, &key) in fonts.files.iter().zip(&self.files) {
            txn.add_raw_font(key, file.data.data().to_vec(), file.index);
        }
        // Grey, unhinted and on quarters of a pixel, as plyfold's text is by default.
        let options = FontInstanceOptions {
            render_mode: FontRenderMode::Alpha,
            flags: FontInstanceFlags::SUBPIXEL_POSITION,
            ..Default::default()
        };
        let platform = FontInstancePlatformOptions {
            hinting: FontHinting::None,
            ..Default::default()
        };
        for (font, &key) in fonts.instances.iter().zip(&self.instances) {
            let variations = font.variations.iter().map(|&(tag, value)| FontVariation {
                tag: u32::from_be_bytes(tag),
                value,
            });
            txn.add_font_instance(
                key,
                self.files[font.file],
                font.size,
                Some(options),
                Some(platform),
                variations.collect(),
            );
        }
    }
}

/// The item's clip is the run's bounds.
pub(super) fn push(
    list: &mut DisplayListBuilder,
    item: &CommonItemProperties,
    offset: LayoutVector2D,
    text: &Text,
    fonts: &FontKeys,
    alpha: f32,
) -> Result<()> {
    let Ink::Color(color) = text.ink else {
        bail!(Unsupported("gradients in text"))
    };
    let glyphs = text.glyphs.iter().map(|glyph| GlyphInstance {
        index: glyph.id,
        point: LayoutPoint::new(glyph.x, glyph.y) + offset,
    });
    list.push_text(
        item,
        item.clip_rect,
        &glyphs.collect::<Vec<_>>(),
        fonts.instances[text.font],
        effects::color(color).scale_alpha(alpha),
        None,
    );
    Ok(())
}
