//! The panel beside the canvas: the demos, the figures, the switches and the debug views.

use std::cell::RefCell;

use plyfold::{DebugView, Options, Report};
use plyfold_demos::CATALOG;
use web_sys::{Element, Event, EventTarget, HtmlElement, HtmlOptionElement, HtmlSelectElement};

use crate::app::{self, App};
use crate::dom::{self, append, element, on};
use crate::screen::Api;

/// Figures that change faster cannot be read.
const REFRESH_MS: f64 = 250.0;

/// The frames since the figures were last shown.
#[derive(Default)]
struct Recent {
    shown_at: f64,
    frames: u32,
    cpu_ms: f64,
    /// The last that drew anything.
    latest: Option<Report>,
    total_frames: u64,
}

thread_local! {
    static RECENT: RefCell<Recent> = RefCell::default();
}

pub(crate) fn build() {
    for entry in CATALOG {
        let button: Element = append(&element("demos"), "button", entry.name);
        button.set_id(&format!("demo-{}", entry.name));
        on(&button, "click", |_: Event| {
            app::act(|app| app.set("demo", entry.name))
        });
    }
    let debug_views = DebugView::NAMED.iter().map(|&(name, _)| name);
    offer("debug", ["none"].into_iter().chain(debug_views));
    offer("api", Api::NAMED.iter().map(|&(name, _)| name));
    for switch in Options::SWITCHES {
        let unit = switch
            .unit
            .map(|unit| format!(", {unit}"))
            .unwrap_or_default();
        let label: HtmlElement = append(
            &element("switches"),
            "label",
            &format!("{}{unit}", switch.name),
        );
        label.set_title(switch.help);
        append::<Element>(&label, "select", "").set_id(switch.name);
        offer(switch.name, switch.values.iter().copied());
    }

    let button = element::<EventTarget>;
    on(&button("pause"), "click", |_: Event| {
        app::act(App::toggle_pause)
    });
    on(&button("step"), "click", |_: Event| app::act(App::step));
    on(&button("save"), "click", |_: Event| app::save_picture());
    app::with(|app| {
        refresh(app);
        Ok(())
    });
}

/// Fills the list whose id is the `name` of something in the address.
fn offer(name: &'static str, values: impl Iterator<Item = &'static str>) {
    let list: HtmlSelectElement = element(name);
    values.for_each(|value| _ = append::<HtmlOptionElement>(&list, "option", value));
    on(&list.clone(), "change", move |_: Event| {
        app::act(|app| app.set(name, &list.value()))
    });
}

pub(crate) fn refresh(app: &App) {
    let demo = app.address.demo;
    for entry in CATALOG {
        let button: Element = element(&format!("demo-{}", entry.name));
        _ = match app.file_name.is_none() && entry.name == demo.name {
            true => button.set_attribute("aria-current", "true"),
            false => button.remove_attribute("aria-current"),
        };
    }
    let (about, controls) = app
        .file_name
        .as_deref()
        .map_or((demo.about, demo.controls), |name| (name, ""));
    dom::set_text("about", about);
    dom::set_text("controls", controls);
    dom::set_text("pause", if app.is_paused { "Play" } else { "Pause" });

    let switches = Options::SWITCHES.iter().map(|switch| switch.name);
    for name in ["debug", "api"].into_iter().chain(switches) {
        let (list, value) = (element::<HtmlSelectElement>(name), app.address.get(name));
        list.set_value(&value);
        if list.selected_index() < 0 {
            // The address may have any number.
            append::<HtmlOptionElement>(&list, "option", &value).set_selected(true);
        }
    }
}

pub(crate) fn toggle(id: &str) {
    _ = element::<Element>(id).toggle_attribute("open");
}

/// Takes the report of the frame at `now`, in milliseconds. That of the last for a while shows at once.
pub(crate) fn show_figures(report: &Report, now: f64, is_last: bool) {
    RECENT.with_borrow_mut(|recent| {
        recent.total_frames += 1;
        if !report.damage.is_empty() {
            recent.frames += 1;
            recent.cpu_ms += report.cpu_ms;
            recent.latest = Some(report.clone());
        }
        if is_last || now - recent.shown_at >= REFRESH_MS {
            if let Some(latest) = recent.latest.take() {
                let cpu_ms = recent.cpu_ms / f64::from(recent.frames);
                dom::set_text("figures", &figures(&latest, cpu_ms, recent.total_frames));
            }
            (recent.shown_at, recent.frames, recent.cpu_ms) = (now, 0, 0.0);
        }
    });
}

fn figures(report: &Report, cpu_ms: f64, frames: u64) -> String {
    let kibibytes = |bytes: u64| format!("{} KiB", bytes.div_ceil(1024));
    let rows = [
        ("frames", frames.to_string()),
        ("CPU time", format!("{cpu_ms:.2} ms")),
        ("draw calls", report.draw_calls.to_string()),
        ("render passes", report.render_passes.to_string()),
        ("views", report.views.to_string()),
        ("items", report.items.to_string()),
        ("layers visited", report.layers_visited.to_string()),
        ("pixels damaged", report.damaged_pixels.to_string()),
        ("pixels shaded", report.pixels_shaded.to_string()),
        ("uploaded", kibibytes(report.uploaded_bytes)),
        ("GPU memory", kibibytes(report.gpu_bytes)),
    ];
    rows.map(|(name, value)| format!("{name:<16}{value:>13}"))
        .join("\n")
}
