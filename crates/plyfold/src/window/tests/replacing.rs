//! What is let go of, and what is taken, in place of a lost device.

use std::time::Duration;

use super::rig::Rig;
use crate::Tree;
use crate::window::screen::Screen;

#[test]
fn nothing_holds_a_lost_device_when_the_next_is_opened() {
    let mut rig = Rig::new(64, 64);
    rig.output.screen.is_exclusive = true;
    rig.output.render(&rig.tree, rig.now).unwrap();
    rig.output.present(Some(&Tree::new()), rig.now).unwrap();
    rig.lose_device();
    rig.move_square(20);
    rig.draw();
    rig.assert_whole(64, 64);
}

#[test]
fn a_caller_who_holds_a_lost_device_is_shown_another_and_lets_go() {
    let mut rig = Rig::new(64, 64);
    rig.output.screen.is_exclusive = true;
    rig.draw();
    let mut callers = rig.output.screen.gpu().device().clone();
    rig.lose_device();
    rig.move_square(20);
    let mut changes = 0;
    for _ in 0..3 {
        rig.draw();
        if callers != *rig.output.screen.gpu().device() {
            callers = rig.output.screen.gpu().device().clone();
            assert_eq!(callers, *rig.output.compositor.device());
            changes += 1;
        }
        rig.now = rig.wake_at().unwrap_or(rig.now);
    }
    assert_eq!(changes, 2, "to the stand-in, and to the new device");
    rig.assert_whole(64, 64);
}

#[test]
fn software_takes_the_place_of_a_gpu_only_after_five_seconds() {
    for (times, seconds) in [(3, 0..=0), (u32::MAX, 4..=5)] {
        let mut rig = Rig::new(64, 64);
        rig.draw();
        rig.lose_device();
        rig.output.screen.software_devices = times;
        rig.move_square(20);
        let start = rig.now;
        rig.settle().unwrap();
        rig.assert_whole(64, 64);
        assert_eq!(rig.output.screen.opened_software, times == u32::MAX);
        assert!(
            seconds.contains(&(rig.now - start).as_secs()),
            "{:?}",
            rig.now - start
        );
    }
}

#[test]
fn a_storm_of_events_does_not_shorten_those_five_seconds() {
    let mut rig = Rig::new(64, 64);
    rig.draw();
    rig.lose_device();
    rig.output.screen.software_devices = u32::MAX;
    for _ in 0..20 {
        rig.request_redraw();
        rig.draw();
        rig.now += Duration::from_millis(10);
    }
    assert!(rig.output.screen.gpu().is_stand_in());
}
