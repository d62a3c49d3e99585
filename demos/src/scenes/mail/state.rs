//! What the user has done, and what a click does.

use super::mailbox::{Folder, Mailbox, PLACES, Place};

/// What a button does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Command {
    Fetch,
    Archive,
    Delete,
    Star,
    MarkUnread,
    Move,
}

impl Command {
    const ALL: [Self; 6] = [
        Self::Fetch,
        Self::Archive,
        Self::Delete,
        Self::Star,
        Self::MarkUnread,
        Self::Move,
    ];
}

/// What the pointer can be on. Its layer carries it as a tag, so input needs no geometry.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Target {
    Button(Command),
    /// An index of [`PLACES`].
    Place(usize),
    /// The item of the menu that moves a message to this one of [`PLACES`].
    Destination(usize),
    /// The row of the message with this id.
    Message(usize),
    Menu,
    Reader,
    Thumb,
}

impl Target {
    /// Its kind in the upper half, and its number in the lower.
    pub(super) fn tag(self) -> u64 {
        let (kind, number) = match self {
            Self::Button(command) => (0, command as usize),
            Self::Place(place) => (1, place),
            Self::Destination(place) => (2, place),
            Self::Message(id) => (3, id),
            Self::Menu => (4, 0),
            Self::Reader => (5, 0),
            Self::Thumb => (6, 0),
        };
        kind << 32 | number as u64
    }

    pub(super) fn from_tag(tag: u64) -> Option<Self> {
        let number = tag as u32 as usize;
        Some(match tag >> 32 {
            0 => Self::Button(*Command::ALL.get(number)?),
            1 => Self::Place(number),
            2 => Self::Destination(number),
            3 => Self::Message(number),
            4 => Self::Menu,
            5 => Self::Reader,
            6 => Self::Thumb,
            _ => return None,
        })
    }
}

/// What the pointer is doing to a control.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Touch {
    None,
    Hovered,
    Pressed,
}

pub(super) struct State {
    pub(super) mailbox: Mailbox,
    /// The id of the message in the reading pane.
    pub(super) selected: Option<usize>,
    pub(super) has_menu: bool,
    pub(super) hovered: Option<Target>,
    /// What the button went down on, while it is down.
    pub(super) pressed: Option<Target>,
    /// How far the list and the reading pane are scrolled, in logical pixels. Each update takes these
    /// from the scrollers, which go to any other value that it leaves here.
    pub(super) list_offset: f64,
    pub(super) reader_offset: f64,
}

impl State {
    pub(super) fn new() -> Self {
        let mut state = Self {
            mailbox: Mailbox::new(),
            selected: None,
            has_menu: false,
            hovered: None,
            pressed: None,
            list_offset: 0.0,
            reader_offset: 0.0,
        };
        state.select_row(1);
        state
    }

    pub(super) fn touch(&self, target: Target) -> Touch {
        match self.pressed {
            _ if self.hovered != Some(target) => Touch::None,
            None => Touch::Hovered,
            Some(pressed) if pressed == target => Touch::Pressed,
            Some(_) => Touch::None,
        }
    }

    /// A press outside an open menu closes it, and does nothing else.
    pub(super) fn press(&mut self, target: Option<Target>) {
        if self.has_menu && !matches!(target, Some(Target::Menu | Target::Destination(_))) {
            self.has_menu = false;
        } else {
            self.pressed = target;
        }
    }

    /// It is a click if the button comes up where it went down.
    pub(super) fn release(&mut self, target: Option<Target>) {
        match self.pressed.take().filter(|&it| Some(it) == target) {
            Some(Target::Button(command)) => self.run(command),
            Some(Target::Place(place)) => self.open(place),
            Some(Target::Message(id)) => self.select_row(self.mailbox.row_of(id)),
            Some(Target::Destination(place)) => {
                self.has_menu = false;
                if let Place::Folder(folder) = PLACES[place] {
                    self.file(folder);
                }
            }
            Some(Target::Menu | Target::Reader | Target::Thumb) | None => {}
        }
    }

    /// Reads the message in this row, or else the last.
    pub(super) fn select_row(&mut self, row: usize) {
        let listed = self.mailbox.listed();
        self.selected = listed.get(row).or(listed.last()).map(|it| it.id);
        self.reader_offset = 0.0;
        if let Some(id) = self.selected {
            self.mailbox.edit(id, |message| message.unread = false);
        }
    }

    fn open(&mut self, place: usize) {
        self.mailbox.open(place);
        self.list_offset = 0.0;
        self.select_row(0);
    }

    fn run(&mut self, command: Command) {
        match (command, self.selected) {
            (Command::Fetch, _) => {
                self.open(0);
                self.mailbox.receive();
            }
            (Command::Archive, _) => self.file(Folder::Archive),
            (Command::Delete, _) => self.file(Folder::Trash),
            (Command::Star, Some(id)) => self.mailbox.edit(id, |it| it.starred = !it.starred),
            (Command::MarkUnread, Some(id)) => self.mailbox.edit(id, |it| it.unread = !it.unread),
            (Command::Move, Some(_)) => self.has_menu = true,
            (_, None) => {}
        }
    }

    /// Moves the selected message, and reads the one that takes its row.
    fn file(&mut self, folder: Folder) {
        if let Some(id) = self.selected {
            self.mailbox.edit(id, |message| message.folder = folder);
            self.select_row(self.mailbox.row_of(id));
        }
    }
}
