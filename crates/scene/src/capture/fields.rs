//! A layer's properties as the fields of a scene file. Defaults are left out.

use plyfold_geometry::{Color, Point, Vector};
use plyfold_tree::{
    BlendMode, BorderSide, BoxContent, BoxShadow, Brush, Clip, Content, Dashes, Filter, Forest,
    GradientMask, ImageContent, Layer, LayerId, Mask, PathContent, RasterScale, Stroke,
    TextContent, Tree,
};

use super::Writer;
use super::json::{Members, flag, keyword, list, number, numbers, string, unless_default};
use super::values::{brush, color, gradient, radius, rect, transform, unwritable};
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
        let members = self.layer(forest, tree, id, layer);
        members
            .map_err(|cause| FileProblem::Content(format!("layer {}: {cause}", tree.describe(id))))
    }

    fn layer(
        &mut self,
        forest: &Forest<'_>,
        tree: &Tree,
        id: LayerId,
        layer: &Layer,
    ) -> Result<Members, String> {
        let background = (id == tree.root()).then(|| tree.background());
        let masks = layer.masks.iter().map(|mask| self.mask(tree, mask));
        let masks = effects(masks.chain(layer.gradient_masks.iter().map(gradient_mask)))?;
        Ok(self
            .content(forest, tree, id, &layer.content)?
            .with("background", background.map(color))
            .with("transform", transform(&layer.transform))
            .with(
                "opacity",
                (layer.opacity != 1.0).then(|| number(layer.opacity)),
            )
            .with("clip", layer.clip.as_ref().map(clip).transpose()?)
            .with("masks", masks)
            .with("blend", unless_default(layer.blend, BlendMode::NAMED))
            .with("filters", effects(layer.filters.iter().map(filter))?)
            .with(
                "backdrop_filters",
                effects(layer.backdrop_filters.iter().map(filter))?,
            )
            .with("preserve_3d", flag(layer.preserve_3d))
            .with(
                "backface",
                (!layer.backface_visible).then(|| string("hidden")),
            )
            .with("snap", flag(layer.snap))
            .with(
                "scroll",
                (layer.scroll != Vector::zero()).then(|| numbers(&layer.scroll.to_array())),
            )
            .with("raster_scale", raster_scale(layer.raster_scale))
            .with("tag", layer.tag.map(number))
            .with(
                "hit_testable",
                (!layer.hit_testable).then(|| "false".to_owned()),
            ))
    }

    fn content(
        &mut self,
        forest: &Forest<'_>,
        tree: &Tree,
        id: LayerId,
        content: &Content,
    ) -> Result<Members, String> {
        let none = Members::default();
        Ok(match content {
            Content::None => none,
            Content::Color(fill, bounds) => {
                none.with("color", color(*fill)).with("rect", rect(bounds))
            }
            Content::Image(content) => image(self.assets.members(tree, content.image)?, content),
            Content::Path(content) => path(content)?,
            Content::Box(content) => styled_box(content)?,
            Content::Text(run) => {
                let font = self
                    .fonts
                    .members(&self.assets, &mut self.room, tree, id, run)?;
                text(font, run)?
            }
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
        Ok(members
            .with("rect", rect(&mask.rect))
            .with("mode", unless_default(mask.mode, keywords::MASK_MODE))
            .object())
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
        .with("slice", content.slice.map(|slice| numbers(&slice)))
}

fn path(content: &PathContent) -> Result<Members, String> {
    let stroke = match content.stroke.zip(content.stroke_brush()) {
        Some((line, paint)) => Some(stroke(&line, brush(&paint)?, content.dashes.as_ref())),
        None => None,
    };
    Ok(Members::default()
        .with("path", string(&content.path.to_svg()))
        .with(
            "fill",
            content.fill_brush().as_ref().map(brush).transpose()?,
        )
        .with(
            "fill_rule",
            unless_default(content.fill_rule, keywords::FILL_RULE),
        )
        .with("stroke", stroke))
}

fn stroke(line: &Stroke, paint: String, dashes: Option<&Dashes>) -> String {
    let miter_limit = Some(line.miter_limit).filter(|&limit| limit != Stroke::MITER_LIMIT);
    let dash_offset = dashes.map(Dashes::offset).filter(|&offset| offset != 0.0);
    Members::default()
        .with("color", paint)
        .with("width", number(line.width))
        .with("cap", unless_default(line.cap, keywords::CAP))
        .with("join", unless_default(line.join, keywords::JOIN))
        .with("miter_limit", miter_limit.map(number))
        .with("dash", dashes.map(|dashes| numbers(dashes.lengths())))
        .with("dash_offset", dash_offset.map(number))
        .object()
}

fn styled_box(content: &BoxContent) -> Result<Members, String> {
    let has_border = content.border != [BorderSide::default(); 4];
    // With none of a box's fields, it would be read as a rectangle of one colour.
    let is_plain =
        matches!(content.fill, Brush::Color(_)) && !has_border && content.shadows.is_empty();
    Ok(Members::default()
        .with("color", brush(&content.fill)?)
        .with("rect", rect(&content.shape.rect))
        .with(
            "radius",
            radius(&content.shape).or_else(|| is_plain.then(|| number(0))),
        )
        .with("border", has_border.then(|| border(&content.border)))
        .with(
            "shadows",
            effects(content.shadows.iter().map(shadow).map(Ok))?,
        ))
}

fn border(sides: &[BorderSide; 4]) -> String {
    let one_or_four = |values: [String; 4]| {
        if values.iter().all(|value| *value == values[0]) {
            values[0].clone()
        } else {
            list(values.into_iter())
        }
    };
    let styles = sides.map(|side| keyword(side.style, keywords::BORDER_STYLE).unwrap_or_default());
    Members::default()
        .with("width", one_or_four(sides.map(|side| number(side.width))))
        .with("color", one_or_four(sides.map(|side| color(side.color))))
        .with(
            "style",
            Some(one_or_four(styles)).filter(|style| style != "\"solid\""),
        )
        .object()
}

fn shadow(shadow: &BoxShadow) -> String {
    Members::default()
        .with("offset", numbers(&shadow.offset.to_array()))
        .with("blur", number(shadow.sigma))
        .with(
            "spread",
            (shadow.spread != 0.0).then(|| number(shadow.spread)),
        )
        .with("color", color(shadow.color))
        .with("inset", flag(shadow.inset))
        .object()
}

fn text(font: Members, run: &TextContent) -> Result<Members, String> {
    let glyphs = run.glyphs.iter();
    let glyphs =
        glyphs.map(|glyph| format!("[{}, {}, {}]", glyph.id, number(glyph.x), number(glyph.y)));
    Ok(font
        .with("font_size", number(run.size))
        .with("color", brush(&run.brush)?)
        .with(
            "at",
            (run.origin != Point::origin()).then(|| numbers(&run.origin.to_array())),
        )
        .with("hinting", flag(run.hinting))
        .with("subpixel", flag(run.subpixel))
        .with("glyphs", list(glyphs)))
}

fn gradient_mask(mask: &GradientMask) -> Result<String, String> {
    Ok(Members::default()
        .with("gradient", gradient(&mask.gradient)?)
        .with("rect", rect(&mask.rect))
        .with("mode", unless_default(mask.mode, keywords::MASK_MODE))
        .object())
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
    effects: impl Iterator<Item = Result<String, String>>,
) -> Result<Option<String>, String> {
    let effects = effects.collect::<Result<Vec<_>, _>>()?;
    match effects.len() {
        0 => Ok(None),
        1..=limits::EFFECTS => Ok(Some(list(effects.into_iter()))),
        count => Err(format!(
            "{count} masks, filters or shadows are past the limit of {}",
            limits::EFFECTS
        )),
    }
}

fn raster_scale(scale: RasterScale) -> Option<String> {
    match scale {
        RasterScale::Auto => Some(string("auto")),
        other => other.fixed().map(number),
    }
}
