//! `explain --layer`: what a frame did with the layers of one name.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::fmt;

use anyhow::{Result, bail};
use plyfold::{ExplainedDraw, Explanation, Forest, LayerCost, Tree, layer_name, layers_named};

/// A name that is less like the one asked for is not suggested.
const LEAST_SIMILARITY: f64 = 0.8;

#[derive(serde::Serialize)]
pub(super) struct LayerReport<'a> {
    layer: String,
    /// None if neither it nor a layer inside it shades a pixel.
    cost: Option<&'a LayerCost>,
    about: Vec<String>,
    #[serde(skip)]
    explanation: &'a Explanation,
}

/// The `most` costliest layers that go by `name`, and how many others do.
pub(super) struct Found<'a> {
    pub(super) layers: Vec<LayerReport<'a>>,
    pub(super) left_out: usize,
}

pub(super) fn find<'a>(
    explanation: &'a Explanation,
    tree: &Tree,
    name: &str,
    most: usize,
) -> Result<Found<'a>> {
    let mut layers = layers_named(tree, name);
    if layers.is_empty() {
        bail!("no layer is called {name:?}; {}", hint(tree, name));
    }
    let costs: HashMap<_, _> = explanation.costs.iter().map(|it| (it.id, it)).collect();
    layers.sort_by_key(|layer| Reverse(costs.get(layer).map(|it| it.subtree_pixels)));
    let reports = layers.iter().take(most).map(|&layer| LayerReport {
        layer: layer_name(tree, layer),
        cost: costs.get(&layer).copied(),
        about: explanation.about(tree, layer),
        explanation,
    });
    Ok(Found {
        layers: reports.collect(),
        left_out: layers.len().saturating_sub(most),
    })
}

/// What to try in place of `name`.
fn hint(tree: &Tree, name: &str) -> String {
    let forest = Forest::new(tree);
    let mut starts = name.rmatch_indices('/').map(|(end, _)| &name[..end]);
    let known = starts.find_map(|start| Some((start, *layers_named(tree, start).first()?)));
    if let Some((start, layer)) = known {
        let tree = forest.tree(layer.tree());
        return match tree.map_or(0, |tree| tree.child_count(layer)) {
            0 => format!("{start:?} has no children"),
            count => format!("the children of {start:?} are 0 to {}", count - 1),
        };
    }
    let wanted = name.to_lowercase();
    let similarity = |known: &str| strsim::jaro_winkler(&wanted, &known.to_lowercase());
    let rated = forest
        .trees()
        .flat_map(names)
        .map(|it| (similarity(it), it));
    let similar = rated.filter(|&(similarity, _)| similarity >= LEAST_SIMILARITY);
    match similar.max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((_, closest)) => format!("did you mean {closest:?}?"),
        None => "give a name, or a place such as root/0, as --all lists them".to_owned(),
    }
}

fn names(tree: &Tree) -> impl Iterator<Item = &str> {
    let mut pending = vec![tree.root()];
    let layers = std::iter::from_fn(move || {
        let layer = pending.pop()?;
        pending.extend(tree.children(layer));
        Some(layer)
    });
    layers.filter_map(|layer| tree.name(layer))
}

impl fmt::Display for LayerReport<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{:?}", self.layer)?;
        for sentence in &self.about {
            writeln!(f, "  {sentence}")?;
        }
        let Some(cost) = self.cost else {
            return writeln!(f, "  It shades no pixel.");
        };
        for (whose, pixels, items) in [
            ("Its own", cost.pixels, cost.items),
            ("With its children", cost.subtree_pixels, cost.subtree_items),
        ] {
            let share = 100.0 * pixels as f64 / self.explanation.report.pixels_shaded as f64;
            writeln!(
                f,
                "  {whose}: {pixels} pixels, {share:.1}% of the frame's; items: {items}"
            )?;
        }
        for &number in &cost.draws {
            let ExplainedDraw { target, blend, .. } = &self.explanation.draws[number];
            writeln!(
                f,
                "  In draw call {}, into {target}; blend: {blend}",
                number + 1
            )?;
        }
        Ok(())
    }
}
