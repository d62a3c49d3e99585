//! Puts each view's pieces into as few passes as their overlaps allow.
//!
//! Pieces need to keep their order only where they overlap. They come front to back, and each joins
//! the foremost pass that has its blend state and room for its textures, but none in front of a
//! piece that it lies under. If there is no such pass, it starts one behind all others.
//!
//! ```text
//! front to back   blend    lies under   joins
//! A               over     -            pass 0, a new one
//! B               screen   -            pass 1, a new one
//! C               over     A            pass 0, behind A
//! D               over     B            pass 2, a new one: pass 0 is drawn after B
//! ```
//!
//! Opaque pieces have passes of their own, which are drawn first. Culling has left nothing under
//! them, so no overlap holds them back.
//!
//! A read of the backdrop is a wall that no piece may cross where it overlaps it. It splits a
//! view's passes into *phases*. Pieces elsewhere stay in the front phase, so reads that do not
//! overlap each other share one boundary between phases. A phase whose views [weigh](crate::weights)
//! too much ends with a wall across all of the view.

use std::marker::PhantomData;
use std::ops::Range;

use plyfold_cull::{Item, Paint, View, ViewId, ViewKind, ViewReason, Visible};
use plyfold_geometry::{PixelRect, area};
use plyfold_staging::StagingBuffer;

use crate::blending::Blending;
use crate::footprints::{Footprints, Order};
use crate::images::Images;
use crate::inputs::inputs;
use crate::reorder::Reorder;
use crate::weights::Weights;
use crate::{BatchOptions, Bindings, Candidate, DrawState, PassPiece, PassPolicy, Surface};

/// A piece of an item, by their places in the [`Visible`].
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Entry {
    pub(crate) item: u32,
    pub(crate) piece: u32,
}

/// Pieces of one view that one draw call can take.
pub(crate) struct Pass {
    pub(crate) blend: Blending,
    pub(crate) bindings: Bindings,
    /// Back to front.
    pub(crate) entries: StagingBuffer<Entry>,
    pub(crate) area: u64,
    /// Whether it gives the same pixels with source-over blending.
    pub(crate) may_blend: bool,
}

impl Pass {
    pub(crate) fn state(&self) -> DrawState {
        DrawState {
            blend: self.blend,
            bindings: self.bindings,
        }
    }

    /// Adds a piece behind the others.
    #[inline]
    fn add(&mut self, entry: Entry, pixels: PixelRect, needs: &Needs) {
        self.bindings.add(&needs.bindings);
        self.entries.push_front(entry);
        self.area += area(&pixels);
        self.may_blend &= needs.may_blend;
    }
}

/// What a view draws between two walls.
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
    /// By view, for those that are drawn: their phases, the last to be drawn first.
    pub(crate) phases_of: Vec<Range<usize>>,
    /// By view, for backdrops: the phase that is drawn over each. The next is drawn under it.
    pub(crate) phase_over: Vec<usize>,
    footprints: Footprints,
    weights: Weights,
    reorder: Option<Reorder>,
}

impl Passes {
    pub(crate) fn new(policy: Option<Box<dyn PassPolicy>>) -> Self {
        Self {
            reorder: policy.map(Reorder::new),
            ..Self::default()
        }
    }

    pub(crate) fn pass(&self, index: u32) -> &Pass {
        &self.passes[index as usize]
    }

    pub(crate) fn phase(&self, index: usize) -> &Phase {
        &self.phases[index]
    }

    pub(crate) fn find(&mut self, visible: &Visible, images: &Images, options: &BatchOptions) {
        puffin::profile_scope!("find passes");
        self.pass_count = 0;
        self.phase_count = 0;
        self.phases_of.clear();
        self.phases_of.resize(visible.views.len(), 0..0);
        self.phase_over.resize(visible.views.len(), 0);
        self.weights.measure(visible, options.phase_budget);
        for (index, view) in visible.views.iter().enumerate() {
            if view.kind == ViewKind::Drawn {
                let first_phase = self.phase_count;
                self.find_in_view(visible, view, images, options);
                self.phases_of[index] = first_phase..self.phase_count;
                for phase in first_phase..self.phase_count {
                    self.reorder_phase(phase, visible, view, images);
                }
            }
        }
    }

    fn find_in_view(
        &mut self,
        visible: &Visible,
        view: &View,
        images: &Images,
        options: &BatchOptions,
    ) {
        let first_phase = self.phase_count;
        self.reach_phase(first_phase);
        self.footprints.reset(view.rect);
        self.weights.start_phase();
        for index in view.items.clone() {
            let item = &visible.items[index];
            match item.paint {
                // `draws` sees to it, since a clear may do instead.
                Paint::Background => {}
                Paint::Barrier(backdrop) => {
                    let over = self.add_wall(visible.view(backdrop).rect, first_phase);
                    self.phase_over[backdrop.index()] = over;
                }
                _ => {
                    let needs = Needs::of(visible, index, images);
                    if self.weights.overflows_with(&needs.inputs) {
                        self.add_wall(view.rect, first_phase);
                    }
                    for piece in item.pieces.clone() {
                        let entry = Entry {
                            item: index as u32,
                            piece: piece as u32,
                        };
                        self.add_piece(visible, entry, &needs, first_phase, options);
                    }
                }
            }
        }
    }

    /// Sends all that lies under `rect` to the phase behind whatever is over it, and gives the phase
    /// of that.
    fn add_wall(&mut self, rect: PixelRect, first_phase: usize) -> usize {
        let over = self.footprints.farthest(rect).phase;
        let behind = Order {
            phase: over + 1,
            pass: 0,
        };
        self.footprints.insert(rect, behind);
        self.reach_phase(first_phase + behind.phase as usize);
        first_phase + over as usize
    }

    #[inline]
    fn add_piece(
        &mut self,
        visible: &Visible,
        entry: Entry,
        needs: &Needs,
        first_phase: usize,
        options: &BatchOptions,
    ) {
        let item = &visible.items[entry.item as usize];
        let piece = &visible.pieces[entry.piece as usize];
        let mut order = self.footprints.farthest(piece.pixels);
        let phase = first_phase + order.phase as usize;
        let blend = Blending::of(item, piece, options.dual_source);
        let wanted = Wanted {
            blend,
            bindings: &needs.bindings,
            item: entry.item,
            foremost: if blend == Blending::REPLACE {
                0
            } else {
                order.pass as usize
            },
        };
        let place = self.choose(phase, &wanted, options);
        let place = place.unwrap_or_else(|| self.start_pass(phase, blend));
        if blend != Blending::REPLACE {
            order.pass = place as u32;
        }
        let pass = &mut self.passes[self.phases[phase].list(blend)[place] as usize];
        pass.add(entry, piece.pixels, needs);
        self.footprints.insert(piece.pixels, order);

        let known = &mut self.phases[phase].inputs;
        for input in needs.inputs.iter().flatten() {
            if known.last() != Some(input) {
                known.push(*input);
            }
        }
    }

    /// The place, in its list of the phase, of a pass that can take the piece.
    #[inline]
    fn choose(&self, phase: usize, wanted: &Wanted<'_>, options: &BatchOptions) -> Option<usize> {
        let list = self.phases[phase].list(wanted.blend);
        let look_back = if options.batching {
            options.look_back.max(1)
        } else {
            1
        };
        let first = list.len().saturating_sub(look_back).max(wanted.foremost);
        let mut able = (first..list.len()).filter(|&place| {
            let pass = self.pass(list[place]);
            let is_own = |last: &Entry| last.item == wanted.item;
            (options.batching || pass.entries.first().is_some_and(is_own))
                && pass.blend == wanted.blend
                && pass.bindings.agree_with(wanted.bindings)
        });
        let Some(policy) = &options.policy else {
            return able.next();
        };
        let mut candidates = able.map(|place| {
            let pass = self.pass(list[place]);
            let mut both = pass.bindings;
            both.add(wanted.bindings);
            Candidate {
                age: list.len() - 1 - place,
                pieces: pass.entries.len(),
                pixels: pass.area,
                adds_texture: both != pass.bindings,
                place,
                call: PhantomData,
            }
        });
        Some(policy.choose(&mut candidates)?.place)
    }

    /// Replaces the blended passes of a phase by those that the policy asks for, if there is one.
    fn reorder_phase(&mut self, phase: usize, visible: &Visible, view: &View, images: &Images) {
        struct Placed {
            entry: Entry,
            blend: Blending,
            needs: Needs,
            number: u32,
        }
        let list = &mut self.phases[phase].blended;
        let Some(reorder) = self.reorder.as_mut().filter(|_| !list.is_empty()) else {
            return;
        };
        let mut all = Vec::new();
        for (index, number) in list.drain(..).zip(0..) {
            let pass = &self.passes[index as usize];
            all.extend(pass.entries.iter().map(|&entry| Placed {
                entry,
                blend: pass.blend,
                needs: Needs::of(visible, entry.item as usize, images),
                number,
            }));
        }
        all.sort_unstable_by_key(|placed| (placed.entry.item, placed.entry.piece));
        let describe = |placed: &Placed| PassPiece {
            pixels: visible.pieces[placed.entry.piece as usize].pixels,
            layer: visible.items[placed.entry.item as usize].layer,
            state: DrawState {
                blend: placed.blend,
                bindings: placed.needs.bindings,
            },
        };
        let pieces: Vec<_> = all.iter().map(describe).collect();
        let mut numbers: Vec<_> = all.iter().map(|placed| placed.number).collect();
        reorder.renumber(view.rect, &pieces, &mut numbers);

        let mut order: Vec<_> = (0..all.len()).collect();
        order.sort_by_key(|&index| numbers[index]);
        let mut last_number = None;
        for index in order {
            let (Placed { entry, needs, .. }, piece) = (&all[index], pieces[index]);
            let is_same = last_number.replace(numbers[index]) == Some(numbers[index]);
            let last = &self.passes[self.pass_count - 1];
            if !is_same || last.state().joined(piece.state).is_none() {
                self.start_pass(phase, piece.state.blend);
            }
            self.passes[self.pass_count - 1].add(*entry, piece.pixels, needs);
        }
    }

    /// Adds an empty pass behind the others of its list, and gives its place there.
    fn start_pass(&mut self, phase: usize, blend: Blending) -> usize {
        let mut pass = Pass {
            blend,
            bindings: Bindings::default(),
            entries: StagingBuffer::new(),
            area: 0,
            may_blend: true,
        };
        if let Some(unused) = self.passes.get_mut(self.pass_count) {
            std::mem::swap(&mut pass.entries, &mut unused.entries);
            pass.entries.clear();
            *unused = pass;
        } else {
            self.passes.push(pass);
        }
        let Phase {
            opaque, blended, ..
        } = &mut self.phases[phase];
        let list = if blend == Blending::REPLACE {
            opaque
        } else {
            blended
        };
        list.push(self.pass_count as u32);
        self.pass_count += 1;
        list.len() - 1
    }

    /// Starts the phase with this index, unless this frame has it already.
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

impl Phase {
    /// The list that has its passes with this blend state.
    #[inline]
    fn list(&self, blend: Blending) -> &[u32] {
        if blend == Blending::REPLACE {
            &self.opaque
        } else {
            &self.blended
        }
    }
}

/// What all pieces of an item ask of their passes.
struct Needs {
    bindings: Bindings,
    /// The views that it reads.
    inputs: [Option<ViewId>; 3],
    /// Whether its opaque pieces look the same if they are blended.
    may_blend: bool,
}

/// The pass that a piece is looking for.
struct Wanted<'a> {
    blend: Blending,
    bindings: &'a Bindings,
    item: u32,
    /// The first place in the list that no overlap forbids.
    foremost: usize,
}

impl Needs {
    #[inline]
    fn of(visible: &Visible, index: usize, images: &Images) -> Self {
        let item = &visible.items[index];
        let inputs = inputs(item);
        let mut bindings = images.bindings(index);
        if let Paint::Shader { shader, .. } = &item.paint {
            bindings.shader = Some(shader.id());
        }
        // All that an item reads is on one surface.
        let first_input = inputs.into_iter().flatten().next();
        bindings.views = first_input.map(|input| surface_of(visible, input));
        let hides_all = item.color.w == 1.0 && !matches!(item.paint, Paint::Step(_));
        Self {
            bindings,
            inputs,
            may_blend: hides_all && !is_copy(visible, item),
        }
    }
}

/// Whether the item copies a backdrop or a detour, which may be translucent.
fn is_copy(visible: &Visible, item: &Item) -> bool {
    let Paint::View(source) = item.paint else {
        return false;
    };
    let source = visible.view(source);
    matches!(source.kind, ViewKind::Backdrop(_)) || source.reason == ViewReason::Detour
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
