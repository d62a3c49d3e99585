//! Sums of what a plan shades: for each layer, and for each render pass.

use std::cmp::Reverse;

use plyfold_batch::{Plan, Shading, Surface};
use plyfold_cull::Visible;
use plyfold_tree::{Forest, LayerId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::explanation::{ExplainedPass, LayerCost};
use super::lineage::Lineage;
use super::names::name;
use super::reasons;

/// Costliest first. The pixels that were `copied` onto the caller's target count for the root.
pub(super) fn of_layers(forest: &Forest<'_>, shadings: &[Shading], copied: u64) -> Vec<LayerCost> {
    let shows_tree = |&layer: &LayerId| {
        let tree = forest.tree(layer.tree());
        tree.is_some_and(|tree| tree.shown_by(layer).is_some())
    };
    let layers = shadings.iter().map(|shading| shading.layer);
    let drawn_hosts: FxHashSet<_> = layers.filter(shows_tree).collect();
    let mut ledger = Ledger {
        forest,
        lineage: Lineage::new(forest, |host| drawn_hosts.contains(&host)),
        costs: Vec::new(),
        parents: Vec::new(),
        places: FxHashMap::default(),
        missing: Vec::new(),
    };
    ledger.cost_of(forest.host().root()).pixels += copied;
    for shading in shadings {
        let cost = ledger.cost_of(shading.layer);
        cost.pixels += shading.pixels;
        cost.items += shading.items;
        if cost.draws.last().copied() != shading.draw {
            cost.draws.extend(shading.draw);
        }
    }
    let mut costs = ledger.with_subtrees();
    costs.sort_by_cached_key(|cost| Reverse((cost.pixels, cost.subtree_pixels)));
    costs
}

struct Ledger<'a> {
    forest: &'a Forest<'a>,
    lineage: Lineage<'a>,
    /// Each after that of its parent.
    costs: Vec<LayerCost>,
    /// For each of those, the place of its parent's.
    parents: Vec<Option<usize>>,
    places: FxHashMap<LayerId, usize>,
    missing: Vec<LayerId>,
}

impl Ledger<'_> {
    /// Adds the layer and its ancestors, if they are new.
    fn cost_of(&mut self, layer: LayerId) -> &mut LayerCost {
        let mut place = None;
        for layer in self.lineage.from(layer) {
            place = self.places.get(&layer).copied();
            if place.is_some() {
                break;
            }
            self.missing.push(layer);
        }
        while let Some(id) = self.missing.pop() {
            self.parents.push(place.replace(self.costs.len()));
            self.places.insert(id, self.costs.len());
            self.costs.push(LayerCost {
                layer: name(self.forest, id),
                id,
                pixels: 0,
                items: 0,
                draws: Vec::new(),
                subtree_pixels: 0,
                subtree_items: 0,
            });
        }
        &mut self.costs[place.unwrap_or_default()]
    }

    fn with_subtrees(mut self) -> Vec<LayerCost> {
        for (place, parent) in self.parents.into_iter().enumerate().rev() {
            let (earlier, rest) = self.costs.split_at_mut(place);
            let cost = &mut rest[0];
            cost.subtree_pixels += cost.pixels;
            cost.subtree_items += cost.items;
            if let Some(parent) = parent {
                earlier[parent].subtree_pixels += cost.subtree_pixels;
                earlier[parent].subtree_items += cost.subtree_items;
            }
        }
        self.costs
    }
}

pub(super) fn of_passes(
    forest: &Forest<'_>,
    visible: &Visible,
    plan: &Plan,
    shadings: &[Shading],
) -> Vec<ExplainedPass> {
    let passes = plan.render_passes.iter().map(|pass| ExplainedPass {
        target: reasons::target(pass),
        purpose: match pass.surface {
            Surface::Output => reasons::FOR_THE_OUTPUT.to_owned(),
            Surface::Pool(_) => "empty views".to_owned(),
        },
        cleared: pass.clear.is_some(),
        draws: pass.draws.clone(),
        pixels: 0,
        largest_layer: String::new(),
    });
    let mut passes: Vec<_> = passes.collect();
    for own in shadings.chunk_by(|a, b| a.render_pass == b.render_pass) {
        let pass = &mut passes[own[0].render_pass];
        pass.pixels = own.iter().map(|shading| shading.pixels).sum();
        pass.purpose = purposes(visible, own);
        if let Some(layer) = largest_layer(own) {
            pass.largest_layer = name(forest, layer);
        }
    }
    passes
}

fn purposes(visible: &Visible, shadings: &[Shading]) -> String {
    let mut purposes = Vec::new();
    for in_view in shadings.chunk_by(|a, b| a.view == b.view) {
        let purpose = reasons::purpose(visible.views[in_view[0].view].reason);
        if !purposes.contains(&purpose) {
            purposes.push(purpose);
        }
    }
    purposes.sort_unstable();
    purposes.join(", ")
}

/// Of equals, the one that gets there first.
fn largest_layer(shadings: &[Shading]) -> Option<LayerId> {
    let mut sums = FxHashMap::<LayerId, u64>::default();
    let (mut largest, mut most) = (None, 0);
    for shading in shadings {
        let sum = sums.entry(shading.layer).or_default();
        *sum += shading.pixels;
        if *sum > most {
            (largest, most) = (Some(shading.layer), *sum);
        }
    }
    largest
}
