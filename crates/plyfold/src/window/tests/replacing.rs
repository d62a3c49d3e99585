//! What is let go of, and what is taken, in place of a lost device.

use std::time::Duration;

use wgpu::{AdapterInfo, Backend, DeviceType};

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
fn another_adapter_takes_the_place_of_a_gpu_only_after_five_seconds() {
    let software = AdapterInfo::new(DeviceType::Cpu, Backend::Dx12);
    let on_opengl = AdapterInfo::new(DeviceType::DiscreteGpu, Backend::Gl);
    let second_gpu = AdapterInfo {
        vendor: 0x8086,
        ..AdapterInfo::new(DeviceType::IntegratedGpu, Backend::Dx12)
    };
    for (adapter, times, seconds) in [
        (software.clone(), 3, 0..=0),
        (on_opengl, 3, 0..=0),
        (second_gpu.clone(), 3, 0..=0),
        (software, u32::MAX, 4..=5),
        (second_gpu, u32::MAX, 4..=5),
    ] {
        let mut rig = Rig::new(64, 64);
        rig.output.screen.other_adapter = adapter;
        rig.draw();
        rig.lose_device();
        rig.output.screen.other_devices = times;
        rig.move_square(20);
        let start = rig.now;
        rig.settle().unwrap();
        rig.assert_whole(64, 64);
        assert_eq!(rig.output.screen.opened_other, times == u32::MAX);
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
    rig.output.screen.other_devices = u32::MAX;
    for _ in 0..20 {
        rig.request_redraw();
        rig.draw();
        rig.now += Duration::from_millis(10);
    }
    assert!(rig.output.screen.gpu().is_stand_in());
}
