//! The colours, styles and small ornaments that the panes share.

use plyfold::{BorderSide, BoxShadow, Color, LayerId, Point, RoundedRect, Vector};

use super::letters::Label;
use super::mailbox::{Folder, Message, Place};
use crate::art::diagonal;
use crate::canvas::square;
use crate::{Canvas, Face, Result, Style};

pub(super) const INK: Color = Color::hex(0x1b1d2e);
pub(super) const GREY: Color = Color::hex(0x676c85);
pub(super) const RULE: Color = Color::hex(0xe3e5ee);
pub(super) const OUTLINE: Color = Color::hex(0xcdd0de);
pub(super) const ACCENT: Color = Color::hex(0x4f5bea);
pub(super) const GOLD: Color = Color::hex(0xf2a516);
/// What is chosen is filled with these, from the top down.
pub(super) const CHOSEN: [u32; 2] = [0x6470f7, 0x4a55e2];

pub(super) const PLAIN: Style = Style::new(Face::Sans, 13.0, INK);
pub(super) const STRONG: Style = Style::new(Face::Bold, 13.0, INK);
pub(super) const SMALL: Style = Style::new(Face::Sans, 11.0, GREY);
pub(super) const SYMBOL: Style = Style::new(Face::Symbols, 14.0, GREY);

pub(super) fn label_color(label: Label) -> Color {
    Color::hex(match label {
        Label::Builds => 0x1fae74,
        Label::Design => 0xe0559b,
        Label::Releases => 0x2f95e8,
        Label::Office => 0xe88a1e,
    })
}

pub(super) fn symbol(place: Place) -> char {
    match place {
        Place::Folder(Folder::Inbox) => '📥',
        Place::Folder(Folder::Later) => '⚑',
        Place::Folder(Folder::Archive) => '🗄',
        Place::Folder(Folder::Junk) => '🚫',
        Place::Folder(Folder::Trash) => '🗑',
        Place::Starred => '★',
        Place::Label(_) => '🏷',
    }
}

/// A shadow straight below its box.
pub(super) fn shade(drop: f64, sigma: f64, alpha: u8) -> BoxShadow {
    BoxShadow::new(
        Vector::new(0.0, drop),
        sigma,
        Color::rgba(22, 24, 64, alpha),
    )
}

/// A border with only a bottom.
pub(super) fn underline(color: Color) -> [BorderSide; 4] {
    [0.0, 0.0, 1.0, 0.0].map(|width| BorderSide::new(width, color))
}

/// Adds a disc with the initials of a message's sender.
pub(super) fn avatar(
    canvas: &mut Canvas,
    parent: LayerId,
    center: Point,
    radius: f64,
    message: &Message,
) -> Result {
    const FILLS: [[u32; 2]; 6] = [
        [0xff8a7a, 0xe5457f],
        [0x45d6a4, 0x14957f],
        [0x5cc2f7, 0x3570e6],
        [0xffbe55, 0xee7330],
        [0xb98bfa, 0x7249e0],
        [0x8f9bbd, 0x566187],
    ];
    let area = square(center, radius);
    let fill = diagonal(area, &FILLS[message.kind() % FILLS.len()]);
    let disc = canvas.plate(parent, RoundedRect::new(area, radius), fill)?;
    let words = message.letter().sender.split(' ');
    let initials: String = words.filter_map(|word| word.chars().next()).collect();
    let style = Style::new(Face::Bold, 0.72 * radius, Color::WHITE).centered();
    canvas
        .text(disc, center.x, center.y + 0.27 * radius, style, &initials)
        .map(drop)
}
