//! Finds the circles in a graph of imports.
//!
//! A tangle of files holds more circles than anyone would read. So each file gives only the
//! shortest one through it, which a breadth-first search finds.

use std::collections::{BTreeSet, VecDeque};
use std::fmt;

use crate::imports::ImportGraph;

/// Each step leads to the file of the next, and the last to that of the first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Circle(Vec<Step>);

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Step {
    file: String,
    /// What it takes from the next file.
    item: String,
}

/// The `allowed` files may form circles among themselves, but none with any other file.
pub(crate) fn find(graph: &ImportGraph, allowed: &[&str]) -> BTreeSet<Circle> {
    graph
        .edges
        .keys()
        .filter(|file| !allowed.contains(&file.as_str()))
        .filter_map(|file| shortest_through(graph, file))
        .collect()
}

fn shortest_through(graph: &ImportGraph, start: &str) -> Option<Circle> {
    let mut seen = BTreeSet::new();
    let mut queue = VecDeque::from([(start, Vec::new())]);
    while let Some((file, steps_to_file)) = queue.pop_front() {
        for (next, item) in graph.edges.get(file).into_iter().flatten() {
            let mut steps = steps_to_file.clone();
            steps.push(Step {
                file: file.to_owned(),
                item: item.clone(),
            });
            if next == start {
                return Some(Circle::new(steps));
            }
            if seen.insert(next) {
                queue.push_back((next, steps));
            }
        }
    }
    None
}

impl Circle {
    /// Starts at the first file by name, so that a circle is the same wherever it was entered.
    fn new(mut steps: Vec<Step>) -> Self {
        let first = (0..steps.len()).min_by_key(|&index| &steps[index].file);
        steps.rotate_left(first.unwrap_or(0));
        Self(steps)
    }
}

impl fmt::Display for Circle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for step in &self.0 {
            writeln!(f, "{} takes `{}` from", step.file, step.item)?;
        }
        write!(f, "{}", self.0[0].file)
    }
}
