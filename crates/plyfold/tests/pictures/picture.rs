//! Pictures, and the ways in which two may agree.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::Path;

use plyfold::{Color, Content, LayerId, PixelSize, Tree};

/// How far, out of 255, a switch may move a channel.
pub(crate) const ROUNDING: u8 = 1;
/// The same where a view is skipped or cached: its texels are rounded once more.
pub(crate) const VIEW_ROUNDING: u8 = 2;
/// In a random tree, effects that follow one another may enlarge that rounding: by this many steps,
/// in this share of the pixels.
const STRAY_STEPS: u8 = 2;
const MOST_STRAY: f64 = 0.005;

/// The reference keeps `f32` where the GPU rounds to bytes, and blurs without scaling down.
const REFERENCE_TOLERANCE: u8 = 8;
/// The share of pixels that may be further off: the GPU approximates slanted coverage.
const MOST_OFF: f64 = 0.04;
/// The share that may also match nothing within one pixel.
const MOST_WRONG: f64 = 0.005;
/// However few those are, they may not fill a square with this side: that is no edge any more.
const WRONG_SQUARE: u32 = 3;

/// Premultiplied RGBA.
#[derive(Clone)]
pub(crate) struct Picture {
    pub(crate) size: PixelSize,
    pub(crate) pixels: Vec<[u8; 4]>,
}

impl Picture {
    pub(crate) fn new(size: PixelSize, bytes: &[u8]) -> Self {
        assert_eq!(
            bytes.len(),
            size.area() as usize * 4,
            "the bytes of {size:?}"
        );
        Self {
            size,
            pixels: bytes.as_chunks().0.to_vec(),
        }
    }

    pub(crate) fn from_fn(size: PixelSize, pixel: impl Fn(u32, u32) -> [u8; 4]) -> Self {
        Self {
            size,
            pixels: (0..size.area())
                .map(|index| pixel(index % size.width, index / size.width))
                .collect(),
        }
    }

    pub(crate) fn filled(size: PixelSize, color: Color) -> Self {
        Self::from_fn(size, |_, _| bytes(color))
    }

    pub(crate) fn reference(tree: &Tree, size: PixelSize) -> Self {
        Self::new(size, &plyfold_reference::render(tree, size))
    }

    pub(crate) fn at(&self, x: u32, y: u32) -> [u8; 4] {
        self.pixels[(y * self.size.width + x) as usize]
    }

    pub(crate) fn positions(&self) -> impl Iterator<Item = (u32, u32)> + use<> {
        let size = self.size;
        (0..size.area()).map(move |index| (index % size.width, index / size.width))
    }

    #[track_caller]
    pub(crate) fn assert_at(&self, x: u32, y: u32, expected: [u8; 4], tolerance: u8) {
        let actual = self.at(x, y);
        assert!(
            distance(actual, expected) <= tolerance,
            "({x}, {y}) is {actual:?}, not {expected:?} ± {tolerance}"
        );
    }

    /// Every channel of every pixel is within `tolerance`.
    #[track_caller]
    pub(crate) fn assert_equals(&self, expected: &Self, tolerance: u8, case: &str, tree: &Tree) {
        let gap = |&(x, y): &(u32, u32)| distance(self.at(x, y), expected.at(x, y));
        let off: Vec<_> = self
            .positions()
            .filter(|position| gap(position) > tolerance)
            .collect();
        if let Some((x, y)) = off.iter().copied().max_by_key(gap) {
            let (count, actual, wanted) = (off.len(), self.at(x, y), expected.at(x, y));
            let fault = format!(
                "{count} pixels differ by more than {tolerance}; ({x}, {y}) is {actual:?}, not {wanted:?}"
            );
            self.fail(expected, case, &fault, tree);
        }
    }

    /// Nearly every pixel is within `tolerance`, and the others are not much further.
    pub(crate) fn is_near(&self, other: &Self, tolerance: u8) -> bool {
        let most_stray = MOST_STRAY * self.pixels.len() as f64;
        self.gap_to(other) <= tolerance + STRAY_STEPS
            && self.pixels_beyond(other, tolerance) as f64 <= most_stray
    }

    #[track_caller]
    pub(crate) fn assert_near(&self, expected: &Self, tolerance: u8, case: &str, tree: &Tree) {
        if !self.is_near(expected, tolerance) {
            self.assert_equals(expected, tolerance, case, tree);
        }
    }

    fn pixels_beyond(&self, other: &Self, tolerance: u8) -> usize {
        let pairs = self.pixels.iter().zip(&other.pixels);
        pairs.filter(|&(&a, &b)| distance(a, b) > tolerance).count()
    }

    /// The largest difference in any channel.
    pub(crate) fn gap_to(&self, other: &Self) -> u8 {
        self.pixels
            .iter()
            .zip(&other.pixels)
            .map(|(&a, &b)| distance(a, b))
            .max()
            .unwrap_or(0)
    }

    #[track_caller]
    pub(crate) fn assert_resembles(&self, reference: &Self, case: &str, tree: &Tree) {
        if let Some(fault) = self.unlike(reference) {
            self.fail(reference, case, &fault, tree);
        }
    }

    /// How they differ, unless they agree but for some pixels on edges.
    pub(crate) fn unlike(&self, reference: &Self) -> Option<String> {
        let is_off = |&(x, y): &(u32, u32)| {
            distance(self.at(x, y), reference.at(x, y)) > REFERENCE_TOLERANCE
        };
        let off: Vec<_> = self.positions().filter(is_off).collect();
        let is_wrong = |&&(x, y): &&(u32, u32)| {
            !self.has_near(x, y, reference.at(x, y)) || !reference.has_near(x, y, self.at(x, y))
        };
        let wrong: BTreeSet<_> = off.iter().filter(is_wrong).copied().collect();
        let all = self.pixels.len();
        if off.len() as f64 > MOST_OFF * all as f64 || wrong.len() as f64 > MOST_WRONG * all as f64
        {
            let (off, wrong) = (off.len(), wrong.len());
            return Some(format!("of {all} pixels, {off} are off and {wrong} wrong"));
        }
        let starts_square = |&&(left, top): &&(u32, u32)| {
            let mut offsets = 0..WRONG_SQUARE * WRONG_SQUARE;
            offsets.all(|at| wrong.contains(&(left + at % WRONG_SQUARE, top + at / WRONG_SQUARE)))
        };
        let corner = wrong.iter().find(starts_square)?;
        Some(format!("a whole square of pixels is wrong at {corner:?}"))
    }

    /// Whether each channel of `pixel` lies among those around a position.
    fn has_near(&self, x: u32, y: u32, pixel: [u8; 4]) -> bool {
        let around = |at: u32, end: u32| at.saturating_sub(1)..(at + 2).min(end);
        let near = around(y, self.size.height)
            .flat_map(|y| around(x, self.size.width).map(move |x| self.at(x, y)));
        (0..4).all(|channel| {
            near.clone()
                .any(|near| near[channel] <= pixel[channel].saturating_add(REFERENCE_TOLERANCE))
                && near
                    .clone()
                    .any(|near| near[channel] >= pixel[channel].saturating_sub(REFERENCE_TOLERANCE))
        })
    }

    #[track_caller]
    fn fail(&self, expected: &Self, case: &str, fault: &str, tree: &Tree) {
        let test = std::thread::current().name().unwrap_or_default().to_owned();
        let name =
            format!("{test} {case}").replace(|letter: char| !letter.is_ascii_alphanumeric(), "-");
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR"))
            .join("pictures")
            .join(name);
        let difference = Self::from_fn(self.size, |x, y| {
            let gap = distance(self.at(x, y), expected.at(x, y)).saturating_mul(32);
            [gap, gap, gap, 255]
        });
        std::fs::create_dir_all(&folder).unwrap();
        for (file, Self { size, pixels }) in [
            ("actual.png", self),
            ("expected.png", expected),
            ("difference.png", &difference),
        ] {
            image::save_buffer(
                folder.join(file),
                pixels.as_flattened(),
                size.width,
                size.height,
                image::ColorType::Rgba8,
            )
            .unwrap();
        }
        std::fs::write(folder.join("tree.txt"), dump(tree, tree.root(), 0)).unwrap();
        panic!("{case}: {fault}. See {}", folder.display());
    }
}

/// A colour as a picture holds it.
pub(crate) fn bytes(color: Color) -> [u8; 4] {
    color
        .premultiplied()
        .to_array()
        .map(|channel| (channel * 255.0).round() as u8)
}

fn distance(a: [u8; 4], b: [u8; 4]) -> u8 {
    (0..4)
        .map(|channel| a[channel].abs_diff(b[channel]))
        .max()
        .unwrap_or(0)
}

/// A line for each layer, down to a depth that can still be read.
fn dump(tree: &Tree, id: LayerId, depth: usize) -> String {
    let layer = tree.layer(id).unwrap();
    let mut text = if id == tree.root() {
        format!("{:depth$}background {:?}\n", "", tree.background())
    } else {
        String::new()
    };
    writeln!(text, "{:depth$}{id:?} {layer:?}", "").unwrap();
    if let Content::Tree(content) = &layer.content {
        let inner = content.tree.snapshot();
        text += &dump(&inner, inner.root(), depth + 2);
    }
    text.extend(
        tree.children(id)
            .iter()
            .filter(|_| depth < 100)
            .map(|&child| dump(tree, child, depth + 2)),
    );
    text
}

#[test]
fn a_small_square_that_is_missing_is_unlike_the_reference() {
    let size = PixelSize::new(160, 120);
    let blank = Picture::filled(size, Color::WHITE);
    for side in [3, 9] {
        let is_inside = |at| (50..50 + side).contains(&at);
        let ink = |x, y| {
            if is_inside(x) && is_inside(y) {
                200
            } else {
                255
            }
        };
        let square = Picture::from_fn(size, |x, y| [ink(x, y), 255, 255, 255]);
        assert!(blank.unlike(&square).is_some() && square.unlike(&blank).is_some());
    }
}
