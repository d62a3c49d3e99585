//! The contents that fills, strokes and shadows become.

use std::f64::consts::FRAC_1_SQRT_2;

use plyfold::{
    BoxContent, BoxShadow, Brush, Clip, Color, Content, Layer, PathContent, Rect, RoundedRect,
    Vector,
};

/// So many deviations from its edge, a blur shows nothing.
const REACH: f64 = 3.0;

/// The inside of a shape, in black.
pub(crate) fn filled(inside: Clip) -> Content {
    match inside {
        Clip::Rect(shape) if !shape.is_rounded() => Content::Color(Color::BLACK, shape.rect),
        Clip::Rect(shape) => BoxContent::new(shape, Color::BLACK).into(),
        Clip::Path(path, rule) => PathContent::new(path)
            .with_fill(Color::BLACK)
            .with_fill_rule(rule)
            .into(),
        _ => Content::None,
    }
}

/// Black content, in another brush.
pub(crate) fn painted(content: Content, brush: Brush) -> Content {
    match (content, brush) {
        (Content::Color(_, rect), Brush::Color(color)) => Content::Color(color, rect),
        (Content::Color(_, rect), brush) => BoxContent::new(rect, brush).into(),
        (Content::Box(mut content), brush) => {
            content.fill = brush;
            Content::Box(content)
        }
        (Content::Text(mut content), brush) => {
            content.brush = brush;
            content.into()
        }
        (Content::Path(mut content), Brush::Color(color)) => {
            content.fill = content.fill.map(|_| color);
            content
                .stroke
                .iter_mut()
                .for_each(|line| line.color = color);
            content.into()
        }
        (Content::Path(mut content), Brush::Gradient(gradient)) => {
            content.fill_gradient = content.fill.take().map(|_| gradient.clone());
            content.stroke_gradient = content.stroke.map(|_| gradient);
            content.into()
        }
        (content, _) => content,
    }
}

/// A blurred, rounded rectangle.
pub(crate) fn shadow(rect: Rect, color: Color, radius: f64, deviation: f64) -> Layer {
    // Vello's blur of a rectangle is this much narrower than it is asked to be, and clients are
    // tuned to that.
    let sigma = deviation.max(0.0) * FRAC_1_SQRT_2;
    let margin = (REACH * sigma).ceil() + 1.0;
    let reach = rect.inflate(margin, margin).round_out();
    // A shadow does not show through its box, so that lies beyond the clip.
    let away = Vector::new(0.0, reach.height() + margin);
    let shape = RoundedRect::new(rect.translate(away), radius.max(0.0));
    let content =
        BoxContent::new(shape, Color::TRANSPARENT).with_shadow(BoxShadow::new(-away, sigma, color));
    Layer::new(content).with_clip(reach)
}
