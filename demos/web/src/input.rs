//! The pointer, fingers and keys.

use std::cell::RefCell;
use std::rc::Rc;

use plyfold::PixelPoint;
use plyfold_demos::{CATALOG, Input};
use wasm_bindgen::JsCast;
use web_sys::{Element, KeyboardEvent, MouseEvent, PointerEvent, WheelEvent};

use crate::app::{self, App};
use crate::dom::{self, element, on};
use crate::panel;

/// CSS pixels to a line of the wheel, and to a page.
const LINE: f64 = 20.0;
const PAGE: f64 = 500.0;
/// Pixels of the wheel for each by which two fingers close.
const PINCH_GAIN: f64 = 3.0;

/// The pointers that are down, the first one first.
#[derive(Default)]
struct Pressed(Vec<(i32, PixelPoint)>);

impl Pressed {
    fn press(&mut self, id: i32, at: PixelPoint) {
        self.0.push((id, at));
        match self.0.len() {
            1 => give([Input::Pointer(at), Input::Button(true)]),
            // A second finger ends the drag, and starts a pinch.
            _ => give([Input::Button(false)]),
        }
    }

    fn go_to(&mut self, id: i32, at: PixelPoint) {
        let before = self.spread();
        for (_, place) in self.0.iter_mut().filter(|(own, _)| *own == id) {
            *place = at;
        }
        match before.zip(self.spread()) {
            Some((before, now)) => give([Input::Scroll((before - now) * PINCH_GAIN)]),
            None => give([Input::Pointer(at)]),
        }
    }

    fn release(&mut self, id: i32) {
        let was_dragging = matches!(self.0[..], [(only, _)] if only == id);
        self.0.retain(|(own, _)| *own != id);
        if was_dragging {
            give([Input::Button(false)]);
        }
    }

    fn spread(&self) -> Option<f64> {
        let [(_, first), (_, second)] = self.0.first_chunk()?;
        Some(first.distance_to(*second))
    }
}

pub(crate) fn listen() {
    let (stage, pressed) = (
        element::<Element>("stage"),
        Rc::new(RefCell::new(Pressed::default())),
    );
    let pointer = |name, handle: fn(&mut Pressed, &PointerEvent)| {
        let pressed = Rc::clone(&pressed);
        on(&stage, name, move |event: PointerEvent| {
            handle(&mut pressed.borrow_mut(), &event)
        });
    };
    pointer("pointerdown", |pressed, event| {
        if event.button() == 0 && target(event).is_some_and(|it| it.id() == "canvas") {
            // A drag goes on outside the canvas.
            _ = element::<Element>("stage").set_pointer_capture(event.pointer_id());
            pressed.press(event.pointer_id(), place(event));
        }
    });
    pointer("pointermove", |pressed, event| {
        pressed.go_to(event.pointer_id(), place(event))
    });
    pointer("pointerup", |pressed, event| {
        pressed.release(event.pointer_id())
    });
    pointer("pointercancel", |pressed, event| {
        pressed.release(event.pointer_id())
    });
    on(&stage, "wheel", turn_wheel);
    on(&dom::document(), "keydown", |event: KeyboardEvent| {
        // A list takes letters, and a button the space bar.
        let tag = target(&event).map(|it| it.tag_name()).unwrap_or_default();
        let is_taken = tag == "SELECT" || (event.key() == " " && tag != "BODY");
        let has_modifier = event.ctrl_key() || event.meta_key() || event.alt_key();
        if !is_taken && !has_modifier && press(&event.key().to_lowercase()) {
            event.prevent_default();
        }
    });
}

fn target(event: &web_sys::Event) -> Option<Element> {
    event.target()?.dyn_into().ok()
}

fn give(inputs: impl IntoIterator<Item = Input>) {
    app::with(|app| inputs.into_iter().try_for_each(|input| app.input(input)));
}

/// In the pixels of the canvas.
fn place(event: &MouseEvent) -> PixelPoint {
    let edges = element::<Element>("stage").get_bounding_client_rect();
    let (x, y) = (f64::from(event.client_x()), f64::from(event.client_y()));
    PixelPoint::new(x - edges.left(), y - edges.top()) * dom::window().device_pixel_ratio()
}

fn turn_wheel(event: WheelEvent) {
    if target(&event).is_none_or(|it| it.id() != "canvas") {
        return;
    }
    event.prevent_default();
    let unit = match event.delta_mode() {
        WheelEvent::DOM_DELTA_LINE => LINE,
        WheelEvent::DOM_DELTA_PAGE => PAGE,
        _ => 1.0,
    };
    let pixels = event.delta_y() * unit * dom::window().device_pixel_ratio();
    give([Input::Pointer(place(&event)), Input::Scroll(pixels)]);
}

/// Tells whether the key does anything.
fn press(key: &str) -> bool {
    let page = PAGE * dom::window().device_pixel_ratio();
    match key {
        " " => app::act(App::toggle_pause),
        "n" => app::act(App::step),
        "v" => app::act(App::show_next_debug_view),
        "s" => app::save_picture(),
        "d" => panel::toggle("figures-panel"),
        "h" => panel::toggle("help-panel"),
        "o" => panel::toggle("switches-panel"),
        "+" | "=" => give([Input::More]),
        "-" => give([Input::Fewer]),
        "pageup" => give([Input::Scroll(-page)]),
        "pagedown" => give([Input::Scroll(page)]),
        _ => {
            let index = key
                .parse::<usize>()
                .ok()
                .and_then(|number| number.checked_sub(1));
            let Some(entry) = index.and_then(|index| CATALOG.get(index)) else {
                return false;
            };
            app::act(|app| app.set("demo", entry.name));
        }
    }
    true
}
