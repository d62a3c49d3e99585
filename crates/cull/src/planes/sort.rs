//! Orders planes by depth, and cuts those that no order can draw.
//!
//! Planes are sorted into strata by height. Within a stratum, those that overlap on the screen give
//! a graph of what is behind what. Where it has no cycle, it is the order. Only within a cycle (two
//! planes that cross are one) does a plane, the *pivot*, split the others, as a node of a BSP tree
//! does. Each side is then ordered in the same way.
//!
//! A pixel must depend only on the planes that reach it. Else planes could not be culled before they
//! are sorted, and a change of one would show far from it. Depth alone would see to that, but an
//! anti-aliased crossing is a mix of two orders, which a third plane's cut through it disturbs. So
//! the pivot is chosen by a fixed rank, and it splits only the pixels that it reaches. What lies
//! beyond its sides is first cut off, with hard cuts that change no pixel, and ordered without it.

use std::ops::Range;

use plyfold_geometry::{Bounds, HalfPlane, Homography, Polygon};
use plyfold_model::{Plane, with_stack};
use smallvec::SmallVec;

use super::fragment::{Cut, Fragment, Verdict};
use super::graph::Graph;
use super::sheet::{Sheet, Side, THICKNESS, intersection, sides_of};
use super::strata::{Ground, Strata};
use crate::Banks;

/// Planes that all cross make fragments by the cube of their number. Past this many new ones, or
/// this many members of cycles in all, the rest is drawn uncut.
const MOST_FRAGMENTS: usize = 1 << 18;
const MOST_IN_CYCLES: usize = 1 << 22;
/// Keeping pivots to their own pixels takes up to ten times the fragments. Past this many new ones,
/// and this many for each plane, a pivot splits all of its cycle.
const MOST_WITH_ZONES: usize = 1 << 13;
const MOST_WITH_ZONES_EACH: usize = 2;
/// A stratum of fewer fragments is not measured again, and none more often than this.
const FEWEST_TO_MEASURE: usize = 8;
const MOST_GROUNDS: u32 = 3;

#[derive(Default)]
pub(crate) struct PlaneSorter {
    /// In the order of the tree.
    sheets: Vec<Sheet>,
    fragments: Vec<Fragment>,
    cuts: Vec<Cut>,
    /// A stack of lists of fragments.
    lists: Vec<u32>,
    /// A stack of the sizes of the strata and cycles in those lists.
    sizes: Vec<u32>,
    strata: Strata,
    graph: Graph,
    /// How many fragments were in the cycles that were split so far.
    in_cycles: usize,
    order: Vec<u32>,
}

/// A fragment to draw.
pub(crate) struct Sorted<'a> {
    /// The number that its plane was added with.
    pub(crate) plane: u32,
    /// It holds the centres of its pixels.
    pub(crate) bounds: Bounds,
    cuts: &'a [u32],
    all_cuts: &'a [Cut],
}

impl Sorted<'_> {
    /// The earliest first.
    pub(crate) fn cuts(&self) -> impl DoubleEndedIterator<Item = &Cut> {
        self.cuts.iter().map(|&it| &self.all_cuts[it as usize])
    }
}

/// A part of [`PlaneSorter::lists`].
type List = Range<usize>;

/// What splits a cycle.
struct Pivot {
    sheet: usize,
    fragment: Fragment,
    /// A coplanar sheet over it, if it was chosen for that.
    cover: Option<usize>,
    /// The pixels in which it splits.
    zone: Polygon,
}

impl PlaneSorter {
    pub(crate) fn clear(&mut self) {
        self.sheets.clear();
        self.fragments.clear();
        self.cuts.clear();
        self.in_cycles = 0;
    }

    /// Adds a plane, whose parent `to_view` maps into the view. Numbers must rise, and coplanar
    /// planes are drawn in that order.
    pub(crate) fn add(&mut self, number: u32, plane: &Plane<'_>, to_view: &Homography) {
        if let Some(sheet) = Sheet::new(number, plane, to_view) {
            let (index, reach) = (self.sheets.len() as u32, sheet.reach.clone());
            self.fragments
                .push(Fragment::new(index, reach, SmallVec::new()));
            self.sheets.push(sheet);
        }
    }

    /// The fragments, back to front.
    pub(crate) fn sort(&mut self) -> impl Iterator<Item = Sorted<'_>> {
        puffin::profile_scope!("sort planes");
        self.order.clear();
        self.lists.extend(0..self.fragments.len() as u32);
        self.order_from(0);
        self.order.iter().map(|&index| Sorted {
            plane: self.sheet_of(index).number,
            bounds: self.fragment(index).bounds,
            cuts: &self.fragment(index).cuts,
            all_cuts: &self.cuts,
        })
    }

    fn fragment(&self, index: u32) -> &Fragment {
        &self.fragments[index as usize]
    }

    fn sheet_of(&self, fragment: u32) -> &Sheet {
        self.fragment(fragment).sheet_in(&self.sheets)
    }
}

/// Ordering.
impl PlaneSorter {
    /// Orders the list on top of the stack, and takes it off.
    fn order_from(&mut self, start: usize) {
        if start < self.lists.len() {
            self.order_by_height(start..self.lists.len(), Ground::SCREEN, MOST_GROUNDS);
        }
        self.lists.truncate(start);
    }

    fn order_by_height(&mut self, list: List, ground: Ground, grounds_left: u32) {
        let (first_size, members) = (self.sizes.len(), &mut self.lists[list.clone()]);
        self.strata.sort(
            &self.sheets,
            &self.fragments,
            ground,
            members,
            &mut self.sizes,
        );
        self.for_each_part(list.start, first_size, |sorter, stratum| {
            // A member's plane that told none apart would be chosen again.
            let was_in_vain = grounds_left < MOST_GROUNDS && stratum == list;
            sorter.order_stratum(stratum, if was_in_vain { 0 } else { grounds_left });
        });
    }

    fn order_stratum(&mut self, list: List, grounds_left: u32) {
        // If most of them lie in one plane, the one in the middle does.
        let members = &self.lists[list.clone()];
        let middle = self.fragment(members[members.len() / 2]).sheet as usize;
        let level = &self.sheets[middle];
        if members.iter().all(|&it| self.sheet_of(it).lies_in(level)) {
            return self.draw_in_tree_order(list);
        }
        if grounds_left > 0 && members.len() >= FEWEST_TO_MEASURE {
            let boxes = members.iter().map(|&it| self.sheet_of(it).reach.bounds());
            let ground = Ground::of(level, boxes.fold(Bounds::EMPTY, Bounds::union));
            return self.order_by_height(list, ground, grounds_left - 1);
        }

        let (first_size, members) = (self.sizes.len(), &mut self.lists[list.clone()]);
        let (fragments, sizes) = (&mut self.fragments, &mut self.sizes);
        if self
            .graph
            .sort(&self.sheets, fragments, level, members, sizes)
        {
            self.for_each_part(list.start, first_size, |sorter, cycle| {
                with_stack(|| sorter.split(cycle));
            });
        } else {
            self.draw_uncut(list);
        }
    }

    /// Takes the sizes from `first_size` on off their stack. They are those of the parts of the list
    /// at `start`. A lone fragment is drawn, and a larger part is passed to `order`.
    fn for_each_part(
        &mut self,
        mut start: usize,
        first_size: usize,
        order: impl Fn(&mut Self, List),
    ) {
        for part in first_size..self.sizes.len() {
            let end = start + self.sizes[part] as usize;
            match end - start {
                1 => self.order.push(self.lists[start]),
                _ => order(self, start..end),
            }
            start = end;
        }
        self.sizes.truncate(first_size);
    }

    fn draw_in_tree_order(&mut self, list: List) {
        let members = &mut self.lists[list];
        members.sort_unstable_by_key(|&it| self.fragments[it as usize].sheet);
        self.order.extend(&*members);
    }

    /// Orders fragments by the depth of their planes in the middle of all, which is right at least
    /// for those that are parallel.
    fn draw_uncut(&mut self, list: List) {
        let members = &mut self.lists[list];
        let fragment = |index: u32| &self.fragments[index as usize];
        let boxes = members.iter().map(|&it| fragment(it).bounds);
        let middle = boxes.fold(Bounds::EMPTY, Bounds::union).center();
        members.sort_unstable_by_key(|&index| {
            let sheet = fragment(index).sheet_in(&self.sheets);
            let depth = sheet.depth.dot(middle.extend(1.0));
            ((depth / THICKNESS).round() as i64, sheet.number)
        });
        self.order.extend(&*members);
    }
}

/// Cutting.
impl PlaneSorter {
    fn split(&mut self, cycle: List) {
        self.in_cycles += cycle.len();
        let new_fragments = self.fragments.len() - self.sheets.len();
        if new_fragments > MOST_FRAGMENTS || self.in_cycles > MOST_IN_CYCLES {
            return self.draw_uncut(cycle);
        }
        let members = &mut self.lists[cycle.clone()];
        members.sort_unstable_by_key(|&it| self.fragments[it as usize].sheet);
        let pivot = self.pivot_of(&self.lists[cycle.clone()]);

        let level = pivot.sheet;
        let lies_in_level =
            |sheets: &[Sheet], it: &Fragment| it.sheet_in(sheets).lies_in(&sheets[level]);
        if let Some(banks) = self.lone_crossing(&self.lists[cycle.clone()], &pivot) {
            self.split_at(cycle, lies_in_level, |sheets, it| {
                it.cross(sheets, level, Some(banks))
            });
        } else if new_fragments > MOST_WITH_ZONES + MOST_WITH_ZONES_EACH * self.sheets.len() {
            self.split_at(cycle, lies_in_level, |sheets, it| {
                let own = it.sheet_in(sheets);
                match it.side_of_core(own, &sheets[level]) {
                    Some(Side::InFront) => Verdict::Inside,
                    Some(_) => Verdict::Outside,
                    None => it.cross(sheets, level, own.banks_with(&sheets[level])),
                }
            });
        } else {
            self.split_within_zone(cycle, &pivot);
        }
    }

    fn split_within_zone(&mut self, mut within: List, pivot: &Pivot) {
        for side in sides_of(&pivot.zone).map(HalfPlane::normalized) {
            let aside = self.lists.len();
            within = self.set_aside(within, |_, fragment| fragment.divide(side));
            self.order_from(aside);
        }
        let is_pivot = |_: &[Sheet], it: &Fragment| it.sheet as usize == pivot.sheet;
        self.split_at(within, is_pivot, |sheets, it| pivot.cut(sheets, it));
    }

    /// The banks of the cycle's only crossing, if it is the same all along: one sheet passes through
    /// the plane of all others. One cut then does, as there is no other crossing to disturb.
    fn lone_crossing(&self, members: &[u32], pivot: &Pivot) -> Option<Banks> {
        let level = &self.sheets[pivot.sheet];
        let sheets = || members.iter().map(|&it| self.sheet_of(it));
        let mut off_level = sheets().filter(|it| !it.lies_in(level));
        let (Some(lone), None) = (off_level.next(), off_level.next()) else {
            return None;
        };
        if members.len() == 2 {
            return lone.banks_with(level);
        }
        let is_plain = |other: &Sheet| {
            let banks = lone.banks_with(other);
            banks.is_none_or(|it| it == Banks::NONE && lone.side_from(other) == Side::Both)
        };
        let mut others = sheets().filter(|it| it.number != lone.number);
        others.all(is_plain).then_some(Banks::NONE)
    }

    /// Of fragments in the order of the tree, the first that cannot fade. Else the first that shares
    /// pixels with a coplanar one, as it would show through that if both faded. Else the first.
    fn pivot_of(&self, members: &[u32]) -> Pivot {
        let whole = |&index: &u32| Pivot {
            sheet: self.fragment(index).sheet as usize,
            fragment: self.fragment(index).clone(),
            cover: None,
            zone: self.fragment(index).reach.clone(),
        };
        let with_cover = |(place, &index): (usize, &u32)| {
            let own = Some(self.fragment(index)).filter(|it| it.is_stacked)?;
            let later = members[place + 1..].iter().map(|&it| self.fragment(it));
            let cover = later.filter(|it| it.is_stacked).find(|other| {
                other.bounds.touches(own.bounds)
                    && other.sheet_in(&self.sheets).lies_in(self.sheet_of(index))
                    && other.reach.overlaps(&own.reach)
            })?;
            Some(Pivot {
                sheet: own.sheet as usize,
                fragment: own.clone(),
                cover: Some(cover.sheet as usize),
                zone: intersection(&own.reach, &cover.reach),
            })
        };
        let rigid = members.iter().find(|&&it| !self.sheet_of(it).can_fade);
        rigid
            .map(whole)
            .or_else(|| members.iter().enumerate().find_map(with_cover))
            .unwrap_or_else(|| whole(&members[0]))
    }

    /// Draws the fragments for which `is_level` holds, between the parts that `cut` makes of the
    /// others. The inner parts are in front.
    fn split_at(
        &mut self,
        list: List,
        is_level: impl Fn(&[Sheet], &Fragment) -> bool,
        cut: impl Fn(&[Sheet], &Fragment) -> Verdict,
    ) {
        let level_start = self.lists.len();
        let others = self.set_aside(list, |sheets, fragment| {
            if is_level(sheets, fragment) {
                Verdict::Outside
            } else {
                Verdict::Inside
            }
        });
        let level = level_start..self.lists.len();
        let in_front = self.set_aside(others, cut);
        self.order_from(level.end);
        self.draw_in_tree_order(level);
        self.lists.truncate(level_start);
        self.lists.extend_from_within(in_front);
        self.order_from(level_start);
    }

    /// Cuts each fragment of a list. The outer parts go to a new list on top of the stack. The inner
    /// parts stay, and it tells where.
    fn set_aside(&mut self, list: List, cut: impl Fn(&[Sheet], &Fragment) -> Verdict) -> List {
        let mut end = list.start;
        for place in list.clone() {
            let index = self.lists[place];
            match cut(&self.sheets, self.fragment(index)) {
                Verdict::Inside => {}
                Verdict::Outside => {
                    self.lists.push(index);
                    continue;
                }
                Verdict::Cut(cuts) => {
                    let whole = &self.fragments[index as usize];
                    let sheet = whole.sheet_in(&self.sheets);
                    let [inside, outside] = cuts.map(|cut| whole.part(sheet, cut, &mut self.cuts));
                    self.fragments[index as usize] = inside;
                    self.lists.push(self.fragments.len() as u32);
                    self.fragments.push(outside);
                }
            }
            self.lists[end] = index;
            end += 1;
        }
        list.start..end
    }
}

impl Pivot {
    /// Cuts a fragment within its zone. The part in front is the inside.
    fn cut(&self, sheets: &[Sheet], fragment: &Fragment) -> Verdict {
        let (own, pivot) = (fragment.sheet_in(sheets), &sheets[self.sheet]);
        let crosses = |cover: usize| own.side_from(&sheets[cover]) == Side::Both;
        match fragment.side_from(&self.fragment, sheets) {
            // Where one of two coplanar sheets ends, the other may go on.
            Side::Both if self.cover.is_some_and(crosses) => {
                fragment.cross(sheets, self.sheet, Some(Banks::NONE))
            }
            Side::Both => fragment.cross(sheets, self.sheet, own.banks_with(pivot)),
            Side::InFront => Verdict::Inside,
            Side::Coplanar if own.number > pivot.number => Verdict::Inside,
            Side::Coplanar | Side::Behind => Verdict::Outside,
        }
    }
}
