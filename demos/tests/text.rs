//! Measuring and wrapping text.

use plyfold::Color;
use plyfold_demos::{Face, Style};

const STYLE: Style = Style::new(Face::Mono, 10.0, Color::BLACK);

#[test]
fn lines_break_at_spaces_and_inside_a_word_that_is_too_wide() {
    let width = 8.5 * STYLE.width("x");
    assert_eq!(
        STYLE.wrap("one two three\nüberlängeres", width),
        ["one two", "three", "überläng", "eres"]
    );
    assert_eq!(STYLE.wrap("ab", -1.0), ["a", "b"]);
}

#[test]
fn text_that_runs_from_the_right_is_broken_in_reading_order() {
    let width = 5.5 * STYLE.width("א");
    assert_eq!(STYLE.wrap("אב גדה וזח", width), ["אב", "גדה", "וזח"]);
}
