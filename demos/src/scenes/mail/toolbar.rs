//! The bar of buttons, and the menu that drops from one of them.

use plyfold::{
    BorderSide, BoxContent, Color, Layer, LayerId, Point, Rect, RoundedRect, Vector, rect,
};

use super::mailbox::{Folder, PLACES, Place};
use super::state::{Command, State, Target, Touch};
use super::theme::{
    CHOSEN, GOLD, GREY, INK, OUTLINE, PLAIN, SMALL, STRONG, SYMBOL, shade, symbol, underline,
};
use super::widget::{Widget, Widgets};
use crate::art::{highlight, vertical};
use crate::{Canvas, Result};

pub(super) const HEIGHT: f64 = 56.0;
const BUTTON_HEIGHT: f64 = 32.0;
const MARGIN: f64 = 16.0;
/// In a narrower bar, buttons have no captions.
const ROOMY: f64 = 720.0;
const MENU_WIDTH: f64 = 196.0;
const ITEM_HEIGHT: f64 = 30.0;

/// From the right: each command with its symbol, its caption and the gap on its left.
const ON_THE_RIGHT: [(Command, char, &str, f64); 5] = [
    (Command::Move, '⏷', "Move to", 20.0),
    (Command::MarkUnread, '✉', "Unread", 8.0),
    (Command::Star, '★', "Star", 20.0),
    (Command::Delete, '🗑', "Delete", 8.0),
    (Command::Archive, '🗄', "Archive", 0.0),
];

pub(super) struct Toolbar {
    /// As they are at rest.
    resting: Vec<Button>,
    buttons: Widgets<Button>,
    menu: Widgets<Menu>,
    items: Widgets<Item>,
    menu_corner: Point,
}

impl Toolbar {
    /// The menu is added to `parent` too, so whatever it is to cover must be there already.
    pub(super) fn new(canvas: &mut Canvas, parent: LayerId, area: Rect) -> Result<Self> {
        let bar = BoxContent::new(area, vertical(area, &[0xfcfcfe, 0xf1f2f8]))
            .with_border_sides(underline(Color::hex(0xd8dae6)));
        let bar = canvas.add(parent, Layer::new(bar).with_name("toolbar"))?;

        let button = |command, symbol, caption| {
            let caption = Some(caption).filter(|_| area.width() >= ROOMY);
            let width = caption.map_or(38.0, |it| 46.0 + STRONG.width(it).round());
            Button {
                command,
                symbol,
                caption,
                area: rect(0.0, (HEIGHT - BUTTON_HEIGHT) / 2.0, width, BUTTON_HEIGHT),
                touch: Touch::None,
                is_lit: false,
            }
        };
        let mut resting = vec![button(Command::Fetch, '⟳', "Get mail").at(area.min.x + MARGIN)];
        let mut right = area.max.x - MARGIN;
        for (command, symbol, caption, gap) in ON_THE_RIGHT {
            let button = button(command, symbol, caption);
            right -= button.area.width();
            resting.push(button.at(right));
            right -= gap;
        }
        Ok(Self {
            resting,
            buttons: Widgets::new(canvas, bar, "buttons")?,
            menu: Widgets::new(canvas, parent, "menu")?,
            items: Widgets::new(canvas, parent, "menu items")?,
            menu_corner: Point::new(area.max.x - MARGIN - MENU_WIDTH, HEIGHT - 6.0),
        })
    }

    pub(super) fn show(&mut self, canvas: &mut Canvas, state: &State) -> Result {
        let selected = state.selected.map(|id| state.mailbox.message(id));
        let buttons = self.resting.iter().map(|&button| Button {
            touch: match button.command {
                Command::Move if state.has_menu => Touch::Pressed,
                command => state.touch(Target::Button(command)),
            },
            is_lit: button.command == Command::Star && selected.is_some_and(|it| it.starred),
            ..button
        });
        self.buttons.show(canvas, buttons)?;

        let Point { x, y, .. } = self.menu_corner;
        let mut items = Vec::new();
        for (index, place) in PLACES.into_iter().enumerate().filter(|_| state.has_menu) {
            if let Place::Folder(folder) = place {
                let top = y + 30.0 + ITEM_HEIGHT * items.len() as f64;
                items.push(Item {
                    index,
                    folder,
                    area: rect(x + 6.0, top, MENU_WIDTH - 12.0, ITEM_HEIGHT),
                    is_current: selected.is_some_and(|it| it.folder == folder),
                    is_hovered: state.hovered == Some(Target::Destination(index)),
                });
            }
        }
        let menu = items.last().map(|last| Menu {
            area: Rect::new(self.menu_corner, last.area.max + Vector::splat(6.0)),
        });
        self.menu.show(canvas, menu)?;
        self.items.show(canvas, items)
    }
}

#[derive(Clone, Copy, PartialEq)]
struct Button {
    command: Command,
    symbol: char,
    caption: Option<&'static str>,
    area: Rect,
    touch: Touch,
    /// Whether what it toggles is on.
    is_lit: bool,
}

impl Button {
    fn at(self, left: f64) -> Self {
        let area = self.area.translate(Vector::new(left, 0.0));
        Self { area, ..self }
    }
}

impl Widget for Button {
    fn build(&self, canvas: &mut Canvas, parent: LayerId) -> Result<LayerId> {
        let is_primary = self.command == Command::Fetch;
        let (fill, border) = match (is_primary, self.touch) {
            (true, Touch::None) => (CHOSEN, Color::hex(0x3c45c4)),
            (true, Touch::Hovered) => ([0x7782ff, 0x5661ee], Color::hex(0x3c45c4)),
            (true, Touch::Pressed) => ([0x414bd0, 0x4a55e2], Color::hex(0x323aa8)),
            (false, Touch::None) => ([0xffffff, 0xf3f4f9], OUTLINE),
            (false, Touch::Hovered) => ([0xf8f9ff, 0xe6e9fd], Color::hex(0x9da5ee)),
            (false, Touch::Pressed) => ([0xdcdfee, 0xe9ebf5], Color::hex(0xb0b4ca)),
        };
        let face = BoxContent::new(RoundedRect::new(self.area, 7.0), vertical(self.area, &fill))
            .with_border(BorderSide::new(1.0, border));
        let face = match self.touch {
            Touch::None => face
                .with_shadow(highlight(70))
                .with_shadow(shade(1.0, 1.0, 30)),
            Touch::Hovered => face
                .with_shadow(highlight(70))
                .with_shadow(shade(2.0, 2.5, 46)),
            Touch::Pressed => face.with_shadow(shade(1.0, 1.5, 56).with_inset(true)),
        };
        let button = canvas.add(
            parent,
            Layer::new(face).with_tag(Target::Button(self.command).tag()),
        )?;

        let (text, tint) = match (is_primary, self.is_lit) {
            (true, _) => (STRONG.colored(Color::WHITE), Color::WHITE),
            (false, true) => (PLAIN, GOLD),
            (false, false) => (PLAIN, GREY),
        };
        let center = Point::new(self.area.min.x + 19.0, self.area.center().y);
        canvas.icon(button, center, SYMBOL.colored(tint), self.symbol)?;
        if let Some(caption) = self.caption {
            canvas.text(button, center.x + 15.0, center.y + 5.0, text, caption)?;
        }
        Ok(button)
    }
}

#[derive(PartialEq)]
struct Menu {
    area: Rect,
}

impl Widget for Menu {
    fn build(&self, canvas: &mut Canvas, parent: LayerId) -> Result<LayerId> {
        let sheet = BoxContent::new(RoundedRect::new(self.area, 10.0), Color::WHITE)
            .with_border(BorderSide::new(1.0, OUTLINE))
            .with_shadow(shade(2.0, 2.0, 24))
            .with_shadow(shade(12.0, 13.0, 66).with_spread(-4.0));
        let sheet = canvas.add(parent, Layer::new(sheet).with_tag(Target::Menu.tag()))?;
        let at = self.area.min + Vector::new(16.0, 22.0);
        canvas.text(sheet, at.x, at.y, SMALL, "Move this message to")?;
        Ok(sheet)
    }
}

#[derive(PartialEq)]
struct Item {
    /// Of its folder in [`PLACES`].
    index: usize,
    folder: Folder,
    area: Rect,
    is_current: bool,
    is_hovered: bool,
}

impl Widget for Item {
    fn build(&self, canvas: &mut Canvas, parent: LayerId) -> Result<LayerId> {
        let shape = RoundedRect::new(self.area, 6.0);
        let (fill, ink, tint) = if self.is_hovered {
            (
                BoxContent::new(shape, vertical(self.area, &CHOSEN)),
                Color::WHITE,
                Color::WHITE,
            )
        } else {
            (BoxContent::new(shape, Color::WHITE), INK, GREY)
        };
        let item = canvas.add(
            parent,
            Layer::new(fill).with_tag(Target::Destination(self.index).tag()),
        )?;
        let (place, left, y) = (
            Place::Folder(self.folder),
            self.area.min.x,
            self.area.center().y,
        );
        canvas.icon(
            item,
            Point::new(left + 17.0, y),
            SYMBOL.colored(tint),
            symbol(place),
        )?;
        canvas.text(
            item,
            left + 34.0,
            y + 5.0,
            PLAIN.colored(ink),
            &place.name(),
        )?;
        if self.is_current {
            canvas.icon(
                item,
                Point::new(self.area.max.x - 17.0, y),
                SYMBOL.colored(tint),
                '✔',
            )?;
        }
        Ok(item)
    }
}
