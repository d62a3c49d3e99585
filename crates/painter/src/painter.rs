//! The painter: the last stream, and the layers that show it.

use std::hash::Hash;

use plyfold_geometry::Point;
use plyfold_tree::{LayerId, Revision, Tree, TreeError};

use crate::command::{Command, key_of};
use crate::comparison::{Likeness, Partner, Side, compare};
use crate::edits::{Editor, Freedom, Retained};
use crate::looks::{self, Look};
use crate::{PaintError, PaintReport, Stream};

/// Keeps the children of one layer equal to the latest [`Stream`], with as few edits as it finds.
///
/// The layers show what the stream says, but may be built in another way: content that has moved
/// keeps its coordinates and gets another transform, and neighbours that move together are put
/// into a group. So edit them only through streams, or after [`finish`](Self::finish). Their
/// opacities, colours and filters can be animated.
#[derive(Debug)]
pub struct Painter {
    parent: LayerId,
    finds_moves: bool,
    last: Option<Painted>,
}

#[derive(Debug)]
struct Painted {
    commands: Vec<Command>,
    looks: Vec<Look>,
    retained: Vec<Retained>,
    freedom: Freedom,
    /// That of the tree, once it was painted.
    revision: Revision,
}

impl Painted {
    fn read(tree: &Tree, parent: LayerId) -> Self {
        let (Stream { commands, .. }, layers) = Stream::of_children(tree, parent);
        Self {
            looks: looks::of(&commands),
            commands,
            retained: layers.into_iter().map(Retained::literal).collect(),
            freedom: Freedom::None,
            revision: tree.revision(),
        }
    }

    fn has_lost_a_layer(&self, tree: &Tree) -> bool {
        let mut layers = self.retained.iter().map(|retained| retained.layer);
        tree.revision() != self.revision && !layers.all(|layer| tree.contains(layer))
    }
}

impl Painter {
    /// Paints inside `parent`. The first stream is compared with the children that it has by then.
    pub fn new(parent: LayerId) -> Self {
        Self {
            parent,
            finds_moves: true,
            last: None,
        }
    }

    /// Whether content that has moved keeps its coordinates. Default: true, but never where layers
    /// snap.
    ///
    /// Without this, each layer is just what its command says. Turn it off to animate painted
    /// layers' transforms or clips, and in a tree that another one shows snapped.
    #[must_use]
    pub fn with_moves(self, finds_moves: bool) -> Self {
        Self {
            finds_moves,
            ..self
        }
    }

    /// Edits `tree` to show `stream`, and empties that for the next frame.
    pub fn paint(
        &mut self,
        tree: &mut Tree,
        stream: &mut Stream,
    ) -> Result<PaintReport, PaintError> {
        puffin::profile_function!();
        stream.check_balance()?;
        let freedom = self.freedom(tree)?;
        self.last.take_if(|last| last.has_lost_a_layer(tree));
        let report = match self.paint_with(freedom, tree, &mut stream.commands) {
            // Someone else has moved the layers. The tree itself says what they are now.
            Err(PaintError::Tree(_)) => {
                self.last = None;
                self.paint_with(Freedom::None, tree, &mut stream.commands)
            }
            result => result,
        }?;
        stream.clear();
        Ok(report)
    }

    /// Makes each layer just what its command says, and leaves them to the caller.
    pub fn finish(self, tree: &mut Tree) -> Result<(), PaintError> {
        let mut stream = Stream::new();
        let Some(last) = &self.last else {
            return Ok(());
        };
        stream.commands.clone_from(&last.commands);
        self.with_moves(false).paint(tree, &mut stream).map(drop)
    }

    /// The layer of each command of the latest stream.
    pub fn layers(&self) -> impl Iterator<Item = LayerId> {
        self.painted().map(|(_, retained)| retained.layer)
    }

    /// The layer of the first command that has this [key](Stream::keyed), or this name.
    pub fn find(&self, key: impl Hash) -> Option<LayerId> {
        let key = Some(key_of(key));
        let found = self
            .painted()
            .find(|(command, _)| [command.key, command.name.as_ref().map(key_of)].contains(&key));
        found.map(|(_, retained)| retained.layer)
    }

    /// A point of a painted layer, such as that of a hit, in the coordinates of its command.
    pub fn painted_point(&self, layer: LayerId, point: Point) -> Option<Point> {
        let found = self.painted().find(|(_, retained)| retained.layer == layer);
        found.map(|(_, retained)| point + retained.slip)
    }

    fn painted(&self) -> impl Iterator<Item = (&Command, &Retained)> {
        let last = self.last.iter();
        last.flat_map(|last| last.commands.iter().zip(&last.retained))
    }

    fn freedom(&self, tree: &Tree) -> Result<Freedom, TreeError> {
        let parent = tree.unnamed_layer(self.parent);
        let parent = parent.ok_or(TreeError::UnknownLayer(self.parent))?;
        let snaps = |id| tree.unnamed_layer(id).is_some_and(|layer| layer.snap);
        let mut lineage = std::iter::successors(Some(self.parent), |&id| tree.parent(id));
        if !self.finds_moves || lineage.any(snaps) {
            return Ok(Freedom::None);
        }
        Ok(Freedom::SlipsAndCarriers.inside(Some(&parent)))
    }

    /// If it succeeds, `commands` is left with those of the last stream.
    fn paint_with(
        &mut self,
        freedom: Freedom,
        tree: &mut Tree,
        commands: &mut Vec<Command>,
    ) -> Result<PaintReport, PaintError> {
        let last = self
            .last
            .get_or_insert_with(|| Painted::read(tree, self.parent));
        if last.freedom == freedom && last.commands == *commands {
            return Ok(PaintReport {
                unchanged: commands.len(),
                ..PaintReport::default()
            });
        }

        let looks = looks::of(commands);
        let old = Side {
            commands: &last.commands,
            looks: &last.looks,
        };
        let new = Side {
            commands,
            looks: &looks,
        };
        let partners = compare(old, new);
        check(tree, commands, &partners, &last.retained)?;

        let mut editor = Editor {
            tree,
            old: &last.commands,
            old_retained: &last.retained,
            new: commands,
            partners: &partners,
        };
        let outcome = editor.edit(self.parent, freedom)?;
        std::mem::swap(&mut last.commands, commands);
        (last.looks, last.retained, last.freedom) = (looks, outcome.retained, freedom);
        last.revision = tree.revision();
        Ok(outcome.report)
    }
}

/// Asks the tree about all that differs, before anything is edited.
fn check(
    tree: &Tree,
    commands: &[Command],
    partners: &[Option<Partner>],
    retained: &[Retained],
) -> Result<(), PaintError> {
    for (command, partner) in partners.iter().enumerate() {
        if partner.is_none_or(|partner| partner.likeness != Likeness::Identical) {
            let replaced = partner.map(|partner| retained[partner.old].layer);
            tree.check_layer(&commands[command].to_layer(), replaced)
                .map_err(|cause| PaintError::Refused { command, cause })?;
        }
    }
    Ok(())
}
