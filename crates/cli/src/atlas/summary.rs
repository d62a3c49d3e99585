//! What `plyfold atlas pack` says of the pages that it wrote.

use plyfold_atlas::{PackedPage, Size, Texture};
use plyfold_figures::counted;

use super::{output, sheet};

/// A line for each page, and one for all. `sources` are the images that were packed, and
/// `changes_images` says whether trimming, rotation or extrusion was asked for.
pub(super) fn of(pages: &[PackedPage], sources: &[&Texture], changes_images: bool) -> String {
    let mut text: String = pages
        .iter()
        .enumerate()
        .map(|(index, page)| page_line(index, page, sources))
        .collect();
    let total: u64 = pages
        .iter()
        .map(|page| u64::from(page.texture.size().area()))
        .sum();
    let stored: u64 = pages.iter().map(|page| page.stored_texels).sum();
    let waste = 100.0 * (total - stored) as f64 / total as f64;
    text += &format!(
        "{} on {}, waste {waste:.2}%\n",
        counted(sources.len(), "image"),
        counted(pages.len(), "page")
    );
    if 2 * stored < total
        && pages
            .iter()
            .any(|page| page.frames.len() > 1 && levels(&page.texture) > 1)
    {
        text += "Each mip level doubles the grid that images start on; --max-mip-levels packs them closer.\n";
    }
    let is_compressed = |page: &PackedPage| matches!(page.texture, Texture::Compressed(_));
    if changes_images && pages.iter().any(is_compressed) {
        text += "Compressed images were not trimmed, rotated or extruded: their blocks are copied unchanged.\n";
    }
    text
}

fn page_line(index: usize, page: &PackedPage, sources: &[&Texture]) -> String {
    let (name, format) = (
        output::image_name(index, page),
        sheet::format_name(&page.texture),
    );
    let Size { width, height, .. } = page.texture.size();
    let kept = levels(&page.texture);
    let mipmaps = match page
        .frames
        .iter()
        .map(|&(image, _)| levels(sources[image]))
        .max()
    {
        Some(most) if most > kept => format!(
            ", {} (of up to {most})",
            counted(kept as usize, "mip level")
        ),
        _ if kept > 1 => format!(", {kept} mip levels"),
        _ => String::new(),
    };
    format!(
        "{name}: {width}×{height} {format}, {}{mipmaps}\n",
        counted(page.frames.len(), "image")
    )
}

fn levels(texture: &Texture) -> u32 {
    match texture {
        Texture::Compressed(image) => image.level_count(),
        Texture::Rgba(_) => 1,
    }
}
