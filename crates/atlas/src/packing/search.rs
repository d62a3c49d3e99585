//! Choosing the pages: branch and bound over their sizes, from the largest page to the smallest.
//!
//! Each step fills one page of a candidate size and hands the rest on. A branch ends when even a
//! perfect fit of the rest could not beat the best found. Small sets are searched through; on large
//! ones, a count of work ends it.

use std::cmp::Reverse;

use super::{
    PackError, PackOptions,
    fill::{FilledPage, Problem, Unit},
};
use crate::{Size, area};

/// Past this much work, only the squarest shape of each area is tried.
const THOROUGH_WORK: u64 = 20_000_000;
/// After that, the search ends when it has done the work of this many plain packings.
const PLAIN_PACKINGS: u64 = 8;

type SortKey = fn(&Unit) -> (u64, u64);

/// The orders in which units are placed, greatest first. The first is the better one on most sets.
const ORDERS: [SortKey; 2] = [
    |unit| (unit.extent.height.into(), unit.extent.width.into()),
    |unit| {
        (
            unit.extent.width.max(unit.extent.height).into(),
            unit.texels,
        )
    },
];

struct Search<'a> {
    problem: &'a Problem,
    page_side: u32,
    max_pages: usize,
    work: u64,
    max_work: u64,
    chosen: Vec<FilledPage>,
    best: Vec<FilledPage>,
}

pub(super) fn best_pages(
    problem: &Problem,
    options: &PackOptions,
) -> Result<Vec<FilledPage>, PackError> {
    let orders = ORDERS.map(|key| {
        let mut order: Vec<_> = (0..problem.units.len()).collect();
        // Groups are the hardest to fit, so they go first.
        order.sort_by_key(|&index| {
            let unit = &problem.units[index];
            Reverse((
                if unit.images.len() > 1 {
                    unit.texels + 1
                } else {
                    0
                },
                key(unit),
            ))
        });
        order
    });
    let side = options.page_side();
    let mut work = 0;
    let mut best = on_largest_pages(problem, side, &orders[0], &mut work);
    let max_work = THOROUGH_WORK + PLAIN_PACKINGS * work;
    if best.len() > 1 {
        best = std::cmp::min_by_key(
            best,
            on_largest_pages(problem, side, &orders[1], &mut work),
            Vec::len,
        );
    }
    let max_pages = options.max_pages.unwrap_or(best.len() as u32 + 1);
    if best.len() > max_pages as usize {
        return Err(PackError::TooManyPages {
            images: problem.images.len(),
            needed: best.len(),
            max_pages,
            side,
        });
    }

    let max_pages = max_pages as usize;
    let mut search = Search {
        problem,
        page_side: side,
        max_pages,
        work,
        max_work,
        chosen: Vec::new(),
        best,
    };
    for order in &orders {
        search.extend(order, area(Size::splat(side)));
    }
    Ok(search.best)
}

/// The plain packing, which is the first bound. It ends because every unit fits an empty page.
fn on_largest_pages(
    problem: &Problem,
    side: u32,
    order: &[usize],
    work: &mut u64,
) -> Vec<FilledPage> {
    let (mut pages, mut units) = (Vec::new(), order.to_vec());
    while !units.is_empty() {
        let (page, rest) = problem.fill(Size::splat(side), &units, false, work);
        pages.push(page);
        units = rest;
    }
    pages
}

impl Search<'_> {
    /// Tries the ways to put `units` on further pages of at most `max_area` each.
    fn extend(&mut self, units: &[usize], max_area: u64) {
        if units.is_empty() {
            if cost(&self.chosen) < cost(&self.best) {
                self.best.clone_from(&self.chosen);
            }
            return;
        }
        let pages_left = (self.max_pages - self.chosen.len()) as u64;
        let is_last = pages_left == 1;
        let texels: u64 = units
            .iter()
            .map(|&unit| self.problem.units[unit].texels)
            .sum();
        let extent = units.iter().fold(Size::zero(), |extent, &unit| {
            extent.max(self.problem.units[unit].extent)
        });
        // The pages after this one are no larger, so it must be as large as the one that any single
        // unit needs.
        let needed_area = |&unit: &usize| {
            let Size { width, height, .. } = self.problem.units[unit].extent;
            area(Size::new(
                width.next_power_of_two(),
                height.next_power_of_two(),
            ))
        };
        let min_area = units
            .iter()
            .map(needed_area)
            .fold(texels.div_ceil(pages_left), u64::max);

        for page_area in candidate_areas(texels, min_area, max_area) {
            let least_rest = least_area(texels.saturating_sub(page_area), pages_left - 1);
            let (area_so_far, pages_so_far) = cost(&self.chosen);
            let bound = (
                area_so_far + page_area + least_rest,
                pages_so_far + 1 + usize::from(least_rest > 0),
            );
            for size in shapes(page_area, self.page_side)
                .filter(|&size| !is_last || self.problem.may_fit(extent, size))
            {
                if bound >= cost(&self.best) || self.work > self.max_work {
                    break;
                }
                let (page, rest) = self.problem.fill(size, units, is_last, &mut self.work);
                if page.units.is_empty() {
                    continue;
                }
                if rest.is_empty() || !is_last {
                    self.chosen.push(page);
                    self.extend(&rest, page_area);
                    self.chosen.pop();
                }
                if self.work > THOROUGH_WORK {
                    break;
                }
            }
        }
    }
}

/// Less area is better, and then fewer pages.
fn cost(pages: &[FilledPage]) -> (u64, usize) {
    (pages.iter().map(|page| area(page.size)).sum(), pages.len())
}

/// Powers of two, the likeliest first: the largest that `texels` could fill, then larger ones, then
/// smaller ones.
fn candidate_areas(texels: u64, min_area: u64, max_area: u64) -> impl Iterator<Item = u64> {
    let likeliest = texels.clamp(1, max_area).ilog2();
    let exponents = (likeliest..=max_area.ilog2()).chain((0..likeliest).rev());
    exponents
        .map(|exponent| 1 << exponent)
        .filter(move |&page_area| page_area >= min_area)
}

/// The power-of-two sizes of an area, squarest first and wide before tall.
fn shapes(page_area: u64, max_side: u32) -> impl Iterator<Item = Size> {
    let exponent = page_area.ilog2();
    (exponent.div_ceil(2)..=exponent.min(max_side.ilog2())).flat_map(move |long| {
        let wide = Size::new(1 << long, 1 << (exponent - long));
        std::iter::once(wide)
            .chain((wide.width != wide.height).then_some(Size::new(wide.height, wide.width)))
    })
}

/// The least sum of at most `pages` powers of two that reaches `texels`.
fn least_area(texels: u64, pages: u64) -> u64 {
    let mut sum = texels;
    while u64::from(sum.count_ones()) > pages.max(1) {
        sum += 1 << sum.trailing_zeros();
    }
    sum
}
