//! Rules for the source of the stages.
//!
//! - Files do not import each other in a circle, so a stage can be read from the bottom up.
//! - No stage reads the tree, apart from the wrappers that keep released signatures alive.

mod circles;
mod examples;
mod imports;
mod modules;
mod tree_types;

use std::fs;
use std::path::Path;

use crate::imports::ImportGraph;
use crate::modules::Crate;

/// The crates whose files must not form a circle.
const STAGES: &[&str] = &["model", "cull", "batch", "render"];

/// The one circle that is allowed: a layer has effects and children, and those are layers again.
const RECURSION_OF_THE_WALK: &[&str] = &[
    "crates/cull/src/walk/mod.rs",
    "crates/cull/src/walk/layer.rs",
    "crates/cull/src/walk/effects.rs",
    "crates/cull/src/walk/space3d.rs",
];

/// The crates that must not name the types of the tree.
const STAGES_WITHOUT_TREE: &[&str] = &["cull", "batch", "render"];

fn read_stage(name: &str) -> Crate {
    let workspace = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    Crate::parse(&format!("crates/{name}/src"), &|file| {
        fs::read_to_string(workspace.join(file)).ok()
    })
}

#[test]
fn no_files_of_a_stage_import_each_other_in_a_circle() {
    let circles: Vec<_> = STAGES
        .iter()
        .map(|stage| ImportGraph::of(&read_stage(stage)))
        .flat_map(|graph| circles::find(&graph, RECURSION_OF_THE_WALK))
        .map(|circle| circle.to_string())
        .collect();
    assert!(
        circles.is_empty(),
        "files import each other in a circle:\n\n{}",
        circles.join("\n\n")
    );
}

#[test]
fn only_released_wrappers_name_the_tree() {
    let offences: Vec<_> = STAGES_WITHOUT_TREE
        .iter()
        .flat_map(|stage| tree_types::offences(&read_stage(stage)))
        .collect();
    assert!(
        offences.is_empty(),
        "only files called from_tree.rs may name the tree:\n{}",
        offences.join("\n")
    );
}
