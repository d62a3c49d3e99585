//! Hashes by which a command is known again, wherever it has gone.

use std::hash::{BuildHasher, Hash, Hasher};
use std::mem::discriminant;

use plyfold_geometry::{Point, Rect, Vector};
use plyfold_tree::{Brush, Content};

use crate::command::{Command, inside, key_of, outermost};
use crate::shift::{corner, map_point};

/// None of these hashes changes when a command moves with all that is in it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Look {
    /// Of its key, or else the sort of its content.
    pub(crate) kind: u64,
    /// Of that and its name. Without a name it is `whole`.
    pub(crate) name: u64,
    /// Of its kind, and what it shows by itself.
    pub(crate) own: u64,
    /// Of that, and all in it.
    pub(crate) whole: u64,
    /// The lowest and the highest `own` of the leaves in it. Two groups that have most leaves in common
    /// are likely to have these in common too, as in MinHash.
    pub(crate) samples: [u64; 2],
    /// About how much it paints, in its own units.
    pub(crate) area: f64,
    /// Where a corner of it, or else of its first child, is in its parent.
    pub(crate) place: Point,
}

/// Places that differ only by rounding are in one cell. Its borders are off every round number.
pub(crate) fn cell(place: Vector) -> [i64; 2] {
    let cell = |coordinate: f64| (coordinate * 64.0 + std::f64::consts::FRAC_1_PI).floor() as i64;
    place.to_array().map(cell)
}

/// One for each command.
pub(crate) fn of(commands: &[Command]) -> Vec<Look> {
    let mut looks = vec![Look::default(); commands.len()];
    for (index, command) in commands.iter().enumerate().rev() {
        let children = || outermost(commands, inside(commands, index)).map(|child| looks[child]);
        let first_child = children().next().map(|child| child.place);
        let corner = corner(command).or(first_child).unwrap_or_default();

        let mut hasher = foldhash::quality::FixedState::default().build_hasher();
        let sort = discriminant(&command.content);
        command.key.ok_or(sort).hash(&mut hasher);
        let kind = hasher.finish();

        sort.hash(&mut hasher);
        hash_content(&command.content, &mut hasher);
        if let Some(clip) = command.rest.as_ref().and_then(|rest| rest.clip.as_ref()) {
            cell(clip.bounds().size().to_array().into()).hash(&mut hasher);
        }
        let own = hasher.finish();

        command.opacity.to_bits().hash(&mut hasher);
        for child in children() {
            (child.whole, cell(child.place - corner)).hash(&mut hasher);
        }
        let whole = hasher.finish();
        looks[index] = Look {
            kind,
            name: command
                .name
                .as_ref()
                .map_or(whole, |name| key_of((kind, name))),
            own,
            samples: [
                children()
                    .map(|child| child.samples[0])
                    .min()
                    .unwrap_or(own),
                children()
                    .map(|child| child.samples[1])
                    .max()
                    .unwrap_or(own),
            ],
            area: area_of(&command.content) + children().map(|child| child.area).sum::<f64>(),
            whole,
            place: map_point(&command.transform, corner),
        };
    }
    looks
}

fn area_of(content: &Content) -> f64 {
    match content {
        Content::Color(_, rect) => rect.area(),
        Content::Image(image) => image.rect.area(),
        Content::Box(content) => content.shape.rect.area(),
        Content::Path(content) => content.path.bounds().area(),
        Content::Text(text) => text.size * text.size * text.glyphs.len() as f64,
        Content::Tree(content) => content.rect.area(),
        _ => 0.0,
    }
}

/// Enough to tell most contents apart.
fn hash_content(content: &Content, hasher: &mut impl Hasher) {
    let size = |rect: Rect| cell(rect.size().to_vector());
    let color = |brush: &Brush| match brush {
        Brush::Color(color) => Some(*color),
        Brush::Gradient(gradient) => gradient.stops().first().map(|stop| stop.color),
        _ => None,
    };
    match content {
        Content::Color(color, rect) => (color, size(*rect)).hash(hasher),
        Content::Image(image) => {
            let source = image
                .source
                .map(|source| cell(source.min.to_array().into()));
            (image.image, image.tint, size(image.rect), source).hash(hasher);
        }
        Content::Box(content) => (color(&content.fill), size(content.shape.rect)).hash(hasher),
        Content::Path(content) => {
            let size = cell(content.path.bounds().size().to_array().into());
            let stroke = content.stroke.map(|stroke| stroke.color);
            (content.fill, stroke, content.path.segment_count(), size).hash(hasher);
        }
        Content::Text(text) => {
            (text.font.id(), text.size.to_bits(), color(&text.brush)).hash(hasher);
            text.glyphs.iter().for_each(|glyph| glyph.id.hash(hasher));
        }
        Content::Tree(content) => size(content.rect).hash(hasher),
        _ => {}
    }
}
