//! Packing images with their texels into finished pages.

use std::borrow::Cow;
use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};

use super::sprite::{Sprite, extruded, rotated, trimmed};
use super::{PackError, PackItem, PackOptions, Packing, pack};
use crate::{BlockFormat, CompressedImage, ImageError, Rect, RgbaImage, Size, Texture, area};

/// A finished page.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PackedPage {
    /// The page's texels or blocks.
    pub texture: Texture,
    /// The images on it: each one's index in the input, and its place at level 0, without
    /// its extruded edges.
    pub frames: Vec<(usize, Rect)>,
    /// How each of `frames` was made from its image.
    pub sprites: Vec<Sprite>,
    /// How far the edges of each frame are repeated outward, in texels.
    pub extrusion: u32,
    /// The area of the images, counting identical ones once.
    pub stored_texels: u64,
}

/// What images must have in common to share a page.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Rgba,
    /// Images without mips stay apart, as one of them would cost the others all of theirs.
    Blocks {
        format: BlockFormat,
        srgb: bool,
        has_mips: bool,
    },
}

impl Kind {
    fn of(texture: &Texture, options: &PackOptions) -> Self {
        let Texture::Compressed(image) = texture else {
            return Self::Rgba;
        };
        let has_mips = image.level_count().min(options.max_mip_levels) > 1;
        Self::Blocks {
            format: image.format(),
            srgb: image.is_srgb(),
            has_mips,
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self::Blocks {
            format,
            srgb,
            has_mips,
        } = *self
        else {
            return f.write_str("RGBA");
        };
        write!(
            f,
            "{format}{} {} mips",
            if srgb { " sRGB" } else { "" },
            if has_mips { "with" } else { "without" }
        )
    }
}

/// Packs images, given as name, group and texels, and copies them to their pages. Identical images
/// are stored once, and so are those that trimming makes identical.
///
/// Each block format gets pages of its own, to which the blocks are copied unchanged, and
/// [`max_pages`](PackOptions::max_pages) holds for each kind of page. A compressed page has as many
/// mip levels as the image of its kind with the fewest; at each of them, images start on a block
/// and keep the padding. Blocks are never trimmed, rotated or extruded.
pub fn pack_textures<'a>(
    images: impl IntoIterator<Item = (&'a str, Option<&'a str>, &'a Texture)>,
    options: &PackOptions,
) -> Result<Vec<PackedPage>, PackError> {
    let mut first_of_group = FxHashMap::default();
    let mut kinds: Vec<(Kind, Vec<Member<'_>>)> = Vec::new();
    for (index, (name, group, texture)) in images.into_iter().enumerate() {
        let kind = Kind::of(texture, options);
        if let Some(group) = group
            && let (first_name, first_kind) = *first_of_group.entry(group).or_insert((name, kind))
            && first_kind != kind
        {
            let (first, second) = (
                format!("{first_name} is {first_kind}"),
                format!("{name} is {kind}"),
            );
            return Err(PackError::MixedGroup {
                group: group.to_owned(),
                first,
                second,
            });
        }
        let (texture, sprite) = match texture {
            Texture::Rgba(image) if options.trim => {
                let (image, sprite) = trimmed(image)?;
                (Cow::Owned(Texture::Rgba(image)), sprite)
            }
            _ => (Cow::Borrowed(texture), Sprite::whole(texture.size())),
        };
        let member = Member {
            index,
            name,
            group,
            texture,
            sprite,
        };
        match kinds.iter_mut().find(|(known, _)| *known == kind) {
            Some((_, members)) => members.push(member),
            None => kinds.push((kind, vec![member])),
        }
    }
    let mut pages = Vec::new();
    for (kind, members) in &kinds {
        pages.extend(pack_kind(*kind, members, *options)?);
    }
    Ok(pages)
}

struct Member<'a> {
    index: usize,
    name: &'a str,
    group: Option<&'a str>,
    /// What is left after trimming.
    texture: Cow<'a, Texture>,
    sprite: Sprite,
}

fn pack_kind(
    kind: Kind,
    members: &[Member<'_>],
    mut options: PackOptions,
) -> Result<Vec<PackedPage>, PackError> {
    let level_count = |member: &Member<'_>| match &*member.texture {
        Texture::Compressed(image) => image.level_count(),
        Texture::Rgba(_) => 1,
    };
    let levels = members
        .iter()
        .map(level_count)
        .fold(options.max_mip_levels, u32::min);
    if let Kind::Blocks { format, .. } = kind {
        options = options
            .alignment(format.alignment(levels))
            .padding(options.padding << (levels - 1))
            .rotate(false)
            .extrude(0);
    }
    let packing = pack_members(members, &options)?;
    let extrusion = options.extrude;

    let blank = |&size| {
        Ok(PackedPage {
            texture: blank(kind, size, levels)?,
            frames: Vec::new(),
            sprites: Vec::new(),
            extrusion,
            stored_texels: 0,
        })
    };
    let mut pages = packing
        .pages
        .iter()
        .map(blank)
        .collect::<Result<Vec<_>, ImageError>>()?;
    let mut copied = FxHashSet::default();
    for (member, location) in members.iter().zip(packing.locations) {
        let (page, origin) = (&mut pages[location.page as usize], location.rect.min);
        let margin = Size::splat(extrusion);
        let frame = Rect::new(origin + margin, location.rect.max - margin);
        let is_rotated = frame.size() != member.texture.size();
        page.frames.push((member.index, frame));
        page.sprites.push(Sprite {
            is_rotated,
            ..member.sprite
        });
        if !copied.insert((location.page, origin)) {
            continue;
        }
        page.stored_texels += area(frame.size());
        match (&mut page.texture, &*member.texture) {
            (Texture::Compressed(page), Texture::Compressed(image)) => page.paste(image, origin)?,
            (Texture::Rgba(page), Texture::Rgba(image)) => {
                let mut image = Cow::Borrowed(image);
                if is_rotated {
                    image = Cow::Owned(rotated(&image)?);
                }
                if extrusion > 0 {
                    image = Cow::Owned(extruded(&image, extrusion)?);
                }
                page.paste(&image, origin)?;
            }
            _ => unreachable!("a page has the kind of its images"),
        }
    }
    Ok(pages)
}

/// Finds places for the images with their extruded edges.
fn pack_members(members: &[Member<'_>], options: &PackOptions) -> Result<Packing, PackError> {
    let mut contents = FxHashMap::default();
    let item = |member| {
        let &Member {
            index,
            name,
            group,
            ref texture,
            ..
        } = member;
        PackItem {
            name,
            size: texture.size() + Size::splat(2 * options.extrude),
            group,
            content: Some(*contents.entry(texture).or_insert(index as u64)),
        }
    };
    let mut packing = pack(&members.iter().map(item).collect::<Vec<_>>(), options);
    if let Err(PackError::ImageTooLarge { name, .. }) = &mut packing
        && options.extrude > 0
    {
        name.push_str(" with its extruded edges");
    }
    packing
}

fn blank(kind: Kind, size: Size, levels: u32) -> Result<Texture, ImageError> {
    Ok(match kind {
        Kind::Rgba => Texture::Rgba(RgbaImage::blank(size)?),
        Kind::Blocks { format, srgb, .. } => {
            Texture::Compressed(CompressedImage::blank(format, size, levels)?.with_srgb(srgb))
        }
    })
}
