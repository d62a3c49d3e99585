//! Inspections of random trees hold what the GPU holds, and change no frame.

use plyfold::inspection::Inspection;
use plyfold::{Compositor, Report, Tree};

use super::world::{OUTPUT, World};
use super::{FRAMES, notes};
use crate::picture::ROUNDING;
use crate::screen::screens;
use crate::seeds::seeds;

/// Views are kept by then, and must be copied.
const FIRST_INSPECTED: usize = 3;
const SETTINGS: [&[(&str, &str)]; 3] = [&[], &[("occlusion", "depth")], &[("buffers", "per-draw")]];

fn counts(report: &Report) -> ([u64; 8], u64, u64) {
    let of_plan = notes::counts(report);
    (of_plan, report.gpu_bytes, report.textures_created)
}

/// One whose pages are all read whole, from the compositor's own textures.
fn read_afresh(compositor: &mut Compositor, tree: &Tree) -> Inspection {
    compositor.set_inspecting(false);
    compositor.set_inspecting(true);
    assert_eq!(compositor.render(tree, OUTPUT).unwrap().draw_calls, 0);
    compositor.take_inspection().unwrap()
}

fn pages_at_end(inspection: &Inspection) -> Vec<(&str, Vec<u8>)> {
    let pages = inspection.pages.iter();
    pages
        .map(|page| (&*page.name, page.at_end().to_bytes()))
        .collect()
}

#[test]
fn an_inspection_holds_each_page_and_changes_no_frame() {
    let screens = &mut *screens();
    for seed in seeds(3) {
        let settings = SETTINGS[seed as usize % SETTINGS.len()];
        let [inspected, plain] =
            [&mut screens.main, &mut screens.other].map(|it| it.switch(settings));
        let mut world = World::with_shaders(seed);
        world.bind(inspected);
        world.bind(plain);
        let (mut before, mut recorded) = (Vec::new(), Vec::new());
        for frame in 0..FRAMES {
            let case = format!("seed {seed}, frame {frame}");
            inspected
                .compositor
                .set_inspecting(frame >= FIRST_INSPECTED);
            let picture = inspected.draw(&world.tree, OUTPUT);
            picture.assert_near(
                &plain.draw(&world.tree, OUTPUT),
                ROUNDING,
                &case,
                &world.tree,
            );
            assert_eq!(counts(&inspected.report), counts(&plain.report), "{case}");

            let after = inspected.compositor.read_pixels().unwrap();
            let has_drawn = inspected.report.damaged_pixels > 0;
            let is_due = frame == FIRST_INSPECTED || frame > FIRST_INSPECTED && has_drawn;
            let inspection = inspected.compositor.take_inspection();
            assert_eq!(inspection.is_some(), is_due, "{case}");
            if let Some(inspection) = inspection {
                let has_draws = !inspection.explanation.draws.is_empty();
                let start = inspection.output().after(0).to_bytes();
                assert!(!has_draws || start == before, "{case}");
                recorded.push((inspection, after.clone(), world.tree.revision(), case));
            }
            before = after;
            if frame + 1 < FRAMES {
                world.advance();
            }
        }

        for (inspection, picture, revision, case) in &recorded {
            assert!(
                inspection.output().at_end().to_bytes() == *picture,
                "{case}"
            );
            assert_eq!(inspection.tree().revision(), *revision, "{case}");
        }
        let (last, ..) = recorded.last().unwrap();
        let afresh = read_afresh(&mut inspected.compositor, &world.tree);
        assert!(pages_at_end(last) == pages_at_end(&afresh), "seed {seed}");
        inspected.compositor.set_inspecting(false);
        world.unbind(inspected);
        world.unbind(plain);
    }
}
