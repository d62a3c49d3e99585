//! How a drawing is fitted to the size at which it shows.

use plyfold_geometry::{Rect, Size, Transform, rect};
use svgtypes::{Align, AspectRatio, Length, LengthUnit, ViewBox};
use usvg::roxmltree::Node;

/// That of an `<img>` whose drawing has none.
pub(crate) const DEFAULT_SIZE: Size = Size::new(300.0, 150.0);

/// The text of a drawing that takes its size from where it shows, with that size as its view box.
/// usvg would count its percentages from 100 units.
pub(crate) fn laid_out_for(root: Node<'_, '_>, size: Size) -> Option<String> {
    let is_fixed = |name| fixed_length(root, name).is_some();
    if root.has_attribute("viewBox") || is_fixed("width") || is_fixed("height") || size.is_empty() {
        return None;
    }
    let (text, start) = (root.document().input_text(), root.range().start);
    let end_of_name =
        text[start..].find(|it: char| it.is_whitespace() || it == '>' || it == '/')?;
    let (before, after) = text.split_at(start + end_of_name);
    let Size { width, height, .. } = size;
    Some(format!("{before} viewBox='0 0 {width} {height}'{after}"))
}

fn fixed_length(root: Node<'_, '_>, name: &str) -> Option<Length> {
    let length: Length = root.attribute(name)?.parse().ok()?;
    (length.unit != LengthUnit::Percent).then_some(length)
}

/// From the space of usvg's tree, which is laid out for the size `own`, to that of an `<img>` of
/// the size `shown`.
pub(crate) fn fit(root: Node<'_, '_>, own: Size, shown: Size) -> Transform {
    let attribute = |name| root.attribute(name).unwrap_or_default();
    let view_box = attribute("viewBox").parse::<ViewBox>();
    if let Ok(ViewBox { x, y, w, h }) = view_box {
        let aspect = attribute("preserveAspectRatio").parse().unwrap_or_default();
        let [from, to] = [own, shown].map(|size| placed(rect(x, y, w, h), aspect, size));
        return between(from, to);
    }
    // Without a view box, a side of a fixed length is stretched.
    let scale = |name, own: f64, shown: f64| fixed_length(root, name).map_or(1.0, |_| shown / own);
    Transform::scale(
        scale("width", own.width, shown.width),
        scale("height", own.height, shown.height),
    )
}

/// Where a view box lands in a viewport.
fn placed(view_box: Rect, aspect: AspectRatio, viewport: Size) -> Rect {
    let (x, y) = match aspect.align {
        Align::None => return Rect::from_size(viewport),
        Align::XMinYMin => (0.0, 0.0),
        Align::XMidYMin => (0.5, 0.0),
        Align::XMaxYMin => (1.0, 0.0),
        Align::XMinYMid => (0.0, 0.5),
        Align::XMidYMid => (0.5, 0.5),
        Align::XMaxYMid => (1.0, 0.5),
        Align::XMinYMax => (0.0, 1.0),
        Align::XMidYMax => (0.5, 1.0),
        Align::XMaxYMax => (1.0, 1.0),
    };
    let pick = if aspect.slice { f64::max } else { f64::min };
    let scale = pick(
        viewport.width / view_box.width(),
        viewport.height / view_box.height(),
    );
    let size = view_box.size() * scale;
    let spare = viewport - size;
    rect(spare.width * x, spare.height * y, size.width, size.height)
}

fn between(from: Rect, to: Rect) -> Transform {
    Transform::translate(-from.min.x, -from.min.y)
        .then(Transform::scale(
            to.width() / from.width(),
            to.height() / from.height(),
        ))
        .then(Transform::translate(to.min.x, to.min.y))
}
