//! Records paths, text and boxes for either Vello.

use anyhow::Result;
use plyfold_player::Unsupported;
use vello_gpu::kurbo::Affine;

use super::canvas::{Canvas, Run};
use crate::scene::{Figure, Fonts, Ink, Part, Shape};

/// Whether it takes several fills, which must fade as a group.
pub(super) fn has_parts(figure: &Figure) -> bool {
    match figure {
        Figure::Path(shape) => shape.fill.is_some() && shape.stroke.is_some(),
        Figure::Text(_) => false,
        Figure::Box(styled) => styled.parts.as_ref().is_ok_and(|parts| parts.len() > 1),
    }
}

pub(super) fn draw(
    figure: &Figure,
    fonts: &Fonts,
    transform: Affine,
    alpha: f32,
    canvas: &mut impl Canvas,
) -> Result<()> {
    match figure {
        Figure::Path(shape) => draw_shape(shape, transform, alpha, canvas),
        Figure::Text(text) => {
            let font = &fonts.instances[text.font];
            let run = Run {
                file: &fonts.files[font.file],
                font,
                glyphs: &text.glyphs,
            };
            canvas.set_ink(&text.ink, alpha);
            canvas.fill_glyphs(transform, run)?;
        }
        Figure::Box(styled) => {
            for part in styled.parts.as_ref().map_err(|name| Unsupported(name))? {
                draw_part(part, transform, alpha, canvas)?;
            }
        }
    }
    Ok(())
}

fn draw_shape(shape: &Shape, transform: Affine, alpha: f32, canvas: &mut impl Canvas) {
    if let Some((ink, rule)) = &shape.fill {
        canvas.set_ink(ink, alpha);
        canvas.fill_path(transform, &shape.path, *rule);
    }
    if let Some((ink, style)) = &shape.stroke {
        canvas.set_ink(ink, alpha);
        canvas.stroke_path(transform, &shape.path, style);
    }
}

fn draw_part(part: &Part, transform: Affine, alpha: f32, canvas: &mut impl Canvas) -> Result<()> {
    match part {
        Part::Rect(rect, ink) => {
            canvas.set_ink(ink, alpha);
            canvas.fill_rect(transform, *rect);
        }
        Part::Shape(shape) => draw_shape(shape, transform, alpha, canvas),
        Part::Shadow(blur) => {
            canvas.set_ink(&Ink::Color(blur.color), alpha);
            canvas.fill_shadow(transform, blur);
        }
        Part::InsetShadow(blur, inside) => {
            canvas.set_ink(&Ink::Color(blur.color), alpha);
            canvas.fill_inset_shadow(transform, blur, inside)?;
        }
        Part::Clipped(part, outline) => {
            canvas.push_clip_path(transform, outline);
            draw_part(part, transform, alpha, canvas)?;
            canvas.pop_clip();
        }
    }
    Ok(())
}
