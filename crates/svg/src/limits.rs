//! What a drawing may ask for. Past a limit it is refused before the time or the memory is taken.

/// The most bytes in a file, also once it is inflated and its entities are replaced.
pub const BYTES: u64 = 128 << 20;
/// The most elements, where each counts once for each time that it is used.
pub const ELEMENTS: u64 = 1_000_000;
/// The most bytes of attributes and text, counted in the same way.
pub const USED_BYTES: u64 = 256 << 20;
/// How deep elements may nest, where what an element refers to is inside it.
pub const DEPTH: usize = 1000;
/// The most elements times rules of the style sheets, as each rule is tried on each element.
pub const RULES_TRIED: u64 = 200_000_000;
/// How many ancestors all selectors such as `g g rect` may look at together.
pub const ANCESTORS_TRIED: u64 = 50_000_000;
/// How deep drawings may show other drawings as images.
pub const NESTED_DRAWINGS: usize = 8;
/// The most layers that it becomes.
pub const LAYERS: usize = 1_000_000;
/// The most texels in all its images together: 1 GiB as RGBA.
pub const TEXELS: u64 = 1 << 28;
/// The most texels in the pictures of its patterns, which are drawn as it is read.
pub const PATTERN_TEXELS: u64 = 1 << 25;
/// The most bytes in one `<text>`, whose layout takes the square of their number in time.
pub const TEXT_BYTES: usize = 8192;
