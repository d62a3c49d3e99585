//! The output and the pages of views, after each draw call.
//!
//! The frame is drawn again on a replica. After each draw call, the box around its quads is read
//! back, so a frame costs about as many bytes as it shades pixels.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use plyfold_batch::{Plan, Surface};
use plyfold_cull::{CacheSlot, Pool, ViewKind};
use plyfold_geometry::{Bounds, PixelRect, PixelSize};
use plyfold_render::{Renderer, Replica};

use super::page::State;
use super::recorder::LastFrame;
use super::{Inspection, Page, PageKind, Pixmap, Place};
use crate::Error;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct PageId {
    surface: Surface,
    number: u32,
}

pub(super) struct SurfaceMirror {
    replica: Replica,
    /// What the replica holds.
    pixels: BTreeMap<PageId, Pixmap>,
    /// A frame that does not show a kept view does not tell where it is.
    kept: HashMap<CacheSlot, (PageId, Place)>,
}

pub(super) struct Replayed {
    /// The output first.
    pub(super) pages: Vec<Page>,
    /// By render pass.
    pub(super) targets: Vec<usize>,
}

impl SurfaceMirror {
    pub(super) fn new(replica: Replica) -> Self {
        Self {
            replica,
            pixels: BTreeMap::new(),
            kept: HashMap::new(),
        }
    }

    pub(super) fn replay(
        &mut self,
        frame: &LastFrame<'_>,
        renderer: &mut Renderer,
        new_bytes: &mut u64,
    ) -> Result<Replayed, Error> {
        let plan = frame.batcher.last_plan();
        renderer.prepare_replay(&mut self.replica, plan, frame.size)?;
        self.follow_sizes(plan, frame.size, renderer, new_bytes)?;
        let pages = self.pixels.iter();
        let mut pages: BTreeMap<_, _> = pages.map(|(&id, now)| (id, id.page(now))).collect();

        let passes = plan.render_passes.iter().filter(|_| frame.drew());
        let reaches = reaches_of_draws(frame, plan);
        let stride = plan.draws.len().div_ceil(Inspection::MOST_STEPS).max(1);
        let mut targets = Vec::new();
        for (number, pass) in passes.enumerate() {
            let id = PageId {
                surface: pass.surface,
                number: pass.page,
            };
            targets.extend(pages.keys().position(|&other| other == id));
            for draws in steps(pass.draws.clone(), stride) {
                renderer.replay(&mut self.replica, plan, number, draws.clone())?;
                let changed = if pass.clear.is_some() && draws.start == pass.draws.start {
                    self.pixels[&id].bounds()
                } else {
                    let reaches = reaches[draws.clone()].iter();
                    reaches.fold(PixelRect::zero(), |all, reach| all.union(reach))
                };
                *new_bytes += self.read(id, changed, renderer)?;
                if let Some(page) = pages.get_mut(&id) {
                    page.states.push(State {
                        draws_done: draws.end,
                        pixels: self.pixels[&id].clone(),
                    });
                }
            }
        }

        for (id, place) in self.places(frame, plan) {
            if let Some(page) = pages.get_mut(&id) {
                page.places.push(place);
            }
        }
        Ok(Replayed {
            pages: pages.into_values().collect(),
            targets,
        })
    }

    /// Forgets the pages that are gone, and reads those that are new or have another size.
    fn follow_sizes(
        &mut self,
        plan: &Plan,
        output: PixelSize,
        renderer: &mut Renderer,
        new_bytes: &mut u64,
    ) -> Result<(), Error> {
        let mut sizes = BTreeMap::from([(PageId::OUTPUT, output)]);
        for (pool, pages) in [Pool::Even, Pool::Odd].into_iter().zip(plan.pools) {
            let surface = Surface::Pool(pool);
            sizes.extend((0..pages.count).map(|number| (PageId { surface, number }, pages.size)));
        }
        self.pixels
            .retain(|id, pixels| sizes.get(id) == Some(&pixels.size()));
        for (id, size) in sizes {
            if let Entry::Vacant(entry) = self.pixels.entry(id) {
                let all = entry.insert(Pixmap::transparent(size)).bounds();
                *new_bytes += self.read(id, all, renderer)?;
            }
        }
        Ok(())
    }

    /// Brings some pixels of a page up to date, and gives the bytes that this takes.
    fn read(&mut self, id: PageId, area: PixelRect, renderer: &mut Renderer) -> Result<u64, Error> {
        let Some(pixels) = self.pixels.get_mut(&id) else {
            return Ok(0);
        };
        let Some(area) = area.intersection(&pixels.bounds()) else {
            return Ok(0);
        };
        let bytes = renderer.read_replica(&self.replica, id.surface, id.number, area)?;
        Ok(pixels.write(area, &bytes))
    }

    /// Those of the frame's own views, and of all that are kept.
    fn places(&mut self, frame: &LastFrame<'_>, plan: &Plan) -> Vec<(PageId, Place)> {
        let views = &frame.visible.views;
        let mut first_draws = vec![None; views.len()];
        for quad in plan.quads.iter().filter(|_| frame.drew()).rev() {
            first_draws[quad.view] = quad.draw.or(first_draws[quad.view]);
        }
        for (_, place) in self.kept.values_mut() {
            (place.is_new, place.draws_before) = (false, 0);
        }
        let mut places = Vec::new();
        for (index, view) in views.iter().enumerate().skip(1) {
            if matches!(view.kind, ViewKind::Backdrop(_)) {
                continue;
            }
            let on_page = frame.batcher.place_of_view(index);
            let id = PageId {
                surface: on_page.surface,
                number: on_page.page,
            };
            let mut place = Place {
                pixels: view.rect.translate(on_page.offset),
                layer: Some(view.layer),
                about: frame.explanation.views[index].reason,
                is_new: view.kind == ViewKind::Drawn,
                draws_before: first_draws[index].unwrap_or(0),
            };
            match view.slot.filter(|&slot| frame.batcher.keeps_view(slot)) {
                Some(slot) => {
                    // One slot may be both repaired and shown.
                    place.is_new |= self.kept.get(&slot).is_some_and(|(_, it)| it.is_new);
                    self.kept.insert(slot, (id, place));
                }
                None => places.push((id, place)),
            }
        }
        self.kept.retain(|&slot, _| frame.batcher.keeps_view(slot));
        places.extend(self.kept.values().cloned());
        places
    }
}

impl PageId {
    const OUTPUT: Self = Self {
        surface: Surface::Output,
        number: 0,
    };

    /// The page as a frame finds it.
    fn page(self, pixels: &Pixmap) -> Page {
        let of_pool = |pool| format!("page {} of the {pool} views", self.number);
        let (name, kind) = match self.surface {
            Surface::Output => ("the output".to_owned(), PageKind::Output),
            Surface::Pool(Pool::Even) => (of_pool("even"), PageKind::Views),
            Surface::Pool(Pool::Odd) => (of_pool("odd"), PageKind::Views),
        };
        Page::new(name, kind, pixels)
    }
}

/// Cuts the draw calls of a render pass into runs of `stride`. A pass that only clears has one
/// too.
fn steps(draws: Range<usize>, stride: usize) -> impl Iterator<Item = Range<usize>> {
    let starts = (draws.start..draws.end.max(draws.start + 1)).step_by(stride);
    starts.map(move |start| start..(start + stride).min(draws.end))
}

/// For each draw call, the pixels of its page that it may touch.
fn reaches_of_draws(frame: &LastFrame<'_>, plan: &Plan) -> Vec<PixelRect> {
    let mut reaches = vec![PixelRect::zero(); plan.draws.len()];
    for quad in plan.quads.iter().filter(|_| frame.drew()) {
        let Some(draw) = quad.draw else { continue };
        let in_view = Bounds::around(quad.corners.map(|corner| corner.as_dvec2())).round_out();
        let offset = frame.batcher.place_of_view(quad.view).offset;
        reaches[draw] = reaches[draw].union(&in_view.translate(offset).inflate(1, 1));
    }
    reaches
}
