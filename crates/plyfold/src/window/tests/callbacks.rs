//! Windows that take a frame only after the callback for the one before, as on Wayland.

use std::time::Duration;

use super::rig::Rig;
use crate::{PixelSize, Report};

#[test]
fn a_window_that_sends_callbacks_gets_one_frame_for_each() {
    let mut rig = Rig::with_callbacks();
    for at in [10, 20, 30] {
        rig.move_square(at);
        assert_eq!(rig.draw(), Report::default());
    }
    assert!(!rig.output.is_ready(rig.now) && !rig.output.is_hidden(rig.now));
    rig.request_redraw();
    rig.draw();
    rig.assert_whole(64, 64);

    // The callback of the last frame leaves it at rest, and any later request shows it again.
    for presented in [2, 3] {
        rig.request_redraw();
        assert_eq!(rig.wake_at(), None);
        rig.draw();
        assert_eq!(rig.output.screen.presented.len(), presented);
    }
}

#[test]
fn a_window_without_callbacks_is_hidden_and_is_not_touched() {
    let mut rig = Rig::with_callbacks();
    assert_eq!(rig.wake_at(), Some(rig.now + Duration::from_millis(500)));
    for step in 0..50 {
        assert_eq!(rig.output.is_hidden(rig.now), step >= 25);
        rig.move_square(step);
        rig.resize(64 + step, 64);
        rig.output.render(&rig.tree, rig.now).unwrap();
        rig.output.present(None, rig.now).unwrap();
        rig.now += Duration::from_millis(20);
    }
    assert_eq!(
        (
            rig.output.screen.acquired,
            rig.output.screen.configured,
            rig.wake_at()
        ),
        (1, 1, None)
    );
    rig.request_redraw();
    assert!(!rig.output.is_hidden(rig.now));
    rig.draw();
    rig.assert_whole(113, 64);
}

#[test]
fn a_new_size_that_comes_with_a_callback_shows() {
    let mut rig = Rig::with_callbacks();
    rig.output.redraw_requested(PixelSize::new(80, 40));
    rig.draw();
    rig.assert_whole(80, 40);
}

#[test]
fn a_window_that_is_drawn_before_its_first_event_is_held_back_all_the_same() {
    let mut rig = Rig::new(64, 64);
    rig.output.screen.sends_callbacks = true;
    rig.draw();
    assert_eq!(rig.output.screen.acquired, 0);
    rig.request_redraw();
    for at in [10, 20, 30] {
        rig.move_square(at);
        rig.draw();
    }
    assert_eq!(rig.output.screen.acquired, 1);
}

#[test]
fn a_slow_frame_does_not_make_its_window_hidden() {
    let mut rig = Rig::with_callbacks();
    let end = rig.now + Duration::from_secs(3);
    rig.output.screen.presented_at = end;
    rig.request_redraw();
    rig.move_square(10);
    rig.draw();
    assert!(!rig.output.is_ready(end) && !rig.output.is_hidden(end));
}

#[test]
fn a_caller_who_hands_on_no_redraw_request_still_sees_every_frame() {
    let mut rig = Rig::new(64, 64);
    rig.output.screen.sends_callbacks = true;
    rig.draw();
    assert_eq!(rig.output.screen.redraws_requested, 1);
    for at in [10, 20, 30] {
        rig.move_square(at);
        rig.draw();
        rig.assert_whole(64, 64);
    }
}

#[test]
fn a_window_in_use_whose_callback_never_comes_gets_a_new_surface() {
    let mut rig = Rig::with_callbacks();
    rig.move_square(30);
    for (waited, surfaces) in [(100, 1), (400, 2), (0, 2)] {
        rig.now += Duration::from_millis(waited);
        rig.output.screen.presented_at = rig.now;
        rig.output.user_sees_window(rig.now);
        rig.draw();
        let screen = &rig.output.screen;
        assert_eq!((screen.configured, screen.acquired), (surfaces, surfaces));
    }
    rig.assert_whole(64, 64);
    assert!(!rig.output.is_hidden(rig.now));
}

#[test]
fn a_late_callback_that_follows_input_keeps_the_surface() {
    let mut rig = Rig::with_callbacks();
    rig.now += Duration::from_secs(2);
    rig.move_square(30);
    rig.output.user_sees_window(rig.now);
    rig.request_redraw();
    rig.draw();
    rig.assert_whole(64, 64);
    assert_eq!(rig.output.screen.configured, 1);
}
