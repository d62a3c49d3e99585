//! Puts each view's pieces, front to back, into the foremost pass that their overlaps allow.

use std::marker::PhantomData;
use std::ops::Range;

use plyfold_cull::{Item, Paint, Piece, View, ViewId, ViewKind, Visible};
use plyfold_geometry::area;
use plyfold_staging::StagingBuffer;
use plyfold_tree::BlendMode;

use crate::footprints::{Footprints, Order};
use crate::images::Images;
use crate::runs::Runs;
use crate::{BatchOptions, Bindings, Blend, Candidate, Surface};

/// A piece of an item, by their places in the [`Visible`].
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Entry {
    pub(crate) item: u32,
    pub(crate) piece: u32,
}

/// Pieces of one view that one draw call can take.
pub(crate) struct Pass {
    pub(crate) blend: Blend,
    pub(crate) bindings: Bindings,
    /// Back to front.
    pub(crate) entries: StagingBuffer<Entry>,
    pub(crate) area: u64,
    /// Whether it gives the same pixels with source-over blending.
    pub(crate) may_blend: bool,
}

/// What a view draws between two reads of its backdrop.
#[derive(Default)]
pub(crate) struct Phase {
    /// Passes that replace pixels. Nothing of the phase shows under them, so they go first.
    pub(crate) opaque: Vec<u32>,
    /// Front to back.
    pub(crate) blended: Vec<u32>,
    /// The views that it reads.
    pub(crate) inputs: Vec<ViewId>,
}

#[derive(Default)]
pub(crate) struct Passes {
    /// These two only grow, so that their elements keep their memory.
    passes: Vec<Pass>,
    phases: Vec<Phase>,
    pass_count: usize,
    pub(crate) phase_count: usize,
    /// For a drawn view its phases, the last to be drawn first. For a backdrop, the phase that it
    /// comes just before.
    pub(crate) phases_of: Vec<Range<usize>>,
    footprints: Footprints,
}

impl Passes {
    pub(crate) fn pass(&self, index: u32) -> &Pass {
        &self.passes[index as usize]
    }

    pub(crate) fn phase(&self, index: usize) -> &Phase {
        &self.phases[index]
    }

    pub(crate) fn find(
        &mut self,
        visible: &Visible,
        images: &Images,
        runs: &Runs,
        options: &BatchOptions,
    ) {
        puffin::profile_function!();
        (self.pass_count, self.phase_count) = (0, 0);
        self.phases_of.clear();
        self.phases_of.resize(visible.views.len(), 0..0);
        for (index, view) in visible
            .views
            .iter()
            .enumerate()
            .filter(|(_, view)| view.kind == ViewKind::Drawn)
        {
            let first_phase = self.phase_count;
            self.find_in_view(visible, view, images, runs, options);
            self.phases_of[index] = first_phase..self.phase_count;
        }
    }

    fn find_in_view(
        &mut self,
        visible: &Visible,
        view: &View,
        images: &Images,
        runs: &Runs,
        options: &BatchOptions,
    ) {
        let first_phase = self.phase_count;
        self.reach_phase(first_phase);
        self.footprints.reset(view.rect);
        for (index, item) in view.items.clone().zip(&visible.items[view.items.clone()]) {
            match item.paint {
                // `draws` sees to it, since a clear may do instead.
                Paint::Background => continue,
                Paint::Barrier(backdrop) => {
                    let rect = visible.view(backdrop).rect;
                    let phase = self.footprints.farthest(rect).phase;
                    self.footprints.insert(
                        rect,
                        Order {
                            phase: phase + 1,
                            pass: 0,
                        },
                    );
                    self.reach_phase(first_phase + phase as usize + 1);
                    self.phases_of[backdrop.index()] =
                        first_phase + phase as usize..self.phase_count;
                    continue;
                }
                _ => {}
            }
            let mut bindings = match &item.paint {
                Paint::Run { .. } => runs.bindings(item.layer),
                Paint::Shader(shader) => Bindings {
                    shader: Some(shader.id()),
                    ..Bindings::default()
                },
                _ => images.bindings(index),
            };
            let inputs = inputs(item);
            bindings.views = inputs
                .iter()
                .find_map(|&input| input)
                .map(|input| surface_of(visible, input));
            let hides_all = item.color.w == 1.0 && !matches!(item.paint, Paint::Step(_));
            let may_blend = hides_all && !is_copy(visible, item);
            for (place, piece) in item.pieces.clone().zip(visible.pieces_of(item)) {
                let entry = Entry {
                    item: index as u32,
                    piece: place as u32,
                };
                let mut order = self.footprints.farthest(piece.pixels);
                let phase = first_phase + order.phase as usize;
                for &blend in blends(item, piece, options) {
                    let pass = self.choose(phase, &mut order, blend, &bindings, entry, options);
                    pass.entries.push_front(entry);
                    pass.area += area(&piece.pixels);
                    pass.may_blend &= may_blend;
                }
                self.footprints.insert(piece.pixels, order);
                let known = &mut self.phases[phase].inputs;
                for input in inputs.iter().flatten() {
                    if known.last() != Some(input) {
                        known.push(*input);
                    }
                }
            }
        }
    }

    /// The first pass from `order` on that can take the entry, or else a new one behind all others.
    fn choose(
        &mut self,
        phase: usize,
        order: &mut Order,
        blend: Blend,
        bindings: &Bindings,
        entry: Entry,
        options: &BatchOptions,
    ) -> &mut Pass {
        let is_opaque = blend == Blend::Replace;
        let list = if is_opaque {
            &mut self.phases[phase].opaque
        } else {
            &mut self.phases[phase].blended
        };
        let look_back = if options.batching {
            options.look_back.max(1)
        } else {
            1
        };
        let first = list.len().saturating_sub(look_back).max(if is_opaque {
            0
        } else {
            order.pass as usize
        });
        let pass_at = |place: usize| &self.passes[list[place] as usize];
        let mut able = (first..list.len()).filter(|&place| {
            let pass = pass_at(place);
            let may_share = options.batching
                || pass
                    .entries
                    .first()
                    .is_some_and(|last| last.item == entry.item);
            may_share && pass.blend == blend && pass.bindings.agree_with(bindings)
        });
        let candidate = |place: usize| {
            let (pass, mut both) = (pass_at(place), pass_at(place).bindings);
            both.add(bindings);
            let (age, pieces, adds_texture) = (
                list.len() - 1 - place,
                pass.entries.len(),
                both != pass.bindings,
            );
            Candidate {
                age,
                pieces,
                pixels: pass.area,
                adds_texture,
                place,
                call: PhantomData,
            }
        };
        let chosen = match &options.policy {
            Some(policy) => policy
                .choose(&mut able.map(candidate))
                .map(|chosen| chosen.place),
            None => able.next(),
        };
        let place = chosen.unwrap_or_else(|| {
            let entries = self
                .passes
                .get_mut(self.pass_count)
                .map(|old| std::mem::take(&mut old.entries));
            let mut pass = Pass {
                blend,
                bindings: *bindings,
                entries: entries.unwrap_or_default(),
                area: 0,
                may_blend: true,
            };
            pass.entries.clear();
            match self.passes.get_mut(self.pass_count) {
                Some(old) => *old = pass,
                None => self.passes.push(pass),
            }
            list.push(self.pass_count as u32);
            self.pass_count += 1;
            list.len() - 1
        });
        order.pass = if is_opaque { order.pass } else { place as u32 };
        let pass = &mut self.passes[list[place] as usize];
        pass.bindings.add(bindings);
        pass
    }

    fn reach_phase(&mut self, index: usize) {
        if index == self.phases.len() {
            self.phases.push(Phase::default());
        }
        if index == self.phase_count {
            let phase = &mut self.phases[index];
            phase.opaque.clear();
            phase.blended.clear();
            phase.inputs.clear();
            self.phase_count += 1;
        }
    }
}

/// The draws that a piece takes, the last first.
fn blends(item: &Item, piece: &Piece, options: &BatchOptions) -> &'static [Blend] {
    match (&item.paint, item.style.blend) {
        _ if piece.replaces => &[Blend::Replace],
        (Paint::Texels(texels), _) if texels.subpixel && !options.dual_source => {
            &[Blend::Add, Blend::Darken]
        }
        (Paint::Coverage(..), _) | (_, BlendMode::PlusLighter) => &[Blend::Add],
        (_, BlendMode::Screen) => &[Blend::Screen],
        (_, BlendMode::Exclusion) => &[Blend::Exclusion],
        (_, BlendMode::Multiply) if item.style.backdrop.is_none() => &[Blend::Multiply],
        _ => &[Blend::Over],
    }
}

/// Whether the item copies a backdrop, which may be translucent.
fn is_copy(visible: &Visible, item: &Item) -> bool {
    matches!(item.paint, Paint::View(view) if matches!(visible.view(view).kind, ViewKind::Backdrop(_)))
}

fn inputs(item: &Item) -> [Option<ViewId>; 3] {
    let painted = match item.paint {
        Paint::View(view) | Paint::ViewAlpha(view) => Some(view),
        Paint::Step(step) => Some(step.source),
        _ => None,
    };
    [
        painted,
        item.style.mask.map(|mask| mask.view),
        item.style.backdrop.map(|copy| copy.view),
    ]
}

fn surface_of(visible: &Visible, view: ViewId) -> Surface {
    match visible.view(view) {
        View {
            kind: ViewKind::Backdrop(ViewId::OUTPUT),
            ..
        } => Surface::Output,
        view => Surface::Pool(view.pool),
    }
}
