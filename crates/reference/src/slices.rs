//! A nine-slice image as up to nine plain ones.

use glam::{DVec2, dvec2};
use plyfold_geometry::euclid::Box2D;
use plyfold_geometry::{Bounds, Rect};
use plyfold_tree::{Image, ImageContent};

/// The plain images that show `content`, row by row. One without a slice is its only part.
pub(crate) fn parts(content: &ImageContent, image: &Image) -> Vec<ImageContent> {
    let Some(slice) = content.slice else {
        return vec![*content];
    };
    let source = content.source.map_or(image.bounds().into(), Bounds::from);
    let rect = Bounds::from(content.rect);
    let [top, right, bottom, left] = slice.map(f64::from);
    let [before, after] = [dvec2(left, top), dvec2(right, bottom)].map(|it| it.min(source.size()));
    let fits = (rect.size() / (before + after)).to_array();
    // Of zero by zero, `min` takes the other number.
    let fit = fits.into_iter().fold(1.0, f64::min);

    let lines = |whole: Bounds, scale: f64| {
        let Bounds { min, max } = whole;
        [min, min + before * scale, max - after * scale, max]
    };
    let (from, to) = (lines(source, 1.0), lines(rect, fit));
    let cells = (0..3).flat_map(|row| (0..3).map(move |column| (column, row)));
    let parts = cells.map(|(column, row)| {
        let mut part = content.with_source(cell(from, column, row));
        part.rect = cell(to, column, row);
        part.slice = None;
        part
    });
    parts.filter(|part| !part.rect.is_empty()).collect()
}

/// Which of the parts a point belongs to. Those at the edge reach outward without end.
pub(crate) fn part_at(parts: &[ImageContent], whole: Rect, point: DVec2) -> Option<usize> {
    let point = point.max(Bounds::from(whole).min);
    parts
        .iter()
        .rposition(|part| point.cmpge(Bounds::from(part.rect).min).all())
}

fn cell<Space>(lines: [DVec2; 4], column: usize, row: usize) -> Box2D<f64, Space> {
    let crossing = |column: usize, row: usize| (lines[column].x, lines[row].y).into();
    Box2D::new(crossing(column, row), crossing(column + 1, row + 1))
}
