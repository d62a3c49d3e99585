//! A layer's properties as the fields of a scene file. Defaults are left out.

use std::fmt::Debug;

use plyfold_geometry::euclid::Box2D;
use plyfold_geometry::{Color, RoundedRect, Size, Transform};
use plyfold_tree::{
    BlendMode, Clip, Content, Filter, Forest, ImageContent, Layer, LayerId, Mask, PathContent, Tree,
};

use super::Writer;
use super::json::{Members, list, number, numbers, string, unless_default};
use crate::{FileProblem, keywords, limits};

impl Writer {
    /// All that the file says of a layer but its name and its children.
    pub(super) fn members(
        &mut self,
        forest: &Forest<'_>,
        tree: &Tree,
        id: LayerId,
    ) -> Result<Members, FileProblem> {
        let Some(layer) = tree.layer(id) else {
            return Ok(Members::default());
        };
        let background = (id == tree.root()).then(|| tree.background());
        let members = self.layer(forest, tree, layer, background);
        members
            .map_err(|cause| FileProblem::Content(format!("layer {}: {cause}", tree.describe(id))))
    }

    fn layer(
        &mut self,
        forest: &Forest<'_>,
        tree: &Tree,
        layer: &Layer,
        background: Option<Color>,
    ) -> Result<Members, String> {
        Ok(self
            .content(forest, tree, &layer.content)?
            .with("background", background.map(color))
            .with(
                "transform",
                (layer.transform != Transform::IDENTITY).then(|| transform(&layer.transform)),
            )
            .with(
                "opacity",
                (layer.opacity != 1.0).then(|| number(layer.opacity)),
            )
            .with("clip", layer.clip.as_ref().map(clip).transpose()?)
            .with(
                "masks",
                effects(layer.masks.iter().map(|mask| self.mask(tree, mask)))?,
            )
            .with("blend", unless_default(layer.blend, BlendMode::NAMED))
            .with("filters", effects(layer.filters.iter().map(filter))?)
            .with(
                "backdrop_filters",
                effects(layer.backdrop_filters.iter().map(filter))?,
            )
            .with("preserve_3d", layer.preserve_3d.then(|| "true".to_owned()))
            .with(
                "backface",
                (!layer.backface_visible).then(|| string("hidden")),
            ))
    }

    fn content(
        &mut self,
        forest: &Forest<'_>,
        tree: &Tree,
        content: &Content,
    ) -> Result<Members, String> {
        let none = Members::default();
        Ok(match content {
            Content::None => none,
            Content::Color(fill, bounds) => {
                none.with("color", color(*fill)).with("rect", rect(bounds))
            }
            Content::Image(content) => image(self.assets.members(tree, content.image)?, content),
            Content::Path(content) => path(content),
            Content::Tree(content) => {
                match forest
                    .shown_in(tree.id(), &content.tree)
                    .and_then(|shown| self.tree_names.get(&shown.id()))
                {
                    Some(name) => none
                        .with("tree", name.clone())
                        .with("rect", rect(&content.rect)),
                    None => none,
                }
            }
            other => return Err(unwritable(other)),
        })
    }

    fn mask(&mut self, tree: &Tree, mask: &Mask) -> Result<String, String> {
        let members = self.assets.members(tree, mask.image)?;
        if !members.has("image") {
            return Err("a mask in a scene file is an RGBA or alpha image".to_owned());
        }
        Ok(members.with("rect", rect(&mask.rect)).object())
    }
}

fn image(files: Members, content: &ImageContent) -> Members {
    files
        .with("rect", rect(&content.rect))
        .with("source", content.source.as_ref().map(rect))
        .with(
            "sampling",
            unless_default(content.sampling, keywords::SAMPLING),
        )
        .with("tile", content.tile.map(|tile| numbers(&tile.to_array())))
        .with(
            "tint",
            (content.tint != Color::WHITE).then(|| color(content.tint)),
        )
}

fn path(content: &PathContent) -> Members {
    let stroke = content.stroke.map(|line| {
        Members::default()
            .with("color", color(line.color))
            .with("width", number(line.width))
    });
    Members::default()
        .with("path", string(&content.path.to_svg()))
        .with("fill", content.fill.map(color))
        .with(
            "fill_rule",
            unless_default(content.fill_rule, keywords::FILL_RULE),
        )
        .with("stroke", stroke.map(|stroke| stroke.object()))
}

fn clip(clip: &Clip) -> Result<String, String> {
    let none = Members::default();
    let members = match clip {
        Clip::Rect(shape) => none
            .with("rect", rect(&shape.rect))
            .with("radius", radius(shape)),
        Clip::Path(path, rule) => none
            .with("path", string(&path.to_svg()))
            .with("fill_rule", unless_default(*rule, keywords::FILL_RULE)),
        other => return Err(unwritable(other)),
    };
    Ok(members.object())
}

fn radius(shape: &RoundedRect) -> Option<String> {
    let first = shape.radii[0].width;
    if shape.radii == [Size::splat(first); 4] {
        return (first != 0.0).then(|| number(first));
    }
    Some(list(
        shape.radii.iter().map(|corner| numbers(&corner.to_array())),
    ))
}

fn filter(filter: &Filter) -> Result<String, String> {
    let (field, value) = match *filter {
        Filter::Blur(sigma) => ("blur", number(sigma)),
        Filter::DropShadow(shadow) => {
            let offset = Members::default().with("offset", numbers(&shadow.offset.to_array()));
            (
                "drop_shadow",
                offset
                    .with("blur", number(shadow.sigma))
                    .with("color", color(shadow.color))
                    .object(),
            )
        }
        Filter::Matrix(matrix) => ("matrix", numbers(&matrix.to_rows())),
        Filter::Brightness(amount) => ("brightness", number(amount)),
        Filter::Contrast(amount) => ("contrast", number(amount)),
        Filter::Grayscale(amount) => ("grayscale", number(amount)),
        Filter::HueRotate(degrees) => ("hue_rotate", number(degrees)),
        Filter::Invert(amount) => ("invert", number(amount)),
        Filter::Saturate(amount) => ("saturate", number(amount)),
        Filter::Sepia(amount) => ("sepia", number(amount)),
        other => return Err(unwritable(&other)),
    };
    Ok(Members::default().with(field, value).object())
}

fn effects(
    effects: impl ExactSizeIterator<Item = Result<String, String>>,
) -> Result<Option<String>, String> {
    match effects.len() {
        0 => Ok(None),
        1..=limits::EFFECTS => Ok(Some(list(
            effects.collect::<Result<Vec<_>, _>>()?.into_iter(),
        ))),
        count => Err(format!(
            "{count} masks or filters are past the limit of {}",
            limits::EFFECTS
        )),
    }
}

fn transform(transform: &Transform) -> String {
    transform.to_affine().map_or_else(
        || numbers(&transform.matrix().to_cols_array()),
        |affine| numbers(&affine),
    )
}

fn rect<Space>(rect: &Box2D<f64, Space>) -> String {
    // The difference may be rounded so that adding it back misses the far edge.
    let length = |min: f64, max: f64| {
        let near = max - min;
        [near, near.next_up(), near.next_down()]
            .into_iter()
            .find(|length| min + length == max)
            .unwrap_or(near)
    };
    numbers(&[
        rect.min.x,
        rect.min.y,
        length(rect.min.x, rect.max.x),
        length(rect.min.y, rect.max.y),
    ])
}

fn color(Color { r, g, b, a }: Color) -> String {
    if a == 255 {
        format!("\"#{r:02x}{g:02x}{b:02x}\"")
    } else {
        format!("\"#{r:02x}{g:02x}{b:02x}{a:02x}\"")
    }
}

fn unwritable(what: &impl Debug) -> String {
    format!("scene files cannot hold {what:?}")
}
