//! The fonts of a capture.
//!
//! A typeface is its file. Any other source is asked for the glyphs that runs show, and its answers
//! become a member of the scene's `fonts`.

use plyfold_fonts::Typeface;
use plyfold_geometry::{Transform, Vector};
use plyfold_tree::{Font, GlyphShape, LayerId, Pixels, TextContent, Tree};
use rustc_hash::{FxHashMap, FxHashSet};

use super::assets::Assets;
use super::json::{Members, number, numbers, string};
use super::room::Room;
use super::values::{rect, unwritable};
use crate::limits;

/// The most sizes at which one glyph is kept, so that a zoom does not write it in every frame.
const SIZES: usize = 8;
/// The largest em, in pixels, that a picture is asked for.
const LARGEST_EM: f64 = 1024.0;
/// Where an upright glyph may lie in a pixel, along each axis.
const OFFSETS: [f64; 4] = [0.0, 0.25, 0.5, 0.75];

#[derive(Default)]
pub(super) struct Fonts {
    /// The fields that name each typeface, by [`Font::id`].
    typefaces: FxHashMap<u64, Members>,
    /// Each file's path, by the address of its bytes. The typeface keeps that from being reused.
    files: FxHashMap<(usize, usize), (Typeface, String)>,
    /// All that a reader counts as different fonts.
    distinct: FxHashSet<String>,
    listings: Vec<Listing>,
    /// Indices of `listings`, by [`Font::id`].
    listed: FxHashMap<u64, usize>,
}

/// What is written of a font that has no file.
struct Listing {
    /// As a JSON string.
    name: String,
    entries: Vec<String>,
    /// The glyphs that were met, each with the ems that it was asked for.
    sizes: FxHashMap<u32, Vec<f64>>,
}

impl Fonts {
    /// The fields that name the font of `run`, which is the content of layer `id`.
    pub(super) fn members(
        &mut self,
        assets: &Assets,
        room: &mut Room,
        tree: &Tree,
        id: LayerId,
        run: &TextContent,
    ) -> Result<Members, String> {
        if let Some(face) = Typeface::of(&run.font) {
            return self.typeface(assets, run.font.id(), face);
        }
        let listing = self.listing(room, &run.font)?;
        let em = (run.size * scale(tree, id)).min(LARGEST_EM);
        listing.add_run(assets, room, run, em)?;
        Ok(Members::default().with("font", listing.name.clone()))
    }

    /// Counts the font that has these fields.
    fn admit(&mut self, fields: String) -> Result<(), String> {
        self.distinct.insert(fields);
        if self.distinct.len() > limits::FONTS {
            return Err(format!(
                "there are more fonts than the limit of {}",
                limits::FONTS
            ));
        }
        Ok(())
    }

    /// The members of the scene's `fonts`.
    pub(super) fn listings(&self) -> Vec<String> {
        let member = |it: &Listing| format!("{}: [\n{}]", it.name, it.entries.join(",\n"));
        self.listings.iter().map(member).collect()
    }

    fn typeface(&mut self, assets: &Assets, id: u64, face: &Typeface) -> Result<Members, String> {
        if let Some(members) = self.typefaces.get(&id) {
            return Ok(members.clone());
        }
        let bytes = face.bytes();
        let address = (bytes.as_ptr().addr(), bytes.len());
        let file = match self.files.get(&address) {
            Some((_, file)) => file.clone(),
            None => assets.file(bytes, extension(bytes))?,
        };
        self.files.insert(address, (face.clone(), file.clone()));
        let variations: Vec<_> = face
            .variations()
            .map(|(axis, value)| format!("{}: {}", string(axis), number(value)))
            .collect();
        let members = Members::default()
            .with("font", file)
            .with(
                "font_index",
                (face.index() > 0).then(|| number(face.index())),
            )
            .with(
                "font_variations",
                (!variations.is_empty()).then(|| format!("{{{}}}", variations.join(", "))),
            )
            .with(
                "font_hints",
                face.uses_own_hints().then(|| "true".to_owned()),
            );
        self.admit(members.joined())?;
        self.typefaces.insert(id, members.clone());
        Ok(members)
    }

    fn listing(&mut self, room: &mut Room, font: &Font) -> Result<&mut Listing, String> {
        let next = self.listings.len();
        let index = *self.listed.entry(font.id()).or_insert(next);
        if index == next {
            let name = format!("\"font {index}\"");
            self.admit(name.clone())?;
            room.take(format!("{name}: [\n]"))
                .map_err(|problem| problem.to_string())?;
            self.listings.push(Listing {
                name,
                entries: Vec::new(),
                sizes: FxHashMap::default(),
            });
        }
        Ok(&mut self.listings[index])
    }
}

impl Listing {
    /// Adds what is new of a run that shows with an em of `em` pixels.
    fn add_run(
        &mut self,
        assets: &Assets,
        room: &mut Room,
        run: &TextContent,
        em: f64,
    ) -> Result<(), String> {
        for glyph in run.glyphs.iter() {
            let (id, shape) = run.font.resolve(glyph.id);
            let mut entries = Vec::new();
            if !self.sizes.contains_key(&id) {
                entries.push(shape_entry(&shape)?);
            }
            let sizes = self.sizes.entry(id).or_default();
            let depends_on_size = run.hinting || matches!(shape, GlyphShape::Picture(_));
            if depends_on_size && em > 0.0 && sizes.len() < SIZES && !sizes.contains(&em) {
                sizes.push(em);
                entries.extend(sized_entries(assets, &run.font, id, &shape, em)?);
            }
            for entry in entries {
                let entry = Members::default()
                    .with("id", number(id))
                    .followed_by(&entry);
                let entry = room.take(entry.object());
                self.entries
                    .push(entry.map_err(|problem| problem.to_string())?);
            }
        }
        Ok(())
    }
}

fn shape_entry(shape: &GlyphShape) -> Result<Members, String> {
    let none = Members::default();
    match shape {
        GlyphShape::Empty => Ok(none),
        GlyphShape::Outline(path) => Ok(none.with("path", string(&path.to_svg()))),
        GlyphShape::Picture(bounds) => Ok(none.with("rect", rect(bounds))),
        other => Err(unwritable(other)),
    }
}

/// A glyph's hinted outline or its pictures, for one size.
fn sized_entries(
    assets: &Assets,
    font: &Font,
    id: u32,
    shape: &GlyphShape,
    em: f64,
) -> Result<Vec<Members>, String> {
    let sized = || Members::default().with("em", number(em));
    if !matches!(shape, GlyphShape::Picture(_)) {
        let hinted = font.source().hinted_outline(id, em);
        return Ok(Vec::from_iter(
            hinted.map(|path| sized().with("path", string(&path.to_svg()))),
        ));
    }
    let (mut entries, mut first) = (Vec::new(), None);
    for offset in OFFSETS
        .iter()
        .flat_map(|&y| OFFSETS.map(|x| Vector::new(x, y)))
    {
        let Some(picture) = font.source().picture(id, em, offset) else {
            continue;
        };
        let texels = match picture.image.pixels() {
            Pixels::Rgba(texels) => texels.as_flattened(),
            Pixels::Alpha(coverage) => coverage,
            _ => continue,
        };
        // The first stands for every offset that has no picture of its own.
        let look = (picture.corner, picture.image.size(), texels.to_vec());
        if first.as_ref() == Some(&look) {
            continue;
        }
        first.get_or_insert(look);
        entries.push(
            sized()
                .followed_by(&assets.write(&picture.image)?)
                .with("corner", numbers(&picture.corner.to_array()))
                .with(
                    "offset",
                    (offset != Vector::zero()).then(|| numbers(&offset.to_array())),
                ),
        );
    }
    Ok(entries)
}

/// How much larger than its own space a layer shows in its tree, perspective apart.
fn scale(tree: &Tree, id: LayerId) -> f64 {
    let to_tree = std::iter::successors(Some(id), |&id| tree.parent(id))
        .filter_map(|id| tree.layer(id))
        .fold(Transform::IDENTITY, |so_far, layer| {
            so_far.then(layer.transform)
        });
    let matrix = to_tree.matrix();
    matrix
        .x_axis
        .x
        .hypot(matrix.x_axis.y)
        .max(matrix.y_axis.x.hypot(matrix.y_axis.y))
}

fn extension(font: &[u8]) -> &'static str {
    match font.first_chunk() {
        Some(b"OTTO") => "otf",
        Some(b"ttcf") => "ttc",
        _ => "ttf",
    }
}
