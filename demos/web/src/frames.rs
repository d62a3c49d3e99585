//! When frames are drawn: only while something moves, and never while the tab is hidden.

use std::cell::Cell;

use wasm_bindgen::prelude::*;
use web_sys::{Element, Event, ResizeObserver};

use crate::{app, dom, panel};

/// After a longer wait, as in a hidden tab, a demo goes on from where it was.
const LONGEST_STEP: f64 = 0.1;

thread_local! {
    static IS_REQUESTED: Cell<bool> = const { Cell::new(false) };
    /// When the last frame was, in milliseconds, if it asked for this one.
    static LAST: Cell<Option<f64>> = const { Cell::new(None) };
}

pub(crate) fn listen() {
    dom::on(&dom::document(), "visibilitychange", |_: Event| request());
    watch_pixel_ratio();
    let on_resize = Closure::<dyn Fn()>::new(request).into_js_value();
    if let Ok(observer) = ResizeObserver::new(on_resize.unchecked_ref()) {
        observer.observe(&dom::element::<Element>("stage"));
    }
}

/// A new ratio may leave the canvas at its size in CSS pixels, as when the window moves to
/// another screen.
fn watch_pixel_ratio() {
    let query = format!("(resolution: {}dppx)", dom::window().device_pixel_ratio());
    let Ok(Some(still_holds)) = dom::window().match_media(&query) else {
        return;
    };
    let list = still_holds.clone();
    let on_change = Closure::once_into_js(move || {
        list.set_onchange(None);
        watch_pixel_ratio();
        request();
    });
    still_holds.set_onchange(Some(on_change.unchecked_ref()));
}

/// Asks for one more frame.
pub(crate) fn request() {
    if !IS_REQUESTED.replace(true) {
        _ = dom::window().request_animation_frame(Closure::once_into_js(draw).unchecked_ref());
    }
}

fn draw(now: f64) {
    IS_REQUESTED.set(false);
    let seconds = LAST
        .take()
        .map_or(0.0, |last| ((now - last) / 1000.0).clamp(0.0, LONGEST_STEP));
    if dom::document().hidden() {
        return;
    }
    app::with(|app| {
        if let Some(report) = app.frame(seconds)? {
            panel::show_figures(&report, now, !IS_REQUESTED.get());
        }
        Ok(())
    });
    LAST.set(IS_REQUESTED.get().then_some(now));
}
