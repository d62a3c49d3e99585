//! What the keys and the mouse do.

use plyfold::PixelPoint;
use plyfold::winit::event::{MouseButton, MouseScrollDelta, WindowEvent};
use plyfold::winit::keyboard::{Key, NamedKey};
use plyfold_demos::Input;
use plyfold_inspector::Command;

use super::overlay::Panel;

/// Logical pixels to a notch of the wheel.
const NOTCH: f64 = 60.0;

#[derive(Clone, Copy)]
pub(super) enum Action {
    Quit,
    Pause,
    Screenshot,
    Toggle(Panel),
    ToggleInspector,
    Inspect(Command),
    /// Moves this far down the list of switches, or else through the draw calls.
    Select(isize),
    /// Moves this far through the values of the selected switch, or else through the frames.
    Flip(isize),
    NextDebugView,
    NextDemo,
    OpenDemo(usize),
    Demo(Input),
    Stall,
    ToggleTwin,
}

/// The keys of any window, for the help panel.
pub(super) const HELP: [(&str, &str); 15] = [
    ("Space", "Pause"),
    ("N", "Step one frame"),
    ("I", "The inspector, in which:"),
    ("    B", "    the frame before"),
    ("    [ ]", "    one draw call earlier, or later"),
    ("    C", "    the costliest layer, then the next"),
    ("    /", "    search the layers"),
    ("    L, T", "    the next list; the next screen"),
    ("D", "Figures"),
    ("O", "Switches; the arrow keys change them"),
    ("V", "The next debug view"),
    ("S", "Save a screenshot"),
    ("Z, W", "Stall the demo's thread; a second window"),
    ("H", "This help"),
    ("Esc, Q", "Quit"),
];

pub(super) const DEMO_HELP: (&str, &str) = ("Tab, 1-9", "Another demo");

/// What a key, or the window's close button, asks for. While the user `is_typing`, keys ask for
/// nothing.
pub(super) fn action(event: &WindowEvent, is_typing: bool) -> Option<Action> {
    match event {
        WindowEvent::CloseRequested | WindowEvent::Destroyed => Some(Action::Quit),
        WindowEvent::KeyboardInput {
            event,
            is_synthetic: false,
            ..
        } if event.state.is_pressed() && !is_typing => key_action(&event.logical_key),
        _ => None,
    }
}

/// What the mouse tells a demo.
pub(super) fn mouse(event: &WindowEvent, scale_factor: f64) -> Option<Input> {
    Some(match *event {
        WindowEvent::CursorMoved { position, .. } => {
            Input::Pointer(PixelPoint::new(position.x, position.y))
        }
        WindowEvent::MouseInput {
            state,
            button: MouseButton::Left,
            ..
        } => Input::Button(state.is_pressed()),
        WindowEvent::MouseWheel {
            delta: MouseScrollDelta::PixelDelta(pixels),
            ..
        } => Input::Scroll(-pixels.y),
        WindowEvent::MouseWheel {
            delta: MouseScrollDelta::LineDelta(_, notches),
            ..
        } => Input::Scroll(-f64::from(notches) * NOTCH * scale_factor),
        _ => return None,
    })
}

fn key_action(key: &Key) -> Option<Action> {
    Some(match key {
        Key::Named(NamedKey::Escape) => Action::Quit,
        Key::Named(NamedKey::Space) => Action::Pause,
        Key::Named(NamedKey::F1) => Action::Toggle(Panel::Help),
        Key::Named(NamedKey::F12) => Action::ToggleInspector,
        Key::Named(NamedKey::Tab) => Action::NextDemo,
        Key::Named(NamedKey::ArrowUp) => Action::Select(-1),
        Key::Named(NamedKey::ArrowDown) => Action::Select(1),
        Key::Named(NamedKey::ArrowLeft) => Action::Flip(-1),
        Key::Named(NamedKey::ArrowRight | NamedKey::Enter) => Action::Flip(1),
        Key::Named(NamedKey::PageUp) => Action::Demo(Input::Scroll(-500.0)),
        Key::Named(NamedKey::PageDown) => Action::Demo(Input::Scroll(500.0)),
        Key::Character(text) => match text.chars().next()?.to_ascii_lowercase() {
            'q' => Action::Quit,
            'i' => Action::ToggleInspector,
            'n' | '.' => Action::Inspect(Command::Forward),
            'b' | ',' => Action::Inspect(Command::Back),
            '[' => Action::Inspect(Command::EarlierDraw),
            ']' => Action::Inspect(Command::LaterDraw),
            'c' => Action::Inspect(Command::Costliest),
            '/' => Action::Inspect(Command::Search),
            'l' => Action::Inspect(Command::NextList),
            't' => Action::Inspect(Command::NextScreen),
            's' => Action::Screenshot,
            'd' => Action::Toggle(Panel::Figures),
            'o' => Action::Toggle(Panel::Switches),
            'v' => Action::NextDebugView,
            'z' => Action::Stall,
            'w' => Action::ToggleTwin,
            'h' | '?' => Action::Toggle(Panel::Help),
            '+' | '=' => Action::Demo(Input::More),
            '-' => Action::Demo(Input::Fewer),
            digit @ '1'..='9' => Action::OpenDemo(digit as usize - '1' as usize),
            _ => return None,
        },
        _ => return None,
    })
}
