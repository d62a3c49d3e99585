//! Edits that replace all the children of a layer.

use fastrand::Rng;
use plyfold_scene::Scene;

use crate::pictures;

fn scene(layers: &str, frames: &[String]) -> Scene {
    let frames = frames.join(",");
    let text = format!(
        r#"{{"version": 1, "size": [24, 24], "layers": [{{"name": "page", "layers": [{layers}]}}], "frames": [{frames}]}}"#
    );
    Scene::parse(text.as_bytes(), "page.json").unwrap()
}

fn replace(layers: &str) -> String {
    format!(r#"{{"layer": "page", "set": {{"layers": [{layers}]}}}}"#)
}

/// Twelve named bars, of which the last holds another.
fn bars(top: f64) -> String {
    let bar = |index: u32| {
        let (x, y) = (index * 2, top + f64::from(index));
        let inner = format!(
            r#", "layers": [{{"name": "inner", "color": "red", "rect": [0, {y}, 5, 1.3]}}]"#
        );
        let inner = if index == 11 { &inner } else { "" };
        format!(
            r##"{{"name": "bar {index}", "color": "#{index:x}8c", "rect": [{x}, {y}, 3, 6]{inner}}}"##
        )
    };
    (0..12).map(bar).collect::<Vec<_>>().join(",")
}

fn changes_of_frame(scene: &mut Scene, frame: usize) -> usize {
    scene.seek(frame - 1).unwrap();
    let before = scene.tree().revision();
    scene.advance().unwrap();
    scene.tree().changes_since(before).unwrap().len()
}

#[test]
fn equal_children_change_nothing_and_moved_ones_little() {
    let frames = [0.0, 1.0, 2.0].map(|top| format!("[{}]", replace(&bars(top))));
    let mut scene = scene(&bars(0.0), &frames);
    assert_eq!(
        [1, 3].map(|frame| changes_of_frame(&mut scene, frame)),
        [0, 1]
    );
    // Borrowed to edit, the layers are those of the file.
    assert_eq!(scene.tree_mut().layer_count(), 14);
}

#[test]
fn another_edit_after_a_move_changes_only_its_layer() {
    let fade = r#"[{"layer": "bar 3", "set": {"opacity": 0.5}}]"#.to_owned();
    let mut scene = scene(&bars(0.0), &[format!("[{}]", replace(&bars(1.0))), fade]);
    assert_eq!(changes_of_frame(&mut scene, 2), 1);
}

#[test]
fn a_new_layer_inherits_no_animation() {
    let square = r#""color": "black", "rect": [0, 0, 24, 24]"#;
    let fading = format!(
        r#"{{{square}, "animations": [{{"property": "opacity", "keyframes": [[0, 0], [1, 0]], "duration": 9}}]}}"#
    );
    let pictures = pictures(&mut scene(
        &fading,
        &[format!("[{}]", replace(&format!("{{{square}}}")))],
    ));
    assert_eq!([pictures[0][0], pictures[1][0]], [255, 0]);
}

/// Removing the children by name and inserting others takes no painter.
#[test]
fn other_edits_among_replacements_mean_what_they_always_did() {
    let others = [
        r#"{"layer": "bar 3", "set": {"transform": "scale(1.5)"}}"#,
        r#"{"layer": "inner", "set": {"rect": [3, 3, 9, 9]}}"#,
        r#"{"layer": "bar 11", "set": {"layers": [{"name": "inner", "color": "red", "rect": [0, 7, 5, 1.3]}]}}"#,
        r#"{"layer": "bar 9", "move_to": "page", "at": 2}"#,
        r#"{"layer": "bar 11", "insert": {"color": "lime", "rect": [0, 0, 9, 9]}, "at": 0}"#,
        r#"{"layer": "bar 5", "set": {"animations": [{"property": "transform", "keyframes": [[0, "scale(2)"], [1, "none"]], "duration": 1}]}}"#,
        r#"{"set": {"snap": true}}"#,
        r#"{"set": {"snap": false}}"#,
    ];
    for seed in 0..20 {
        let mut random = Rng::with_seed(seed);
        let (mut painted, mut by_hand) = (Vec::new(), Vec::new());
        // Each kind comes alone too, as one that is noticed would hide one that is not.
        let others = others.get(seed as usize..=seed as usize).unwrap_or(&others);
        for _ in 0..16 {
            if random.bool() {
                let other = format!("[{}]", others[random.usize(..others.len())]);
                painted.push(other.clone());
                by_hand.push(other);
                continue;
            }
            let layers = bars(f64::from(random.u8(..20)) * 0.3);
            painted.push(format!("[{}]", replace(&layers)));
            let removal = r#"{"layer": "page", "remove": true}"#;
            by_hand.push(format!(
                r#"[{removal}, {{"insert": {{"name": "page", "layers": [{layers}]}}}}]"#
            ));
        }
        let [painted, by_hand] =
            [painted, by_hand].map(|frames| pictures(&mut scene(&bars(0.0), &frames)));
        for (frame, (a, b)) in painted.iter().zip(&by_hand).enumerate() {
            assert!(
                a.iter().zip(b).all(|(a, b)| a.abs_diff(*b) <= 1),
                "seed {seed}, frame {frame}"
            );
        }
    }
}
