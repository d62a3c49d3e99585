//! What a window shows after each thing that can go wrong with it.

mod callbacks;
mod replacing;
mod rig;

use std::time::Duration;

use self::rig::{BACKGROUND, Rig, SQUARE};
use super::screen::Acquired;
use crate::*;

#[test]
fn an_unchanged_tree_is_presented_again_only_when_exposed() {
    let mut rig = Rig::new(64, 64);
    (0..3).for_each(|_| _ = rig.draw());
    assert_eq!((rig.output.screen.acquired, rig.wake_at()), (1, None));
    rig.output.expose();
    assert_eq!(rig.draw().draw_calls, 0);
    assert_eq!(rig.output.screen.presented.len(), 2);
    rig.assert_whole(64, 64);
}

#[test]
fn empty_sizes_show_nothing_and_lose_nothing() {
    let mut rig = Rig::new(0, 0);
    for (step, (width, height)) in (1..).zip([(0, 0), (800, 600), (0, 0), (800, 0), (800, 600)]) {
        rig.resize(width, height);
        rig.move_square(step * 20);
        rig.draw();
    }
    assert_eq!(rig.output.screen.presented.len(), 2);
    rig.assert_whole(800, 600);
}

#[test]
fn a_window_wider_than_any_texture_shows_what_fits() {
    let mut rig = Rig::new(5000, 20);
    rig.output
        .screen
        .answers
        .extend([Acquired::Suboptimal(()); 2]);
    for at in [3, 5] {
        rig.move_square(at);
        rig.draw();
    }
    rig.assert_whole(2048, 20);
    assert_eq!(rig.output.screen.configured, 1);
}

#[test]
fn shrinking_with_damage_pending_shows_a_whole_frame() {
    let mut rig = Rig::new(800, 600);
    rig.move_square(500);
    rig.draw();
    rig.move_square(20);
    rig.output.render(&rig.tree, rig.now).unwrap();
    rig.resize(100, 50);
    rig.output.present(None, rig.now).unwrap();
    assert_eq!(
        rig.output.screen.presented.len(),
        1,
        "a picture of the old size is held back"
    );
    rig.draw();
    rig.assert_whole(100, 50);
    assert_eq!(rig.output.screen.presented[1].1, []);
}

#[test]
fn a_change_outlasts_every_refusal_without_a_busy_loop() {
    let mut rig = Rig::new(64, 64);
    rig.draw();
    for (step, refusal) in (1..).zip([
        Acquired::Timeout,
        Acquired::Occluded,
        Acquired::Outdated,
        Acquired::Lost,
    ]) {
        rig.move_square(step * 11);
        rig.output.screen.answers.extend([refusal; 20]);
        rig.draw();
        let mut pauses = Vec::new();
        while let Some(due) = rig.wake_at() {
            let acquired = rig.output.screen.acquired;
            rig.draw();
            assert_eq!(
                rig.output.screen.acquired, acquired,
                "{refusal:?} was retried early"
            );
            pauses.push(due - rig.now);
            rig.now = due;
            rig.draw();
        }
        assert_eq!(
            pauses[..9],
            [8, 16, 32, 64, 128, 256, 500, 500, 500].map(Duration::from_millis)
        );
        rig.assert_whole(64, 64);
    }
}

#[test]
fn a_surface_that_can_be_mended_loses_no_time() {
    let mut rig = Rig::new(64, 64);
    for (step, answer) in (1..).zip([
        Acquired::Outdated,
        Acquired::Lost,
        Acquired::Suboptimal(()),
        Acquired::Ready(()),
    ]) {
        rig.move_square(step * 11);
        rig.output.screen.answers.push_back(answer);
        rig.draw();
        rig.assert_whole(64, 64);
    }
    assert_eq!(rig.output.screen.configured, 4);
}

#[test]
fn the_hint_covers_the_frames_that_were_refused() {
    let mut rig = Rig::new(400, 400);
    rig.draw();
    rig.output.screen.answers.push_back(Acquired::Timeout);
    for at in [100, 200] {
        rig.move_square(at);
        rig.draw();
        rig.now += Duration::from_secs(1);
    }
    let hint = &rig.output.screen.presented[1].1;
    let hinted = |at| {
        hint.iter()
            .any(|part| part.contains_box(&rect(at, at, 10, 10)))
    };
    assert_eq!([0, 100, 200, 300].map(hinted), [true, true, true, false]);
}

#[test]
fn video_that_plays_while_hidden_uploads_one_frame() {
    fn with_frame<T>(luma: u8, take: impl FnOnce(&VideoFrame<'_>) -> T) -> T {
        let (y, chroma) = ([luma; 64 * 64], [128; 32 * 32]);
        let planes = [Plane::new(&y), Plane::new(&chroma), Plane::new(&chroma)];
        take(
            &VideoFrame::new(TexelSize::splat(64), VideoFormat::I420, &planes)
                .with_range(ColorRange::Full),
        )
    }
    let mut rig = Rig::new(64, 64);
    let video = rig
        .tree
        .add_image(with_frame(0, Image::from_video).unwrap());
    rig.tree
        .insert(
            rig.tree.root(),
            Layer::image(video, rect(0.0, 0.0, 64.0, 64.0)),
        )
        .unwrap();
    let first = rig.draw();

    rig.output.set_occluded(true);
    for frame in 1..=1000 {
        with_frame((frame / 5) as u8, |frame| {
            rig.tree.update_video(video, frame)
        })
        .unwrap();
        assert_eq!((rig.draw(), rig.wake_at()), (Report::default(), None));
    }
    rig.output.set_occluded(false);
    assert!((1..=first.uploaded_bytes).contains(&rig.draw().uploaded_bytes));
    assert_eq!(rig.output.screen.acquired, 2);
    assert!(
        rig.last_frame()
            .iter()
            .all(|pixel| pixel.g.abs_diff(200) <= 1)
    );
}

#[test]
fn an_overlay_comes_and_goes_outside_the_figures() {
    let mut rig = Rig::new(64, 64);
    rig.draw();
    let mut overlay = Tree::new();
    overlay.set_background(Color::TRANSPARENT);
    overlay
        .insert(
            overlay.root(),
            Layer::color(Color::WHITE, rect(0.0, 0.0, 5.0, 5.0)),
        )
        .unwrap();
    for _ in 0..2 {
        assert_eq!(rig.output.render(&rig.tree, rig.now).unwrap().draw_calls, 0);
        rig.output.present(Some(&overlay), rig.now).unwrap();
    }
    assert_eq!(rig.output.screen.presented.len(), 2);
    let frame = rig.last_frame();
    assert_eq!(
        [frame[0], frame[7], frame[20]],
        [Color::WHITE, SQUARE, BACKGROUND]
    );
    rig.draw();
    rig.assert_whole(64, 64);
}

#[test]
fn a_lost_device_is_replaced_within_the_same_draw() {
    let mut rig = Rig::new(64, 64);
    let options = Options {
        batching: false,
        ..Options::default()
    };
    rig.output.compositor.set_options(options.clone()).unwrap();
    rig.draw();
    // Once with nothing to draw again, and twice with an edit.
    for at in [0, 20, 40] {
        rig.lose_device();
        rig.move_square(at);
        rig.output.expose();
        assert_eq!(rig.draw().damaged_pixels, 64 * 64);
        rig.assert_whole(64, 64);
    }
    rig.output
        .compositor
        .set_debug_view(Some(DebugView::Damage));
    rig.lose_device();
    rig.draw();
    assert_eq!(*rig.output.compositor.options(), options);
    assert_eq!(rig.output.compositor.debug_view(), Some(DebugView::Damage));
    assert_ne!(rig.last_frame()[0], BACKGROUND);
}

#[test]
fn a_driver_gets_five_seconds_to_come_back() {
    let faults: [fn(&mut Rig, u32); 2] = [
        |rig, times| {
            rig.lose_device();
            rig.output.screen.failing_devices = times;
        },
        |rig, times| {
            rig.output.screen.answers.push_back(Acquired::Outdated);
            rig.output.screen.failing_surfaces = times;
        },
    ];
    for fault in faults {
        let mut rig = Rig::new(64, 64);
        rig.draw();
        fault(&mut rig, 10);
        rig.move_square(20);
        rig.settle().unwrap();
        rig.assert_whole(64, 64);

        fault(&mut rig, 16);
        rig.move_square(40);
        let start = rig.now;
        assert!(
            rig.settle()
                .unwrap_err()
                .to_string()
                .ends_with("as scripted")
        );
        assert!(
            (4..=5).contains(&(rig.now - start).as_secs()),
            "{:?}",
            rig.now - start
        );
        (
            rig.output.screen.failing_devices,
            rig.output.screen.failing_surfaces,
        ) = (0, 0);
        rig.settle().unwrap();
        rig.assert_whole(64, 64);
    }
}

#[test]
fn a_suspended_window_has_no_surface_and_misses_no_edit() {
    let mut rig = Rig::new(64, 64);
    rig.draw();
    rig.output.set_suspended(true);
    rig.move_square(30);
    rig.draw();
    assert_eq!(
        (rig.output.screen.size, rig.output.screen.acquired),
        (None, 1)
    );
    rig.output.set_suspended(false);
    rig.draw();
    rig.assert_whole(64, 64);
}

#[test]
fn a_device_that_was_lost_during_a_suspension_is_replaced() {
    let mut rig = Rig::new(64, 64);
    rig.draw();
    rig.output.set_suspended(true);
    rig.lose_device();
    rig.output.set_suspended(false);
    rig.draw();
    assert_eq!(rig.output.screen.presented.len(), 2);
    rig.assert_whole(64, 64);
}

#[test]
fn an_animation_stops_in_a_window_that_was_minimised_without_an_event() {
    let mut rig = Rig::new(64, 64);
    let play_for_a_second = |rig: &mut Rig| {
        let before = rig.output.screen.presented.len();
        for at in 0..50 {
            rig.move_square(at);
            rig.draw();
            rig.now += Duration::from_millis(20);
        }
        rig.output.screen.presented.len() - before
    };
    assert_eq!(
        (play_for_a_second(&mut rig), rig.output.screen.looks.get()),
        (50, 2)
    );
    rig.output.screen.minimized = true;
    assert_eq!([(); 2].map(|()| play_for_a_second(&mut rig)), [1, 0]);
    assert_eq!(
        (rig.output.is_hidden(rig.now), rig.output.screen.looks.get()),
        (true, 6)
    );

    rig.output.screen.minimized = false;
    rig.settle().unwrap();
    rig.assert_whole(64, 64);
}

#[test]
fn a_restored_window_that_is_exposed_shows_at_once() {
    let mut rig = Rig::new(64, 64);
    rig.output.screen.minimized = true;
    rig.draw();
    assert!(rig.output.is_hidden(rig.now));
    rig.move_square(30);
    rig.output.screen.minimized = false;
    rig.output.expose();
    rig.draw();
    rig.assert_whole(64, 64);
    assert_eq!(rig.wake_at(), None);
}

#[test]
fn a_window_sleeps_until_an_animation_is_due() {
    let mut rig = Rig::new(64, 64);
    let fade = animation::Animation::to(animation::Value::Opacity(0.5), 1.0).with_delay(3.0);
    rig.tree.animate(rig.tree.root(), fade).unwrap();
    let start = rig.now;
    let wakes = [0, 3, 4].map(|seconds| {
        rig.now = start + Duration::from_secs(seconds);
        rig.tree.set_time(100.0 + seconds as f64).unwrap();
        rig.draw();
        rig.wake_at().map(|due| (due - start).as_secs())
    });
    assert_eq!(wakes, [Some(3), Some(3), None]);
}

#[test]
fn the_copy_to_the_window_is_reported_when_there_is_one() {
    let mut rig = Rig::new(64, 32);
    let copies = [(); 2].map(|()| rig.draw().window_copy);
    let counts = copies.map(|copy| copy.map(|it| (it.draw_calls, it.pixels_shaded)));
    assert_eq!(counts, [Some((1, 64 * 32)), None]);
}
