//! Shapes, and their coverage as a plain grid.

use plyfold_geometry::{Color, Homography, PixelRect, rect};
use plyfold_paths::{PathCache, SHEET_SIDE, Shape};
use plyfold_tree::{FillRule, Path, PathContent, Pixels, Stroke};

pub(crate) fn path(data: &str) -> Path {
    Path::from_svg(data).unwrap()
}

pub(crate) fn fill(data: &str) -> Shape {
    Shape::inside(&path(data), FillRule::NonZero)
}

pub(crate) fn pen(width: f64) -> Stroke {
    Stroke::new(Color::BLACK, width)
}

pub(crate) fn stroke(data: &str, pen: Stroke) -> Shape {
    Shape::stroke_of(&PathContent::new(path(data)).with_stroke(pen)).unwrap()
}

#[derive(Debug, PartialEq)]
pub(crate) struct Canvas {
    pub(crate) pixels: PixelRect,
    coverage: Vec<u8>,
}

impl Canvas {
    /// The first 200 × 200 pixels.
    pub(crate) fn of(shape: &Shape) -> Self {
        Self::mapped(shape, &Homography::IDENTITY)
    }

    pub(crate) fn mapped(shape: &Shape, map: &Homography) -> Self {
        Self::draw(&mut PathCache::default(), shape, map, rect(0, 0, 200, 200))
    }

    /// It also checks that no pixel is drawn twice.
    pub(crate) fn draw(
        cache: &mut PathCache,
        shape: &Shape,
        map: &Homography,
        pixels: PixelRect,
    ) -> Self {
        let coverage = cache.coverage(shape, map, pixels);
        let (mut strips, mut solids) = (Vec::new(), Vec::new());
        for raster in coverage.rasters {
            solids.extend(raster.solids.iter().copied());
            for sheet in &raster.sheets {
                let within = sheet.within(pixels.translate(-coverage.anchor));
                strips.extend(within.map(|strip| (sheet.sheet, *strip)));
            }
        }
        let anchor = coverage.anchor;
        cache.finish_frame();

        let mut drawn = vec![None; pixels.area() as usize];
        let mut put = |rect: PixelRect, value: &dyn Fn(usize, usize) -> u8| {
            let rect = rect.translate(anchor);
            for (down, y) in rect.y_range().enumerate() {
                for (across, x) in rect.x_range().enumerate() {
                    if pixels.contains([x, y].into()) {
                        let before = drawn[index(pixels, x, y)].replace(value(across, down));
                        assert_eq!(before, None, "({x}, {y}) is drawn twice");
                    }
                }
            }
        };
        for solid in solids {
            put(solid, &|_, _| 255);
        }
        for (sheet, strip) in strips {
            let Pixels::Alpha(texels) = cache.image(sheet).unwrap().pixels() else {
                panic!("a sheet holds coverage");
            };
            let [left, top] = strip.texel.map(usize::from);
            put(strip.pixels, &|x, y| {
                texels[(top + y) * SHEET_SIDE + left + x]
            });
        }
        let coverage = drawn.into_iter().map(Option::unwrap_or_default).collect();
        Self { pixels, coverage }
    }

    pub(crate) fn at(&self, x: i32, y: i32) -> u8 {
        self.coverage[index(self.pixels, x, y)]
    }

    /// Each pixel, with its coverage.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (i32, i32, u8)> {
        let row = move |y| self.pixels.x_range().map(move |x| (x, y, self.at(x, y)));
        self.pixels.y_range().flat_map(row)
    }

    /// In pixels.
    pub(crate) fn area(&self) -> f64 {
        self.coverage.iter().map(|&it| f64::from(it) / 255.0).sum()
    }

    /// The most by which any of its pixels differs in the other.
    pub(crate) fn difference(&self, other: &Self) -> u8 {
        let each = self.iter().map(|(x, y, own)| own.abs_diff(other.at(x, y)));
        each.max().unwrap()
    }

    #[track_caller]
    pub(crate) fn assert_area(&self, expected: f64, within: f64) {
        let area = self.area();
        assert!((area - expected).abs() <= within, "{area}, not {expected}");
    }
}

fn index(pixels: PixelRect, x: i32, y: i32) -> usize {
    ((y - pixels.min.y) * pixels.width() + x - pixels.min.x) as usize
}
