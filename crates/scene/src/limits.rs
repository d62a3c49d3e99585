//! What a scene file may ask for. Past a limit it is refused before the memory is taken.
//!
//! The size of an image is limited by [`Image`](plyfold_tree::Image), and the length of a path by
//! [`Path`](plyfold_tree::Path).

/// The most bytes in a scene file.
pub const SCENE_BYTES: u64 = 256 << 20;
/// The most JSON values in a scene file.
pub const VALUES: usize = 1 << 25;
/// The most bytes in an image, a video, or any other file that [`read_file`](crate::read_file)
/// reads.
pub const FILE_BYTES: u64 = plyfold_files::FILE_BYTES;
/// The most bytes in the path by which a scene names a file.
pub const FILE_PATH_BYTES: usize = 4096;
/// The most texels in all the images of a scene together: 4 GiB as RGBA.
pub const TEXELS: u64 = 1 << 30;
/// The most bytes in all the font files of a scene together.
pub const FONT_BYTES: u64 = 1 << 30;
/// The most fonts in a scene. Each variation of a font counts.
pub const FONTS: usize = 4096;
/// The most bytes in one `text`, as UTF-8.
pub const TEXT_BYTES: usize = 1 << 22;
/// The most glyphs in all the runs of a scene together: 768 MiB.
pub const GLYPHS: usize = 1 << 26;
/// How deep layers may nest.
pub const DEPTH: usize = 4096;
/// The most layers in a scene, those that edits insert included.
pub const LAYERS: usize = 1_000_000;
/// The most trees that a scene may embed.
pub const TREES: usize = 4096;
/// The most masks, filters, backdrop filters, shadows or animations of one layer.
pub const EFFECTS: usize = 256;
/// The last frame to which animations go on without edits: an hour.
pub const ANIMATED_FRAME: usize = 216_000;
/// The longest side of the output.
pub const OUTPUT_SIDE: u32 = 32_768;
/// The most pixels in the output.
pub const OUTPUT_PIXELS: u64 = 1 << 27;

/// Whether an output may have this size; if not, the cause.
pub(crate) fn check_output(width: f64, height: f64) -> Result<(), String> {
    if width.min(height) >= 1.0
        && width.max(height) <= OUTPUT_SIDE.into()
        && width * height <= OUTPUT_PIXELS as f64
    {
        return Ok(());
    }
    Err(format!(
        "`size` is {width} × {height}, but the limits are 1 to {OUTPUT_SIDE} a side and {OUTPUT_PIXELS} pixels"
    ))
}
