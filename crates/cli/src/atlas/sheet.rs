//! A page's sheet, in TexturePacker's JSON hash format.

use plyfold_atlas::{PackedPage, Rect, Size, Sprite, Texture};
use serde_json::{Map, Value, json};

const APP: &str = "plyfold";

/// `names` has every image of the set, `image` is the page's file, and `others` are the other
/// pages' sheets.
pub(super) fn write(
    page: &PackedPage,
    names: &[String],
    image: &str,
    others: &[String],
) -> Vec<u8> {
    let frames: Map<_, _> = page
        .frames
        .iter()
        .zip(&page.sprites)
        .map(|(&(index, place), sprite)| (names[index].clone(), frame(place, sprite)))
        .collect();
    let size = page.texture.size();
    let mut meta = json!({
        "app": APP,
        "version": env!("CARGO_PKG_VERSION"),
        "image": image,
        "format": format_name(&page.texture),
        "size": {"w": size.width, "h": size.height},
        "scale": "1",
    });
    if page.extrusion > 0 {
        meta["extrude"] = json!(page.extrusion);
    }
    if !others.is_empty() {
        meta["related_multi_packs"] = json!(others);
    }
    format!("{:#}\n", json!({"frames": frames, "meta": meta})).into_bytes()
}

/// The width and height of `frame` are those before rotation, as the format has it.
fn frame(place: Rect, sprite: &Sprite) -> Value {
    let Size { width, height, .. } = sprite.kept.size();
    let (offset, source) = (sprite.kept.min, sprite.source_size);
    json!({
        "frame": {"x": place.min.x, "y": place.min.y, "w": width, "h": height},
        "rotated": sprite.is_rotated,
        "trimmed": sprite.is_trimmed(),
        "spriteSourceSize": {"x": offset.x, "y": offset.y, "w": width, "h": height},
        "sourceSize": {"w": source.width, "h": source.height},
    })
}

pub(super) fn format_name(texture: &Texture) -> String {
    match texture {
        Texture::Rgba(_) => "RGBA8888".to_owned(),
        Texture::Compressed(image) => {
            let name = image.format().to_string().replace('×', "x");
            if image.is_srgb() {
                name + " sRGB"
            } else {
                name
            }
        }
    }
}

/// The page's file, if `bytes` is a sheet that this program wrote.
pub(super) fn image_of_own(bytes: &[u8]) -> Option<String> {
    let sheet: Value = serde_json::from_slice(bytes).ok()?;
    sheet["meta"]["image"]
        .as_str()
        .filter(|_| sheet["meta"]["app"] == APP)
        .map(str::to_owned)
}
