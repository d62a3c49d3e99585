//! What the keys do.

use plyfold::winit::keyboard::{Key, NamedKey};
use plyfold_demos::Input;

use super::overlay::Panel;

#[derive(Clone, Copy)]
pub(super) enum Action {
    Quit,
    Pause,
    Step,
    Screenshot,
    Toggle(Panel),
    /// Moves this far down the list of switches.
    Select(isize),
    /// Moves this far through the values of the selected switch.
    Flip(isize),
    NextDebugView,
    NextDemo,
    OpenDemo(usize),
    Demo(Input),
}

/// The keys of any window, for the help panel.
pub(super) const HELP: [(&str, &str); 8] = [
    ("Space", "Pause"),
    ("N", "Step one frame"),
    ("D", "Figures"),
    ("O", "Switches; the arrow keys change them"),
    ("V", "The next debug view"),
    ("S", "Save a screenshot"),
    ("H", "This help"),
    ("Esc, Q", "Quit"),
];

pub(super) const DEMO_HELP: (&str, &str) = ("Tab, 1-7", "Another demo");

pub(super) fn action(key: &Key) -> Option<Action> {
    Some(match key {
        Key::Named(NamedKey::Escape) => Action::Quit,
        Key::Named(NamedKey::Space) => Action::Pause,
        Key::Named(NamedKey::F1) => Action::Toggle(Panel::Help),
        Key::Named(NamedKey::Tab) => Action::NextDemo,
        Key::Named(NamedKey::ArrowUp) => Action::Select(-1),
        Key::Named(NamedKey::ArrowDown) => Action::Select(1),
        Key::Named(NamedKey::ArrowLeft) => Action::Flip(-1),
        Key::Named(NamedKey::ArrowRight | NamedKey::Enter) => Action::Flip(1),
        Key::Named(NamedKey::PageUp) => Action::Demo(Input::Scroll(-500.0)),
        Key::Named(NamedKey::PageDown) => Action::Demo(Input::Scroll(500.0)),
        Key::Character(text) => match text.chars().next()?.to_ascii_lowercase() {
            'q' => Action::Quit,
            'n' | '.' => Action::Step,
            's' => Action::Screenshot,
            'd' => Action::Toggle(Panel::Figures),
            'o' => Action::Toggle(Panel::Switches),
            'v' => Action::NextDebugView,
            'h' | '?' => Action::Toggle(Panel::Help),
            '+' | '=' => Action::Demo(Input::More),
            '-' => Action::Demo(Input::Fewer),
            digit @ '1'..='9' => Action::OpenDemo(digit as usize - '1' as usize),
            _ => return None,
        },
        _ => return None,
    })
}
