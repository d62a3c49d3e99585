//! Passes grids on to embedded trees, which snap as they are seen through their hosts.
//!
//! A tree has one table, however many layers show it. So each host only *offers* a grid, and the
//! tree takes the best: that of a host that snaps, and then the largest.

use plyfold_tree::TreeId;
use rustc_hash::FxHashMap;

use super::grid::Grid;
use crate::primitive::Primitive;
use crate::table::Table;
use crate::tables::Tables;
use crate::totals::Traits;

/// Gives each embedded tree its grid. Tells whether the records of any must be fitted again.
pub(crate) fn pass_grids_on(outermost: &Table, embedded: &mut Tables) -> bool {
    let mut best = FxHashMap::<TreeId, Grid>::default();
    let tables = embedded.values().map(|table| &**table).chain([outermost]);
    for (tree, offer) in tables.flat_map(offers) {
        let best = best.entry(tree).or_insert(offer);
        if rank(offer) > rank(*best) {
            *best = offer;
        }
    }

    let mut must_refit = false;
    for (id, table) in embedded {
        let grid = best.get(id).copied();
        if std::mem::replace(&mut table.grids.outside, grid) != grid {
            let root = table.get(table.root);
            must_refit |= grid.is_some_and(|grid| grid.snaps)
                || root.is_some_and(|root| root.has_inside(Traits::SNAPS));
        }
    }
    must_refit
}

fn offers(table: &Table) -> impl Iterator<Item = (TreeId, Grid)> {
    table.grids.of_hosts.iter().filter_map(|(&slot, &grid)| {
        let Primitive::Embedded(embedded) = &table.at(slot)?.primitive else {
            return None;
        };
        Some((embedded.root?.tree(), grid))
    })
}

/// No two grids have the same, so the order of the hosts does not matter.
fn rank(grid: Grid) -> impl PartialOrd {
    let (scale, fraction) = (grid.scale.to_array(), grid.fraction.to_array());
    (grid.snaps, (scale[0] * scale[1]).abs(), scale, fraction)
}
