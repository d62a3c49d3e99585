//! What the walk passed over, and why. It is worked out afterwards, from the walk's [`Log`].
//!
//! The walk takes children from the front. So when the log names a child, all in front of it that
//! it has not named were culled, and the covers of that moment tell by whom.

use std::ops::Range;

use plyfold_geometry::{Bounds, Homography, PixelRect, Region};
use plyfold_model::{Model, Node, Primitive, for_each_plane};
use plyfold_tree::LayerId;
use rustc_hash::FxHashSet;

use super::notes::{Entry, Event, Log, Part, Space, ViewStart};
use crate::flatten::list_sprite_layers;
use crate::{ChunkId, CullCause, Culled, ViewId, Visible};

/// Fills what `out` has only if the options ask. `covers` are the canvas's.
pub(super) fn work_out(
    model: &Model,
    log: &Log,
    covers: &[(LayerId, PixelRect)],
    out: &mut Visible,
) {
    let mut seen = FxHashSet::default();
    out.direct.retain(|&direct| seen.insert(direct));

    let mut settled = log.entries.iter().filter_map(part_drawn).collect();
    let ends = log.views.iter().skip(1).map(|next| next.first_entry);
    for (view, end) in log.views.iter().zip(ends.chain([log.entries.len()])) {
        let mut damage = Region::default();
        view.damage.iter().for_each(|&rect| damage.add(rect));
        let mut replay = Replay {
            model,
            log,
            view,
            damage,
            all_covers: covers,
            covers: &[],
            parents: Vec::new(),
            needless_plane: None,
            rest: Region::default(),
            settled: &mut settled,
            out,
        };
        for entry in &log.entries[view.first_entry..end] {
            replay.follow(entry);
        }
    }
    let chunked: FxHashSet<_> = out.chunked.iter().collect();
    out.culled.retain(|it| !chunked.contains(&it.layer));
}

fn part_drawn(entry: &Entry) -> Option<Part> {
    let layer = entry.layer;
    match entry.event {
        Event::Entered => Some(Part::whole(layer)),
        Event::Content { is_needed } => is_needed.then_some(Part::content(layer)),
        Event::Plane {
            content_only,
            is_needed,
        } => is_needed.then_some(Part {
            layer,
            content_only,
        }),
        Event::Subtree { .. } | Event::Chunk { .. } | Event::Context { .. } => None,
    }
}

/// The walk of one view, once more.
struct Replay<'a> {
    model: &'a Model,
    log: &'a Log,
    view: &'a ViewStart,
    damage: Region,
    all_covers: &'a [(LayerId, PixelRect)],
    /// Those of this view, so far.
    covers: &'a [(LayerId, PixelRect)],
    /// The layers that the walk is in, outermost first.
    parents: Vec<Parent<'a>>,
    /// The plane in hand, if none of it is needed. The walk goes into it all the same.
    needless_plane: Option<LayerId>,
    rest: Region,
    /// What is drawn or listed. Several views may walk a layer, and if one of them draws it, it was
    /// not culled.
    settled: &'a mut FxHashSet<Part>,
    out: &'a mut Visible,
}

#[derive(Clone, Copy)]
struct Parent<'a> {
    node: Node<'a>,
    depth: u32,
    space: Space,
    /// What clips leave of the view. The scissor may be less, as effects narrow it to the damage.
    sight: PixelRect,
    /// The children from this place on are done.
    done_from: u32,
    /// Whether all are, so that what follows is in the tree that it shows.
    is_at_content: bool,
    /// Whether it is listed as a whole.
    is_culled: bool,
}

impl<'a> Replay<'a> {
    fn follow(&mut self, entry: &Entry) {
        let Some(node) = self.model.node(entry.layer) else {
            return;
        };
        self.covers = &self.all_covers[self.view.first_cover..entry.covers as usize];
        let starts_subtree = matches!(entry.event, Event::Subtree { .. });
        let has_ended = |it: &mut Parent<'_>| {
            it.depth > entry.depth || starts_subtree && it.depth == entry.depth
        };
        while self.parents.pop_if(has_ended).is_some() {}

        match entry.event {
            Event::Entered if node.is_root() => {}
            Event::Entered => self.reach(node.place_in_parent..node.place_in_parent + 1),
            Event::Subtree { space } => self.begin_subtree(node, entry.depth, space),
            Event::Chunk { number } => self.add_chunk(node, number),
            Event::Content { .. } => self.end_subtree(),
            Event::Plane { is_needed, .. } => self.needless_plane = (!is_needed).then_some(node.id),
            Event::Context { space } => self.end_context(node, space),
        }
    }

    /// Where the next layer may show.
    fn sight(&self) -> PixelRect {
        let Some(parent) = self.parents.last() else {
            return self.view.sight;
        };
        match &parent.node.primitive {
            Primitive::Embedded(tree) if parent.is_at_content => {
                let rect = tree.rect.translate(parent.node.scroll().to_array().into());
                clipped(parent.sight, rect.into(), &parent.space.to_view)
            }
            _ => parent.sight,
        }
    }

    fn begin_subtree(&mut self, node: Node<'a>, depth: u32, space: u32) {
        let space = self.log.spaces[space as usize];
        let mut sight = self.sight();
        // A layer's clip applies to what shows its view, and not in that.
        let fills_view = self.parents.is_empty() && self.out.view(self.view.id).layer == node.id;
        if let Some(clip) = node.clip()
            && (!fills_view || self.view.id == ViewId::OUTPUT)
        {
            sight = clipped(sight, clip.bounds(), &space.to_view);
        }
        self.parents.push(Parent {
            node,
            depth,
            space,
            sight,
            done_from: u32::MAX,
            is_at_content: false,
            is_culled: self.needless_plane.take() == Some(node.id),
        });
    }

    /// Lists the children that lie between those that are done and `places`.
    fn reach(&mut self, places: Range<u32>) {
        let Some(last) = self.parents.last_mut() else {
            return;
        };
        let parent = *last;
        last.done_from = places.start;
        if parent.is_culled {
            return;
        }
        let behind = |&place: &u32| parent.node.place_behind(place);
        let passed = std::iter::successors(behind(&parent.done_from), behind);
        let passed = passed.take_while(|&place| place >= places.end);
        for child in passed.filter_map(|place| parent.node.child(place)) {
            let part = Part::whole(child.id);
            self.list(part, child.bounds(), &parent.space, parent.sight);
        }
    }

    fn add_chunk(&mut self, parent: Node<'a>, number: u32) {
        let Some(chunk) = parent.chunk_numbered(number) else {
            return;
        };
        self.reach(chunk.places.clone());
        let Visible {
            sprite_layers,
            chunked,
            ..
        } = self.out;
        let id = ChunkId::of_children(parent.id, number);
        sprite_layers.entry(id).or_insert_with(|| {
            let mut layers = Vec::new();
            for child in chunk.places.clone().filter_map(|it| parent.child(it)) {
                chunked.push(child.id);
                list_sprite_layers(child, &mut layers);
            }
            layers
        });
    }

    fn end_subtree(&mut self) {
        self.reach(0..0);
        let Some(last) = self.parents.last_mut() else {
            return;
        };
        last.is_at_content = true;
        let parent = *last;
        let bounds = parent.node.content_bounds();
        if !bounds.is_empty() && !parent.is_culled && !parent.node.is_root() {
            let part = Part::content(parent.node.id);
            self.list(part, bounds, &parent.space, parent.sight);
        }
    }

    fn end_context(&mut self, root: Node<'a>, space: u32) {
        let (space, sight) = (self.log.spaces[space as usize], self.sight());
        for_each_plane(root, |plane| {
            let part = Part {
                layer: plane.node.id,
                content_only: plane.content_only,
            };
            self.list(part, plane.bounds(), &space, sight);
        });
    }

    /// Lists a part that the walk did not draw here.
    fn list(&mut self, part: Part, bounds: Bounds, space: &Space, sight: PixelRect) {
        if self.view.is_rim || self.settled.contains(&part) {
            return;
        }
        let pixels = space.to_view.map_bounds(bounds).round_out();
        let shown = pixels.intersection(&sight).unwrap_or_default();
        let cause = if pixels.is_empty() {
            Some(CullCause::Empty)
        } else if shown.is_empty() {
            Some(CullCause::Outside)
        } else if self.damage.intersects(&shown) {
            self.hiding(shown, space.scissor)
        } else if self.view.id == ViewId::OUTPUT {
            Some(CullCause::Undamaged)
        } else {
            Some(CullCause::Unneeded)
        };
        if let Some(cause) = cause {
            self.settled.insert(part);
            self.out.culled.push(Culled {
                layer: part.layer,
                content_only: part.content_only,
                view: self.view.id,
                pixels: shown,
                cause,
            });
        }
    }

    /// What hides the damaged pixels of `shown`. If nothing does, they are drawn in another way: by
    /// a view of an ancestor, or by another fragment of a plane.
    fn hiding(&mut self, shown: PixelRect, scissor: PixelRect) -> Option<CullCause> {
        self.rest.clear();
        self.rest.add(shown);
        let hiders = self.cover_rest();
        if self.rest.is_empty() {
            return Some(CullCause::Hidden(hiders));
        }
        self.rest.clear();
        for damaged in self.damage.within(shown.intersection(&scissor)?) {
            self.rest.add(damaged);
        }
        let hiders = self.cover_rest();
        (self.rest.is_empty() && !hiders.is_empty()).then_some(CullCause::HiddenInDamage(hiders))
    }

    /// Takes the covers out of `rest`, and gives the layers that took any of it.
    fn cover_rest(&mut self) -> Vec<LayerId> {
        let mut hiders = Vec::new();
        for &(layer, cover) in self.covers {
            // The view that stands for an ancestor closes pixels, but hides nothing in it.
            let is_ancestor = || self.parents.iter().any(|it| it.node.id == layer);
            if self.rest.intersects(&cover) && !is_ancestor() {
                self.rest.subtract(cover);
                hiders.push(layer);
                if self.rest.is_empty() {
                    break;
                }
            }
        }
        hiders.dedup();
        hiders
    }
}

fn clipped(sight: PixelRect, clip: Bounds, to_view: &Homography) -> PixelRect {
    let pixels = to_view.map_bounds(clip).round_out();
    sight.intersection(&pixels).unwrap_or_default()
}
