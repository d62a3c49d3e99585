//! Text: a chunk for each phrase that shows, or else an item for each of its glyphs.

use plyfold_geometry::{Bounds, Color, Homography, PixelRect, area, euclid, subtract};
use plyfold_glyphs::Smoothing;
use plyfold_model::{Node, TextRun};
use plyfold_tree::{Brush, ImageContent, Pixels, TILE_SIZE};

use super::frame::Frame;
use super::state::State;
use super::{brush, chunks, image};
use crate::phrases::{Fitted, Flattened, is_fitted};
use crate::{ChunkPaint, Item, Paint, Sprite, SpriteSource, TileForm};

/// Larger glyphs, in pixels on average, are worth cutting to what shows.
const LARGEST_IN_A_CHUNK: f64 = 128.0 * 128.0;

#[inline(never)]
pub(super) fn add(frame: &mut Frame<'_>, node: Node<'_>, run: &TextRun, state: &State) {
    let content = &run.content;
    if content.brush.is_clear() {
        return;
    }
    let is_subpixel = content.subpixel
        && matches!(content.brush, Brush::Color(_))
        && is_fitted(content, &state.to_view);
    brush::draw_with(frame, &content.brush, state, |frame, color, state| {
        let opaque = frame.canvas.view.opaque;
        let mut draw = |scissor: PixelRect, smoothing| {
            let pen = Pen {
                node,
                color,
                state: &State { scissor, ..*state },
            };
            pen.add_phrases(frame, run, smoothing);
        };
        if is_subpixel {
            let over_opaque = state.scissor.intersection(&opaque);
            draw(over_opaque.unwrap_or_default(), Smoothing::Subpixel);
            subtract(state.scissor, opaque).for_each(|rest| draw(rest, Smoothing::MeanOfSubpixel));
        } else {
            draw(state.scissor, Smoothing::Grey);
        }
    });
}

/// How the glyphs of a run are drawn.
#[derive(Clone, Copy)]
struct Pen<'a> {
    node: Node<'a>,
    color: Color,
    state: &'a State,
}

impl Pen<'_> {
    fn add_phrases(self, frame: &mut Frame<'_>, run: &TextRun, smoothing: Smoothing) {
        let state = self.state;
        for phrase in run.phrases().rev() {
            let pixels = state.pixels_of(phrase.bounds);
            if !frame.canvas.needs_any(pixels, state) {
                continue;
            }
            let (options, glyphs) = (frame.options, &mut frame.images.glyphs);
            let fitted = Fitted::new(run, phrase, &state.to_view, smoothing, options, glyphs);
            let flat = frame.phrases.get(self.node, &fitted, self.color, glyphs);
            // Damage knows of no ink beyond the phrase's bounds.
            let at_phrase = State {
                to_view: fitted.to_view,
                scissor: state.scissor.intersection_unchecked(&pixels),
                ..*state
            };
            let is_placeable = chunks::usable_stretch(phrase.bounds, fitted.start, &state.to_view);
            let pen = Pen {
                state: &at_phrase,
                ..self
            };
            if is_placeable.is_none() || !pen.try_add_chunk(frame, &flat, pixels) {
                pen.add_glyphs(frame, &flat);
            }
        }
    }

    /// Glyphs with colours of their own take only the alpha of a gradient.
    fn takes_one_brush(self, flat: &Flattened) -> bool {
        self.state.style.gradient.is_none() || !flat.facts.has_colors
    }

    /// `pixels` are those of all the phrase.
    fn try_add_chunk(self, frame: &mut Frame<'_>, flat: &Flattened, pixels: PixelRect) -> bool {
        let (state, sprites) = (self.state, &flat.sprites);
        let takes_one_brush = self.takes_one_brush(flat);
        if !chunks::are_allowed(frame.options) || !takes_one_brush || flat.facts.needs_items {
            return false;
        }
        let pixels_in_a_unit = state.to_view.matrix().determinant().abs();
        let shaded = f64::from(sprites.areas.boxes) * pixels_in_a_unit;
        let are_small = shaded < LARGEST_IN_A_CHUNK * sprites.quads.len() as f64;
        let windows = chunks::windows(frame, pixels, state);
        let is_worth_it = are_small && chunks::shows_enough(pixels, &windows, true);
        if !is_worth_it {
            return false;
        }
        for window in windows {
            let paint = Paint::Chunk(ChunkPaint {
                sprites: sprites.clone(),
                window,
                is_steady: flat.is_steady,
            });
            let item = Item::new(self.node.id, paint, state.to_view, state.style);
            frame.canvas.shaded += (shaded * area(&window) as f64 / area(&pixels) as f64) as u64;
            frame.canvas.add_uncut(item, state.blended_piece(window));
        }
        true
    }

    fn add_glyphs(self, frame: &mut Frame<'_>, flat: &Flattened) {
        let for_colors =
            (!self.takes_one_brush(flat)).then(|| brush::only_alpha(frame, self.state));
        for sprite in flat.sprites.quads.iter().rev() {
            let Some(source) = sprite
                .source
                .map(|it| &flat.sprites.sources[usize::from(it)])
            else {
                continue;
            };
            let state = match &for_colors {
                Some(state) if has_colors(frame, source) => state,
                _ => self.state,
            };
            Pen { state, ..self }.add_glyph(frame, sprite, source);
        }
    }

    fn add_glyph(self, frame: &mut Frame<'_>, sprite: &Sprite, source: &SpriteSource) {
        let state = self.state;
        let far_corner = sprite.corner + sprite.across + sprite.down;
        let place = Bounds::around([sprite.corner.as_dvec2(), far_corner.as_dvec2()]);
        let tile = source.texels.tile;
        if tile.texels.width().max(tile.texels.height()) > TILE_SIZE {
            let rect = euclid::Box2D::new(place.min.to_array().into(), place.max.to_array().into());
            let content = ImageContent::new(tile.image, rect).with_tint(sprite.color);
            return image::add(frame, self.node, &content, state);
        }
        let to_view = Homography::stretching(source.shown, place).then(&state.to_view);
        let paint = Paint::Texels(source.texels);
        let item = Item {
            color: sprite.color.premultiplied(),
            ..Item::outlined(self.node.id, paint, source.shown, to_view, state.style)
        };
        frame.canvas.add(item, state.pixels_of(place), state);
    }
}

fn has_colors(frame: &Frame<'_>, source: &SpriteSource) -> bool {
    let tile = source.texels.tile;
    let image = frame.images.get(tile.image);
    tile.form == TileForm::Plain && image.is_some_and(|it| matches!(it.pixels(), Pixels::Rgba(_)))
}
