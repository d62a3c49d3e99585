//! The rasters and tables of the shapes that were drawn of late, found by value.

use std::fmt;
use std::sync::Arc;

use plyfold_geometry::{Bounds, Homography, PixelRect, PixelVector, Region};
use plyfold_tree::{FillRule, Image, ImageId};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::outline::{Outliner, Sight};
use crate::placement::{Placement, Rest};
use crate::raster::{OpenSheet, Rasterizer, Sheets};
use crate::store::Store;
use crate::table::Figure;
use crate::{Edges, Raster, Shape, Table, table_of};

/// What the last frame did not use goes once the cache has grown by this many bytes, and has doubled.
const SPARE_BYTES: usize = 4 << 20;
/// About what an entry takes beside its rasters or edges, and what each edge of a table takes.
const BYTES_OF_AN_ENTRY: usize = 256;
const BYTES_OF_AN_EDGE: usize = 32;
/// A shape that is needed in more pixels than before gets whole squares of this side, as it is likely
/// to be scrolling.
const AHEAD: i32 = 256;

/// Makes rasters and tables when they are first asked for.
#[derive(Default)]
pub struct PathCache {
    placed: FxHashMap<(Shape, Rest), Placed>,
    small: FxHashMap<Shape, Small>,
    figures: FxHashMap<Figure, Option<Arc<Joined>>>,
    store: Store,
    sheet: OpenSheet,
    outliner: Outliner,
    rasterizer: Rasterizer,
    missing: Region,
    frame: u64,
    bytes: usize,
    /// What the last sweep left of those.
    swept_to: usize,
}

/// What is known of a shape under one map. The windows of its rasters do not overlap.
#[derive(Default)]
struct Placed {
    rasters: SmallVec<[Raster; 1]>,
    /// The box around the pixels that a frame needed, and the last such frame.
    needed: PixelRect,
    used_in: u64,
}

struct Small {
    /// There is none if the shape is too intricate.
    table: Option<(Arc<Table>, Arc<Joined>)>,
    used_in: u64,
}

/// What the tables of one figure share.
struct Joined {
    edges: Edges,
    image: ImageId,
}

/// What a shape covers of a view.
#[non_exhaustive]
pub struct Coverage<'a> {
    /// They hold all pixels that were asked for, and maybe more.
    pub rasters: &'a [Raster],
    /// The pixel of the view from which theirs count.
    pub anchor: PixelVector,
}

impl PathCache {
    /// The table of a shape, if it is simple enough. Its image stays for as long as anyone holds it.
    pub fn table(&mut self, shape: &Shape) -> Option<&Arc<Table>> {
        Some(&self.small(shape)?.0)
    }

    /// The coverage of a shape in some pixels of a view. One that a table [suits](Table::suits) is
    /// made of the same edges, and so has the same pixels either way.
    pub fn coverage(
        &mut self,
        shape: &Shape,
        to_view: &Homography,
        needed: PixelRect,
    ) -> Coverage<'_> {
        let corner = shape.path.bounds().min;
        let Placement { anchor, rest } = Placement::new(corner, to_view);
        let is_small = Table::suits(shape.bounds().size(), to_view);
        let table = is_small.then(|| self.small(shape).cloned()).flatten();

        let placed = self.placed.entry((shape.clone(), rest)).or_insert_with(|| {
            self.bytes += BYTES_OF_AN_ENTRY;
            Placed::default()
        });
        let needed = needed.translate(-anchor);
        placed.note_use(needed, self.frame);
        placed.lacking(needed, &mut self.missing);
        if !self.missing.is_empty() {
            puffin::profile_scope!("rasterise path");
            let to_pixels = rest.to_pixels(corner);
            if !placed.rasters.is_empty() {
                let all = to_pixels
                    .map_bounds(shape.bounds())
                    .round_out()
                    .union(&needed);
                let ahead = squares_around(self.missing.bounds()).intersection_unchecked(&all);
                placed.lacking(ahead, &mut self.missing);
            }
            let sheets = &mut Sheets {
                open: &mut self.sheet,
                store: &mut self.store,
            };
            for &window in self.missing.rects() {
                let raster = match &table {
                    Some((table, joined)) => {
                        let to_place = Homography::stretching(joined.edges.bounds, table.place);
                        let edges = self.rasterizer.begin(window, &to_place.then(&to_pixels));
                        joined.edges.iter().for_each(|it| edges.add_edge(it));
                        // They wind at most once, and this rule then takes their plain sum.
                        self.rasterizer.finish(FillRule::EvenOdd, sheets)
                    }
                    None => {
                        let sight = Sight::new(to_pixels, Bounds::from(window));
                        let polygons = self.outliner.outline(shape, &sight);
                        let edges = self.rasterizer.begin(window, &to_pixels);
                        polygons.iter().for_each(|it| edges.add_polygon(it));
                        self.rasterizer.finish(shape.rule(), sheets)
                    }
                };
                self.bytes += raster.bytes();
                placed.rasters.push(raster);
            }
        }
        Coverage {
            rasters: &placed.rasters,
            anchor,
        }
    }

    /// A table, or a sheet of a frame that is finished, for as long as the cache has it.
    #[inline]
    pub fn image(&self, id: ImageId) -> Option<&Arc<Image>> {
        self.store.get(id)
    }

    /// Ends a frame. What that drew stays at least until the end of the next.
    pub fn finish_frame(&mut self) {
        self.sheet.close(&mut self.store);
        if self.bytes > (self.swept_to + SPARE_BYTES).max(2 * self.swept_to) {
            self.sweep();
        }
        self.frame += 1;
    }

    fn small(&mut self, shape: &Shape) -> Option<&(Arc<Table>, Arc<Joined>)> {
        if !Table::may_be_for(&shape.path) {
            return None;
        }
        if !self.small.contains_key(shape) {
            let table = self.make_table(shape);
            self.bytes += BYTES_OF_AN_ENTRY;
            self.small
                .insert(shape.clone(), Small { table, used_in: 0 });
        }
        let small = self.small.get_mut(shape)?;
        small.used_in = self.frame;
        small.table.as_ref()
    }

    fn make_table(&mut self, shape: &Shape) -> Option<(Arc<Table>, Arc<Joined>)> {
        puffin::profile_scope!("make path table");
        let (figure, place) = Figure::of(shape, &mut self.outliner)?;
        let joined = self.figures.entry(figure).or_insert_with_key(|figure| {
            let edges = figure.edges()?;
            let (table, image) = (table_of(edges.clone())?, self.store.new_name());
            self.store.insert(image, table);
            let joined = Joined { edges, image };
            self.bytes += joined.bytes();
            Some(Arc::new(joined))
        });
        let joined = joined.clone()?;
        let table = Table {
            image: joined.image,
            texels: self.store.get(joined.image)?.bounds(),
            place,
        };
        Some((Arc::new(table), joined))
    }

    fn sweep(&mut self) {
        self.placed.retain(|_, placed| {
            let near = placed.needed.inflate(AHEAD, AHEAD);
            placed.rasters.retain(|it| it.window.intersects(&near));
            placed.used_in == self.frame
        });
        self.small.retain(|_, small| {
            let table = small.table.as_ref();
            small.used_in == self.frame || table.is_some_and(|it| Arc::strong_count(&it.0) > 1)
        });
        let is_held = |joined: &Arc<Joined>| Arc::strong_count(joined) > 1;
        self.figures
            .retain(|_, it| it.as_ref().is_some_and(is_held));

        let rasters = || self.placed.values().flat_map(|placed| &placed.rasters);
        let figures = || self.figures.values().flatten();
        let sheets = rasters().flat_map(|it| &it.sheets).map(|it| it.sheet);
        let images: FxHashSet<_> = sheets.chain(figures().map(|it| it.image)).collect();
        self.store.retain(|image| images.contains(&image));

        self.bytes = BYTES_OF_AN_ENTRY * (self.placed.len() + self.small.len())
            + rasters().map(Raster::bytes).sum::<usize>()
            + figures().map(|joined| joined.bytes()).sum::<usize>();
        self.swept_to = self.bytes;
    }
}

impl Placed {
    fn note_use(&mut self, needed: PixelRect, frame: u64) {
        if std::mem::replace(&mut self.used_in, frame) != frame {
            self.needed = PixelRect::zero();
        }
        self.needed = self.needed.union(&needed);
    }

    /// Finds the part of `pixels` that no raster has.
    fn lacking(&self, pixels: PixelRect, lacking: &mut Region) {
        lacking.clear();
        lacking.add(pixels);
        for raster in &self.rasters {
            lacking.subtract(raster.window);
        }
    }
}

impl Joined {
    fn bytes(&self) -> usize {
        BYTES_OF_AN_ENTRY + BYTES_OF_AN_EDGE * self.edges.iter().count()
    }
}

fn squares_around(pixels: PixelRect) -> PixelRect {
    let down = |at: i32| at.div_euclid(AHEAD) * AHEAD;
    let up = |at: i32| down(at + AHEAD - 1);
    PixelRect::new(pixels.min.map(down), pixels.max.map(up))
}

impl fmt::Debug for PathCache {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (placed, small) = (self.placed.len(), self.small.len());
        write!(formatter, "PathCache({placed} rasterised, {small} small)")
    }
}
