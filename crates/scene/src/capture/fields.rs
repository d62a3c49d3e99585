//! A layer's properties as JSON text that reads back exactly. Defaults are left out.

use std::fmt::Debug;

use plyfold_geometry::euclid::Box2D;
use plyfold_geometry::{Color, RoundedRect, Size, Transform};
use plyfold_tree::{BlendMode, Clip, Content, Filter, Forest, ImageContent, LayerId, Mask, PathContent, Tree};

use super::Writer;
use crate::keywords::{self, Keywords};
use crate::{FileProblem, limits};

/// The fields of an object, in order, each with its value as text.
#[derive(Clone, Default)]
pub(super) struct Members(Vec<(&'static str, String)>);

impl Members {
    pub(super) fn with(mut self, field: &'static str, value: impl Into<Option<String>>) -> Self {
        self.0.extend(value.into().map(|value| (field, value)));
        self
    }

    pub(super) fn followed_by(mut self, more: &Self) -> Self {
        self.0.extend_from_slice(&more.0);
        self
    }

    pub(super) fn only(&self, keep: impl Fn(&str) -> bool) -> Self {
        Self(self.0.iter().filter(|(field, _)| keep(field)).cloned().collect())
    }

    /// What a `set` must say to make `old` into this.
    pub(super) fn changed_from(&self, old: &Self) -> Self {
        let changed = self.0.iter().filter(|member| !old.0.contains(member)).cloned();
        let dropped = old.0.iter().filter(|(field, _)| self.0.iter().all(|(kept, _)| kept != field));
        Self(changed.chain(dropped.map(|&(field, _)| (field, "null".to_owned()))).collect())
    }

    pub(super) fn joined(&self) -> String {
        self.0.iter().map(|(field, value)| format!("\"{field}\": {value}")).collect::<Vec<_>>().join(", ")
    }

    fn object(&self) -> String {
        format!("{{{}}}", self.joined())
    }
}

impl Writer {
    /// All that the file says of a layer but its name and its children.
    pub(super) fn members(&mut self, forest: &Forest<'_>, tree: &Tree, id: LayerId) -> Result<Members, FileProblem> {
        let Some(layer) = tree.layer(id) else { return Ok(Members::default()) };
        let mut members = || {
            let masks = layer.masks.iter().map(|mask| self.mask(tree, mask)).collect::<Vec<_>>();
            Ok(self
                .content(forest, tree, &layer.content)?
                .with("background", (id == tree.root()).then(|| color(tree.background())))
                .with("transform", (layer.transform != Transform::IDENTITY).then(|| transform(&layer.transform)))
                .with("opacity", (layer.opacity != 1.0).then(|| number(layer.opacity)))
                .with("clip", layer.clip.as_ref().map(clip).transpose()?)
                .with("masks", effects(masks.into_iter())?)
                .with("blend", unless_default(layer.blend, BlendMode::NAMED))
                .with("filters", effects(layer.filters.iter().map(filter))?)
                .with("backdrop_filters", effects(layer.backdrop_filters.iter().map(filter))?)
                .with("preserve_3d", layer.preserve_3d.then(|| "true".to_owned()))
                .with("backface", (!layer.backface_visible).then(|| string("hidden"))))
        };
        members().map_err(|cause: String| FileProblem::Content(format!("layer {}: {cause}", tree.describe(id))))
    }

    fn content(&mut self, forest: &Forest<'_>, tree: &Tree, content: &Content) -> Result<Members, String> {
        let none = Members::default();
        Ok(match content {
            Content::None => none,
            Content::Color(fill, bounds) => none.with("color", color(*fill)).with("rect", rect(bounds)),
            Content::Image(content) => image(self.assets.members(tree, content.image)?, content),
            Content::Path(content) => path(content),
            Content::Tree(content) => {
                match forest.shown_in(tree.id(), &content.tree).and_then(|shown| self.tree_names.get(&shown.id())) {
                    Some(name) => none.with("tree", name.clone()).with("rect", rect(&content.rect)),
                    None => none,
                }
            }
            other => return Err(unwritable(other)),
        })
    }

    fn mask(&mut self, tree: &Tree, mask: &Mask) -> Result<String, String> {
        let members = self.assets.members(tree, mask.image)?;
        if members.0.iter().all(|&(field, _)| field != "image") {
            return Err("a mask in a scene file is an RGBA or alpha image".to_owned());
        }
        Ok(members.with("rect", rect(&mask.rect)).object())
    }
}

fn image(files: Members, content: &ImageContent) -> Members {
    files
        .with("rect", rect(&content.rect))
        .with("source", content.source.as_ref().map(rect))
        .with("sampling", unless_default(content.sampling, keywords::SAMPLING))
        .with("tile", content.tile.map(|tile| numbers(&tile.to_array())))
        .with("tint", (content.tint != Color::WHITE).then(|| color(content.tint)))
}

fn path(content: &PathContent) -> Members {
    let stroke = content
        .stroke
        .map(|line| Members::default().with("color", color(line.color)).with("width", number(line.width)));
    Members::default()
        .with("path", string(&content.path.to_svg()))
        .with("fill", content.fill.map(color))
        .with("fill_rule", unless_default(content.fill_rule, keywords::FILL_RULE))
        .with("stroke", stroke.map(|stroke| stroke.object()))
}

fn clip(clip: &Clip) -> Result<String, String> {
    let none = Members::default();
    let members = match clip {
        Clip::Rect(shape) => none.with("rect", rect(&shape.rect)).with("radius", radius(shape)),
        Clip::Path(path, rule) => {
            none.with("path", string(&path.to_svg())).with("fill_rule", unless_default(*rule, keywords::FILL_RULE))
        }
        other => return Err(unwritable(other)),
    };
    Ok(members.object())
}

fn radius(shape: &RoundedRect) -> Option<String> {
    let first = shape.radii[0].width;
    if shape.radii == [Size::splat(first); 4] {
        return (first != 0.0).then(|| number(first));
    }
    Some(list(shape.radii.iter().map(|corner| numbers(&corner.to_array()))))
}

fn filter(filter: &Filter) -> Result<String, String> {
    let (field, value) = match *filter {
        Filter::Blur(sigma) => ("blur", number(sigma)),
        Filter::DropShadow(shadow) => {
            let offset = Members::default().with("offset", numbers(&shadow.offset.to_array()));
            ("drop_shadow", offset.with("blur", number(shadow.sigma)).with("color", color(shadow.color)).object())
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

fn effects(effects: impl ExactSizeIterator<Item = Result<String, String>>) -> Result<Option<String>, String> {
    match effects.len() {
        0 => Ok(None),
        1..=limits::EFFECTS => Ok(Some(list(effects.collect::<Result<Vec<_>, _>>()?.into_iter()))),
        count => Err(format!("{count} masks or filters are past the limit of {}", limits::EFFECTS)),
    }
}

fn transform(transform: &Transform) -> String {
    transform.to_affine().map_or_else(|| numbers(&transform.matrix().to_cols_array()), |affine| numbers(&affine))
}

fn rect<Space>(rect: &Box2D<f64, Space>) -> String {
    // The difference may be rounded so that adding it back misses the far edge.
    let length = |min: f64, max: f64| {
        let near = max - min;
        [near, near.next_up(), near.next_down()].into_iter().find(|length| min + length == max).unwrap_or(near)
    };
    numbers(&[rect.min.x, rect.min.y, length(rect.min.x, rect.max.x), length(rect.min.y, rect.max.y)])
}

fn color(Color { r, g, b, a }: Color) -> String {
    if a == 255 { format!("\"#{r:02x}{g:02x}{b:02x}\"") } else { format!("\"#{r:02x}{g:02x}{b:02x}{a:02x}\"") }
}

pub(super) fn keyword<T: PartialEq>(value: T, keywords: Keywords<T>) -> Option<String> {
    keywords.iter().find(|(_, named)| *named == value).map(|(name, _)| string(name))
}

pub(super) fn unless_default<T: PartialEq + Default>(value: T, keywords: Keywords<T>) -> Option<String> {
    if value == T::default() { None } else { keyword(value, keywords) }
}

pub(super) fn string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// The shortest digits that tell a float from its neighbours.
fn number(number: impl Debug) -> String {
    let text = format!("{number:?}");
    text.strip_suffix(".0").unwrap_or(&text).to_owned()
}

fn numbers(numbers: &[impl Debug]) -> String {
    list(numbers.iter().map(number))
}

fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(", "))
}

fn unwritable(what: &impl Debug) -> String {
    format!("scene files cannot hold {what:?}")
}
