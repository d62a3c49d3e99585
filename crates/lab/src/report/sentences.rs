//! What is said around the tables.

use plyfold_figures::{counted, number, printable};

use crate::study::{Kind, Results, SceneResults};

/// How to read the tables.
pub(super) fn method(results: &Results) -> Vec<String> {
    let adapter = &results.adapter;
    let kind = if results.is_software() {
        ", a software rasteriser"
    } else {
        ""
    };
    let peak = if results.metrics.iter().any(|it| it.kind == Kind::Level) {
        ", or for memory their peak"
    } else {
        ""
    };
    let mut sentences = vec![
        format!("Drawn by {} on {:?}{kind}.", adapter.name, adapter.backend),
        format!(
            "A total is the sum of the frames after frame 0{peak}, and × is its ratio to the first variant's."
        ),
        match results.rounds {
            1 => "One round gives no confidence intervals for times.".to_owned(),
            rounds => format!("In brackets are 95% confidence intervals, over {rounds} rounds."),
        },
    ];
    let fixed: Vec<_> = results
        .fixed_switches()
        .map(|(name, value)| format!("{name}={value}"))
        .collect();
    if !fixed.is_empty() {
        sentences.push(format!("Every row has {}.", fixed.join(" ")));
    }
    if results.was_profiled {
        sentences.push("Profiling was on, and adds to the times.".to_owned());
    }
    if cfg!(debug_assertions) {
        sentences.push("This is a debug build: for times, build with --release.".to_owned());
    }
    sentences
}

/// What was played of a scene: all that it takes to repeat it.
pub(super) fn extent(scene: &SceneResults) -> String {
    let noun = if scene.is_still {
        "full redraw"
    } else {
        "frame"
    };
    let (size, frames) = (scene.size, counted(scene.frames, noun));
    let mut extent = format!("{} × {}, {frames}", size.width, size.height);
    if let Some(origin) = scene.origin {
        let count = number(origin.count as f64);
        extent += &format!(", {count} {}, seed {}", origin.things, origin.seed);
    }
    extent
}

/// A sentence for each picture that differs, or else one that says that none does.
pub(super) fn verdict(results: &Results) -> Vec<String> {
    let (mut sentences, mut largest) = (Vec::new(), 0);
    for scene in &results.scenes {
        for (variant, run) in results.variants.iter().zip(&scene.runs) {
            let pictures = &run.pictures;
            largest = largest.max(pictures.difference());
            if let Some(difference) = pictures.largest.as_ref().filter(|_| !pictures.agrees()) {
                let (scene, name, allowed) = (&scene.name, variant.name(), pictures.tolerance);
                sentences.push(printable(&format!(
                    "{scene}: {name} differs {difference}; {allowed}/255 is allowed."
                )));
            }
        }
    }
    if results.variants.len() == 1 {
        sentences.push("There is only one variant, and so nothing to compare with.".to_owned());
    } else if sentences.is_empty() {
        sentences.push(format!(
            "The pictures agree: the largest difference is {largest}/255."
        ));
    }
    sentences
}
