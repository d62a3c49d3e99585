//! Groups for neighbours that move together.
//!
//! When a page scrolls, each of its commands goes the same way. A *carrier* is a group that the
//! stream does not have, which holds such neighbours and moves in their place. That takes one edit,
//! and lets the compositor keep their pixels. A carrier lasts for as long as it holds anything.
//!
//! ```text
//! siblings   header  row  row  row  row  row  (new)  thumb
//! travel       0     -20  -20  -20  -20  -20    ?     +3
//! carrier            └──────────── -20 ───────────┘
//! ```

use std::ops::Range;

use plyfold_geometry::Vector;

use crate::shift::{is_same_vector, is_zero};

/// Fewer neighbours than this move one by one.
const SHORTEST_RUN: usize = 8;

/// A sibling, as far as carriers are concerned.
#[derive(Clone, Copy)]
pub(crate) struct Rider {
    /// How far it went. What is new or has changed does not say.
    pub(crate) travel: Option<Vector>,
    /// Whether it has no place among its siblings yet.
    pub(crate) is_new: bool,
    /// The carrier that it is in, unless it is new.
    pub(crate) carrier: Option<usize>,
    /// Whether it shows the same inside a group.
    pub(crate) can_ride: bool,
}

pub(crate) struct Seating {
    /// The carrier of each sibling. Those of one carrier are neighbours.
    pub(crate) seats: Vec<Option<usize>>,
    /// How far each carrier goes. New ones come after those that there were.
    pub(crate) travels: Vec<Vector>,
}

/// Neighbours that went the same way, and perhaps a few among them that did not.
struct Run {
    riders: Range<usize>,
    travel: Vector,
}

pub(crate) fn seat(riders: &[Rider], carrier_count: usize) -> Seating {
    let mut seating = Seating {
        seats: riders.iter().map(|rider| rider.carrier).collect(),
        travels: vec![Vector::zero(); carrier_count],
    };
    let spans = spans(riders, carrier_count);
    let runs = long_runs(riders);
    let mut taken_until = 0;
    for (index, run) in runs.iter().enumerate() {
        if is_zero(run.travel) {
            taken_until = run.riders.end;
            continue;
        }
        let free_until = runs
            .get(index + 1)
            .map_or(riders.len(), |it| it.riders.start);
        let range = widened(riders, run.riders.clone(), taken_until..free_until);
        taken_until = range.end;
        seating.carry(riders, &spans, range, run.travel);
    }
    seating.keep_together(riders, &spans);
    seating
}

impl Seating {
    fn carry(
        &mut self,
        riders: &[Rider],
        spans: &[Range<usize>],
        run: Range<usize>,
        travel: Vector,
    ) {
        let carriers = || riders[run.clone()].iter().filter_map(|rider| rider.carrier);
        // What is behind a cut leaves its carrier, and is drawn again. That must not cost more than
        // the run does.
        let cuts_off_much =
            |span: &Range<usize>| span.start < run.start && span.end > run.end + run.len();
        if carriers().any(|carrier| cuts_off_much(&spans[carrier])) {
            return;
        }
        let is_within = |span: &Range<usize>| run.start <= span.start && span.end <= run.end;
        let own = carriers().filter(|&carrier| is_within(&spans[carrier]));
        let carrier = own.max_by_key(|&carrier| spans[carrier].len());
        let carrier = carrier.unwrap_or_else(|| {
            self.travels.push(Vector::zero());
            self.travels.len() - 1
        });
        self.travels[carrier] = travel;
        self.seats[run].fill(Some(carrier));
    }

    /// Seats what is new in the middle of a carrier, and ends a carrier at the first gap in it.
    fn keep_together(&mut self, riders: &[Rider], spans: &[Range<usize>]) {
        let mut has_ended = vec![false; self.travels.len()];
        let mut current: Option<usize> = None;
        for (index, (seat, rider)) in self.seats.iter_mut().zip(riders).enumerate() {
            if seat.is_none() && rider.is_new {
                *seat =
                    current.filter(|&it| spans.get(it).is_some_and(|span| span.contains(&index)));
            }
            *seat = seat.filter(|&carrier| rider.can_ride && !has_ended[carrier]);
            if let Some(left) = current.filter(|_| current != *seat) {
                has_ended[left] = true;
            }
            current = *seat;
        }
    }
}

/// From the first rider of each carrier to its last.
fn spans(riders: &[Rider], carrier_count: usize) -> Vec<Range<usize>> {
    let mut spans = vec![Range::default(); carrier_count];
    for (index, rider) in riders.iter().enumerate() {
        if let Some(span) = rider.carrier.map(|carrier| &mut spans[carrier]) {
            *span = if span.end == 0 { index } else { span.start }..index + 1;
        }
    }
    spans
}

fn long_runs(riders: &[Rider]) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    let mut start = 0;
    for stretch in riders.split(|rider| !rider.can_ride) {
        let travels: Vec<(usize, Vector)> = (start..)
            .zip(stretch)
            .filter_map(|(index, rider)| Some((index, rider.travel?)))
            .collect();
        let alike = travels.chunk_by(|(_, a), (_, b)| is_same_vector(*a, *b));
        for run in alike.filter(|run| run.len() >= SHORTEST_RUN) {
            let ((first, travel), (last, _)) = (run[0], run[run.len() - 1]);
            match runs.last_mut() {
                Some(before)
                    if before.riders.start >= start && is_same_vector(before.travel, travel) =>
                {
                    before.riders.end = last + 1;
                }
                _ => runs.push(Run {
                    riders: first..last + 1,
                    travel,
                }),
            }
        }
        start += stretch.len() + 1;
    }
    runs
}

/// A run takes along what has just come into sight beside it, and the rest of its carrier.
fn widened(riders: &[Rider], run: Range<usize>, free: Range<usize>) -> Range<usize> {
    let joins = |edge: usize| {
        let carrier = riders[edge].carrier;
        move |rider: &&Rider| {
            rider.can_ride && (rider.is_new || (carrier.is_some() && rider.carrier == carrier))
        }
    };
    let before = riders[free.start..run.start].iter().rev();
    let after = riders[run.end..free.end].iter();
    let start = run.start - before.take_while(joins(run.start)).count();
    start..run.end + after.take_while(joins(run.end - 1)).count()
}
