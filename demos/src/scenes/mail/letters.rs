//! What the messages say. `#` stands for a number that differs from message to message.

/// What a message is about.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Label {
    Builds,
    Design,
    Releases,
    Office,
}

pub(super) struct Letter {
    pub(super) sender: &'static str,
    pub(super) label: Label,
    pub(super) subject: &'static str,
    /// A line for each paragraph. A quotation starts with `> `.
    pub(super) body: &'static str,
    /// A file's name and size.
    pub(super) attachment: Option<[&'static str; 2]>,
}

pub(super) static LETTERS: [Letter; 11] = [
    Letter {
        sender: "Design Systems",
        label: Label::Design,
        subject: "Buttons, borders and shadows",
        body: "The new controls are ready for review. Each button is now one box with a gradient, a border and two \
               shadows, and its label is one run of glyphs. Nothing in this window is a picture.\n\
               > Lines must stay one pixel wide at every scale factor, and rows must meet without a seam.\n\
               That was the request from the last review, and we think that it holds now. Please try it on the \
               oddest screen that you have, and scroll slowly: the list moves by fractions, yet its text stays sharp.\n\
               The measurements are attached. Comments are welcome until Friday.",
        attachment: Some(["controls.pdf", "412 KB"]),
    },
    Letter {
        sender: "Build Service",
        label: Label::Builds,
        subject: "Build # passed on all targets",
        body: "All checks have finished, and none needs your attention. The packages are on the staging server, \
               where they stay for thirty days.\n\
               > Linux, macOS and Windows: no failures, no warnings.\n\
               You get this message because you follow the main branch.",
        attachment: None,
    },
    Letter {
        sender: "Release Team",
        label: Label::Releases,
        subject: "Candidate # is ready to try",
        body: "We cut a new candidate this morning. It mends the flicker on waking from sleep, and starts a little \
               sooner on old machines.\n\
               Unless someone finds a reason to wait, it goes to a tenth of our users on Tuesday, and to everyone a \
               week later. The notes are attached; please read the part that is yours.",
        attachment: Some(["release-notes.md", "18 KB"]),
    },
    Letter {
        sender: "Facilities",
        label: Label::Office,
        subject: "The third floor is closed on Thursday",
        body: "The windows are being replaced, so the third floor is closed all day. There are free desks by the \
               library, and the coffee machine moves there too.\n\
               Please take your plants home on Wednesday evening.",
        attachment: None,
    },
    Letter {
        sender: "Type Foundry",
        label: Label::Design,
        subject: "Proofs of the semibold weight",
        body: "Here are the proofs that you asked for, from 11 to 72 pixels. We opened the counters of the small \
               sizes, and tightened the spacing of the large ones.\n\
               > Sphinx of black quartz, judge my vow. Pack my box with five dozen liquor jugs.\n\
               Tell us which figures you prefer, and we will make them the default.",
        attachment: Some(["proofs.pdf", "2.1 MB"]),
    },
    Letter {
        sender: "Issue Tracker",
        label: Label::Builds,
        subject: "Ticket # was closed: a seam between rows",
        body: "The ticket that you follow was closed as fixed, with this comment:\n\
               > At a scale factor of 1.25 the edge between two rows fell inside a pixel, and the background showed \
               through. The list is snapped now.\n\
               Reopen the ticket if you see it again.",
        attachment: None,
    },
    Letter {
        sender: "Localisation",
        label: Label::Releases,
        subject: "Twelve strings still need a translation",
        body: "The text freeze is on Monday, and twelve strings have changed since the last round. Most are in the \
               new menu.\n\
               Remember that a label may grow by half in translation, so leave its button room to grow with it.",
        attachment: Some(["strings.csv", "6 KB"]),
    },
    Letter {
        sender: "Calendar",
        label: Label::Office,
        subject: "Invitation: planning for the next quarter",
        body: "You are invited to the planning meeting, on Wednesday from ten to twelve, in the room with the long \
               table.\n\
               Bring one thing that we should start, and one that we should stop.",
        attachment: Some(["invitation.ics", "2 KB"]),
    },
    Letter {
        sender: "Performance Lab",
        label: Label::Builds,
        subject: "Nightly run #: no regressions",
        body: "Last night's figures are within the noise of the week before, on every machine in the lab.\n\
               The old laptop in the corner needs a new battery, so its results are missing again.",
        attachment: Some(["figures.html", "96 KB"]),
    },
    Letter {
        sender: "Accessibility",
        label: Label::Design,
        subject: "Contrast of secondary text",
        body: "We went through the light theme, and found two greys that are too pale on the sidebar. Darker ones \
               are in the palette now.\n\
               Colour alone should never carry a meaning, which is why unread messages have a dot as well as a \
               heavier weight.",
        attachment: None,
    },
    Letter {
        sender: "Support Desk",
        label: Label::Releases,
        subject: "What users asked about this week",
        body: "It was a quiet week. Most questions were about moving to a new machine, so we have rewritten that \
               page of the manual.\n\
               > It just works, and my fan has stopped spinning.\n\
               That one was not a question, but we thought that you would like to see it.",
        attachment: None,
    },
];
