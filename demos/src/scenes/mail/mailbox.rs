//! The messages and their folders. Nothing here knows about layers.

use super::letters::{LETTERS, Label, Letter};

const MESSAGES: usize = 20_000;
const MINUTES_APART: usize = 23;
const MINUTES_A_DAY: usize = 24 * 60;
const MONTHS: [(&str, usize); 12] = [
    ("Jan", 31),
    ("Feb", 28),
    ("Mar", 31),
    ("Apr", 30),
    ("May", 31),
    ("Jun", 30),
    ("Jul", 31),
    ("Aug", 31),
    ("Sep", 30),
    ("Oct", 31),
    ("Nov", 30),
    ("Dec", 31),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Folder {
    Inbox,
    Later,
    Archive,
    Junk,
    Trash,
}

/// What the list can show.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Place {
    Folder(Folder),
    Starred,
    Label(Label),
}

/// In the order of the sidebar.
pub(super) const PLACES: [Place; 10] = [
    Place::Folder(Folder::Inbox),
    Place::Starred,
    Place::Folder(Folder::Later),
    Place::Folder(Folder::Archive),
    Place::Folder(Folder::Junk),
    Place::Folder(Folder::Trash),
    Place::Label(Label::Builds),
    Place::Label(Label::Design),
    Place::Label(Label::Releases),
    Place::Label(Label::Office),
];

impl Place {
    pub(super) fn name(self) -> String {
        match self {
            Self::Folder(folder) => format!("{folder:?}"),
            Self::Starred => "Starred".to_owned(),
            Self::Label(label) => format!("{label:?}"),
        }
    }

    fn holds(self, message: &Message) -> bool {
        match self {
            Self::Folder(folder) => message.folder == folder,
            Self::Starred => message.starred,
            Self::Label(label) => message.letter().label == label,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Message {
    /// Counts from the oldest. All that the message says follows from it.
    pub(super) id: usize,
    pub(super) folder: Folder,
    pub(super) unread: bool,
    pub(super) starred: bool,
}

impl Message {
    fn new(id: usize) -> Self {
        let mut random = fastrand::Rng::with_seed(id as u64);
        let folder = match random.u32(..100) {
            _ if id + 8 >= MESSAGES => Folder::Inbox,
            0 => Folder::Later,
            1 => Folder::Junk,
            2..5 => Folder::Trash,
            5..30 => Folder::Archive,
            _ => Folder::Inbox,
        };
        let is_recent = id + 200 >= MESSAGES;
        Self {
            id,
            folder,
            unread: random.u32(..5) < 2 && is_recent,
            starred: random.u32(..7) == 0,
        }
    }

    /// The index of its letter.
    pub(super) fn kind(&self) -> usize {
        self.id % LETTERS.len()
    }

    pub(super) fn letter(&self) -> &'static Letter {
        &LETTERS[self.kind()]
    }

    pub(super) fn subject(&self) -> String {
        let number = self.id / LETTERS.len() + 1;
        self.letter().subject.replace('#', &number.to_string())
    }

    pub(super) fn time(&self) -> String {
        let minute = self.id * MINUTES_APART % MINUTES_A_DAY;
        format!("{:02}:{:02}", minute / 60, minute % 60)
    }

    pub(super) fn date(&self) -> String {
        let (mut day, mut month) = (day_of(self.id) % 365, 0);
        while day >= MONTHS[month].1 {
            day -= MONTHS[month].1;
            month += 1;
        }
        format!("{} {}", day + 1, MONTHS[month].0)
    }

    pub(super) fn is_from_today(&self) -> bool {
        day_of(self.id) >= day_of(MESSAGES - 1)
    }
}

fn day_of(id: usize) -> usize {
    id * MINUTES_APART / MINUTES_A_DAY
}

/// All messages, and those of the place that is open.
pub(super) struct Mailbox {
    messages: Vec<Message>,
    /// An index of [`PLACES`].
    place: usize,
    /// Newest first.
    listed: Vec<Message>,
    unread: [usize; PLACES.len()],
}

impl Mailbox {
    pub(super) fn new() -> Self {
        let mut mailbox = Self {
            messages: (0..MESSAGES).map(Message::new).collect(),
            place: 0,
            listed: Vec::new(),
            unread: [0; PLACES.len()],
        };
        mailbox.sort();
        mailbox
    }

    pub(super) fn place(&self) -> usize {
        self.place
    }

    pub(super) fn listed(&self) -> &[Message] {
        &self.listed
    }

    pub(super) fn unread(&self, place: usize) -> usize {
        self.unread[place]
    }

    pub(super) fn message(&self, id: usize) -> Message {
        self.messages[id]
    }

    /// The row of a message; or, if it is not listed, that of the next older one.
    pub(super) fn row_of(&self, id: usize) -> usize {
        self.listed.partition_point(|message| message.id > id)
    }

    pub(super) fn open(&mut self, place: usize) {
        self.place = place;
        self.sort();
    }

    pub(super) fn edit(&mut self, id: usize, edit: impl FnOnce(&mut Message)) {
        edit(&mut self.messages[id]);
        self.sort();
    }

    pub(super) fn receive(&mut self) {
        self.messages.push(Message {
            unread: true,
            ..Message::new(self.messages.len())
        });
        self.sort();
    }

    fn sort(&mut self) {
        let (newest_first, open) = (self.messages.iter().rev().copied(), PLACES[self.place]);
        self.listed = newest_first.clone().filter(|it| open.holds(it)).collect();
        let unread: Vec<_> = newest_first.filter(|it| it.unread).collect();
        self.unread = PLACES.map(|place| unread.iter().filter(|it| place.holds(it)).count());
    }
}
