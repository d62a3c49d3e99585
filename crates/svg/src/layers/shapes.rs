//! Fills and strokes.

use plyfold_geometry::{Color, Transform};
use plyfold_tree::{Clip, Gradient, Layer, MaskMode, Path, PathContent};
use usvg::{Paint, PaintOrder};

use super::{Builder, Parent, Result, called, convert};

#[derive(Clone, Copy)]
enum Part<'a> {
    Fill(&'a usvg::Fill),
    Stroke(&'a usvg::Stroke),
}

impl<'a> Part<'a> {
    fn paint(self) -> (&'a Paint, f32) {
        match self {
            Self::Fill(fill) => (fill.paint(), fill.opacity().get()),
            Self::Stroke(stroke) => (stroke.paint(), stroke.opacity().get()),
        }
    }

    /// With a pattern it is black, to mask that.
    fn add_to(self, mut content: PathContent) -> PathContent {
        let (color, gradient): (Color, Option<Gradient>) = match self.paint() {
            (Paint::Color(color), opacity) => (convert::color(*color, opacity), None),
            (Paint::LinearGradient(it), opacity) => {
                (Color::BLACK, Some(convert::linear_gradient(it, opacity)))
            }
            (Paint::RadialGradient(it), opacity) => {
                (Color::BLACK, Some(convert::radial_gradient(it, opacity)))
            }
            (Paint::Pattern(_), _) => (Color::BLACK, None),
        };
        match self {
            Self::Fill(fill) => {
                content.fill = gradient.is_none().then_some(color);
                content.fill_gradient = gradient;
                content.fill_rule = convert::fill_rule(fill.rule());
            }
            Self::Stroke(stroke) => {
                let (line, dashes) = convert::stroke(stroke, color);
                (content.stroke, content.dashes) = (Some(line), dashes);
                content.stroke_gradient = gradient;
            }
        }
        content
    }
}

impl Builder<'_, '_> {
    pub(super) fn path(
        &mut self,
        parent: Parent,
        shape: &usvg::Path,
        transform: Transform,
    ) -> Result {
        let mut parts = [
            shape.fill().map(Part::Fill),
            shape.stroke().map(Part::Stroke),
        ];
        if !shape.is_visible() || parts.iter().all(Option::is_none) {
            return Ok(());
        }
        let path = match convert::path(shape, &Transform::IDENTITY) {
            Ok(path) => path,
            Err(error) => {
                self.warn(format!(
                    "{} is left out: {error}",
                    called("path", shape.id())
                ));
                return Ok(());
            }
        };
        if !shape.rendering_mode().use_shape_antialiasing() {
            self.warn("`shape-rendering` is ignored; edges are always anti-aliased");
        }
        let is_reversed =
            shape.paint_order() == PaintOrder::StrokeAndFill && parts.iter().all(Option::is_some);
        if is_reversed {
            parts.reverse();
        }

        let mut layer = self.named(shape.id(), transform);
        let mut parts = parts.into_iter().flatten();
        let has_pattern = parts
            .clone()
            .any(|part| matches!(part.paint().0, Paint::Pattern(_)));
        if !is_reversed && !has_pattern {
            let content = parts.fold(PathContent::new(path), |content, part| part.add_to(content));
            layer.content = content.into();
            return self.insert(parent, layer).map(drop);
        }
        let parent = self.insert(parent, layer)?;
        parts.try_for_each(|part| self.part(parent, shape, &path, part))
    }

    fn part(&mut self, parent: Parent, shape: &usvg::Path, path: &Path, part: Part<'_>) -> Result {
        let plain = Layer::new(part.add_to(PathContent::new(path.clone())));
        let (Paint::Pattern(pattern), opacity) = part.paint() else {
            return self.insert(parent, plain).map(drop);
        };
        let area = match part {
            Part::Fill(_) => shape.bounding_box(),
            Part::Stroke(_) => shape.stroke_bounding_box(),
        };
        let Some(area) = area.map(convert::rect) else {
            return Ok(());
        };
        let mut group = Layer::group().with_opacity(opacity);
        if let Part::Fill(fill) = part {
            group.clip = Some(Clip::inside(path.clone(), convert::fill_rule(fill.rule())));
        }
        let group = self.insert(parent, group)?;
        self.pattern(group, pattern, area)?;
        if let Part::Stroke(_) = part {
            self.insert(group, plain.as_mask(MaskMode::Alpha))?;
        }
        Ok(())
    }
}
