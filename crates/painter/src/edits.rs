//! From a comparison to edits of the tree.
//!
//! A layer whose geometry only shifts keeps the geometry that it has, and its transform makes up
//! the difference, its *slip*. So the compositor sees a move, and can keep what it has made of the
//! layer. The space of its children slips along with it.

use std::ops::Range;

use plyfold_geometry::{Transform, Vector};
use plyfold_tree::{BlendMode, Layer, LayerId, Tree, TreeError};
use smallvec::SmallVec;

use crate::PaintReport;
use crate::carriers::{self, Rider};
use crate::command::{Command, inside, outermost, subtree};
use crate::comparison::{Likeness, Partner};
use crate::shift::{is_close, is_zero};

/// Beyond this, a layer is written anew, before its coordinates lose their precision.
const LONGEST_SLIP: f64 = 1e9;

/// What the tree holds for one command.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Retained {
    pub(crate) layer: LayerId,
    /// The command's coordinates, less the layer's.
    pub(crate) slip: Vector,
    /// The same for the space that it is placed in: the slips of its parent and its carrier.
    outer_slip: Vector,
    carrier: Option<Carrier>,
    /// Whether it is just what its command says, to the last bit.
    is_literal: bool,
    /// That of its children.
    freedom: Freedom,
}

impl Retained {
    /// For a layer that is just what its command says.
    pub(crate) fn literal(layer: LayerId) -> Self {
        Self {
            layer,
            slip: Vector::zero(),
            outer_slip: Vector::zero(),
            carrier: None,
            is_literal: true,
            freedom: Freedom::None,
        }
    }

    fn transform(&self, command: &Command) -> Transform {
        if self.slip == Vector::zero() && self.outer_slip == Vector::zero() {
            return command.transform;
        }
        let placed = translation(self.slip).then(command.transform);
        placed.then(translation(-self.outer_slip))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Carrier {
    layer: LayerId,
    slip: Vector,
}

/// How far the layers of a list may differ from their commands, and still show the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Freedom {
    /// Snapping goes by origins and by groups.
    None,
    /// A carrier would flatten a 3D context.
    Slips,
    SlipsAndCarriers,
}

impl Freedom {
    /// That of the children of a layer which has this one.
    pub(crate) fn inside(self, layer: Option<&Layer>) -> Self {
        match layer {
            _ if self == Self::None => Self::None,
            Some(layer) if layer.snap => Self::None,
            Some(layer) if layer.preserve_3d => Self::Slips,
            _ => Self::SlipsAndCarriers,
        }
    }
}

/// The children of one layer, in both streams.
struct List {
    old: Range<usize>,
    new: Range<usize>,
    parent: Retained,
    /// How far the parent has slipped in this frame.
    parent_travel: Vector,
}

/// A layer whose children are being put in order.
struct Container {
    layer: LayerId,
    /// The last child that is in its place.
    previous: Option<LayerId>,
}

impl Container {
    fn new(layer: LayerId) -> Self {
        let previous = None;
        Self { layer, previous }
    }

    fn next_index(&self, tree: &Tree) -> usize {
        let previous = self.previous.and_then(|it| tree.index_in_parent(it));
        previous.map_or(0, |index| index + 1)
    }

    fn insert(&mut self, tree: &mut Tree, layer: Layer) -> Result<LayerId, TreeError> {
        let id = tree.insert_at(self.layer, self.next_index(tree), layer)?;
        self.previous = Some(id);
        Ok(id)
    }

    fn receive(&mut self, tree: &mut Tree, id: LayerId) -> Result<(), TreeError> {
        let mut index = self.next_index(tree);
        if tree.parent(id) == Some(self.layer) && tree.index_in_parent(id) < Some(index) {
            index -= 1;
        }
        self.previous = Some(id);
        tree.move_to(id, self.layer, index)
    }
}

pub(crate) struct Editor<'a> {
    pub(crate) tree: &'a mut Tree,
    pub(crate) old: &'a [Command],
    pub(crate) old_retained: &'a [Retained],
    pub(crate) new: &'a [Command],
    pub(crate) partners: &'a [Option<Partner>],
}

#[derive(Default)]
pub(crate) struct Outcome {
    /// One for each new command.
    pub(crate) retained: Vec<Retained>,
    pub(crate) report: PaintReport,
    pending: Vec<List>,
}

impl Editor<'_> {
    pub(crate) fn edit(&mut self, parent: LayerId, freedom: Freedom) -> Result<Outcome, TreeError> {
        let parent = Retained {
            freedom,
            ..Retained::literal(parent)
        };
        let mut outcome = Outcome {
            retained: vec![parent; self.new.len()],
            ..Outcome::default()
        };
        outcome.pending.push(List {
            old: 0..self.old.len(),
            new: 0..self.new.len(),
            parent,
            parent_travel: Vector::zero(),
        });
        while let Some(list) = outcome.pending.pop() {
            self.edit_list(&list, &mut outcome)?;
        }
        let paired = self.partners.iter().flatten().count();
        outcome.report.removed = self.old.len() - paired;
        Ok(outcome)
    }

    fn edit_list(&mut self, list: &List, outcome: &mut Outcome) -> Result<(), TreeError> {
        let children: Vec<usize> = outermost(self.new, list.new.clone()).collect();
        let old_carriers = self.old_carriers(list);
        let riders = self.riders(list, &children, &old_carriers);
        let seating = carriers::seat(&riders, old_carriers.len());

        let mut outside = Container::new(list.parent.layer);
        let mut is_used = vec![false; old_carriers.len()];
        let mut children = children.into_iter();
        for seats in seating.seats.chunk_by(|a, b| a == b) {
            let neighbours = children.by_ref().take(seats.len());
            let Some(seat) = seats[0] else {
                for child in neighbours {
                    self.place(child, list, None, &mut outside, outcome)?;
                }
                continue;
            };
            let old = old_carriers.get(seat).map(|&(_, carrier)| carrier);
            let carrier = self.move_carrier(old, seating.travels[seat], &mut outside)?;
            if old.is_some() {
                is_used[seat] = true;
            }
            let mut inside = Container::new(carrier.layer);
            for child in neighbours {
                self.place(child, list, Some(carrier), &mut inside, outcome)?;
            }
        }

        self.remove_unpaired(list)?;
        let mut unused = old_carriers
            .iter()
            .zip(is_used)
            .filter(|(_, is_used)| !is_used);
        unused.try_for_each(|((_, carrier), _)| self.tree.remove(carrier.layer))
    }

    /// Each with its first old command.
    fn old_carriers(&self, list: &List) -> Vec<(usize, Carrier)> {
        let carried = outermost(self.old, list.old.clone())
            .filter_map(|index| Some((index, self.old_retained[index].carrier?)));
        let mut carriers: Vec<_> = carried.collect();
        carriers.dedup_by_key(|(_, carrier)| carrier.layer);
        carriers
    }

    fn riders(&self, list: &List, children: &[usize], carriers: &[(usize, Carrier)]) -> Vec<Rider> {
        let rider = |&index: &usize| {
            let (command, partner) = (&self.new[index], self.partners[index]);
            let stayed = partner.filter(|partner| partner.is_in_order);
            let carried = stayed.filter(|partner| self.old_retained[partner.old].carrier.is_some());
            let travel = partner.and_then(|partner| partner.travel(self.old, command));
            // A blended layer mixes only with what its own parent has drawn.
            let is_blended = command.has(|rest| rest.blend != BlendMode::Normal);
            Rider {
                travel: travel.map(|travel| travel - list.parent_travel),
                is_new: stayed.is_none(),
                carrier: carried
                    .map(|it| carriers.partition_point(|&(first, _)| first <= it.old) - 1),
                can_ride: list.parent.freedom == Freedom::SlipsAndCarriers && !is_blended,
            }
        };
        children.iter().map(rider).collect()
    }

    fn move_carrier(
        &mut self,
        old: Option<Carrier>,
        travel: Vector,
        container: &mut Container,
    ) -> Result<Carrier, TreeError> {
        let Some(Carrier { layer, slip }) = old else {
            let group = Layer::group().with_transform(translation(travel));
            let layer = container.insert(self.tree, group)?;
            return Ok(Carrier {
                layer,
                slip: travel,
            });
        };
        let slip = Some(slip + travel).filter(|slip| slip.length() < LONGEST_SLIP);
        let slip = slip.unwrap_or_default();
        self.tree.set_transform(layer, translation(slip))?;
        container.previous = Some(layer);
        Ok(Carrier { layer, slip })
    }

    /// Gives a command its layer, next in `container`, and leaves its children for later.
    fn place(
        &mut self,
        index: usize,
        list: &List,
        carrier: Option<Carrier>,
        container: &mut Container,
        outcome: &mut Outcome,
    ) -> Result<(), TreeError> {
        let command = &self.new[index];
        let mut retained = Retained {
            layer: container.layer,
            slip: Vector::zero(),
            outer_slip: list.parent.slip + carrier.map(|it| it.slip).unwrap_or_default(),
            carrier,
            is_literal: list.parent.freedom == Freedom::None,
            freedom: list.parent.freedom.inside(command.rest.as_deref()),
        };
        let (mut old_children, mut parent_travel) = (0..0, Vector::zero());
        if let Some(partner) = self.partners[index] {
            let old = self.old_retained[partner.old];
            retained.layer = old.layer;
            if partner.is_in_order && old.carrier.map(|it| it.layer) == carrier.map(|it| it.layer) {
                container.previous = Some(old.layer);
            } else {
                container.receive(self.tree, old.layer)?;
            }
            self.update(command, partner, &mut retained)?;
            count(
                &mut outcome.report,
                partner,
                &self.old[partner.old],
                command,
            );
            old_children = inside(self.old, partner.old);
            parent_travel = retained.slip - old.slip;

            let is_settled = old.slip == retained.slip && old.freedom == retained.freedom;
            if partner.likeness == Likeness::Identical && is_settled {
                outcome.report.unchanged += old_children.len();
                let all = &mut outcome.retained[subtree(self.new, index)];
                all[0] = retained;
                all[1..].copy_from_slice(&self.old_retained[old_children]);
                return Ok(());
            }
        } else {
            let layer = command
                .to_layer()
                .with_transform(retained.transform(command));
            retained.layer = container.insert(self.tree, layer)?;
            outcome.report.added += 1;
        }
        outcome.retained[index] = retained;
        if command.span > 1 || !old_children.is_empty() {
            outcome.pending.push(List {
                old: old_children,
                new: inside(self.new, index),
                parent: retained,
                parent_travel,
            });
        }
        Ok(())
    }

    /// Brings the layer of `partner` up to `command`, and sets the slip of `retained`.
    fn update(
        &mut self,
        command: &Command,
        partner: Partner,
        retained: &mut Retained,
    ) -> Result<(), TreeError> {
        let (old_command, old) = (&self.old[partner.old], &self.old_retained[partner.old]);
        let slip = match partner.likeness {
            Likeness::Identical if old.is_literal || !retained.is_literal => Some(old.slip),
            _ if retained.is_literal => None,
            Likeness::Shifted(shift) if is_zero(shift) => Some(old.slip),
            Likeness::Shifted(shift) => Some(old.slip + shift),
            _ => None,
        };
        let is_allowed = |slip: &Vector| match retained.freedom {
            Freedom::None => *slip == Vector::zero(),
            _ => slip.length() < LONGEST_SLIP,
        };
        let Some(slip) = slip.filter(is_allowed) else {
            let new = command
                .to_layer()
                .with_transform(retained.transform(command));
            return self.tree.update(old.layer, |layer| *layer = new);
        };
        retained.slip = slip;

        let (before, after) = (old.transform(old_command), retained.transform(command));
        if !is_same_transform(&before, &after) {
            self.tree.set_transform(old.layer, after)?;
        }
        if old_command.opacity != command.opacity {
            self.tree.set_opacity(old.layer, command.opacity)?;
        }
        if old_command.name != command.name {
            let name = command.name.as_deref().map(str::to_owned);
            self.tree.update(old.layer, |layer| layer.name = name)?;
        }
        if old_command.tag != command.tag {
            self.tree.set_tag(old.layer, command.tag)?;
        }
        Ok(())
    }

    fn remove_unpaired(&mut self, list: &List) -> Result<(), TreeError> {
        let paired = outermost(self.new, list.new.clone())
            .filter_map(|index| Some(self.partners[index]?.old));
        let mut paired: SmallVec<[usize; 16]> = paired.collect();
        paired.sort_unstable();
        outermost(self.old, list.old.clone())
            .filter(|index| paired.binary_search(index).is_err())
            .try_for_each(|index| self.tree.remove(self.old_retained[index].layer))
    }
}

fn count(report: &mut PaintReport, partner: Partner, old: &Command, new: &Command) {
    let is_in_place = match partner.likeness {
        Likeness::Identical => true,
        Likeness::Shifted(shift)
            if (old.opacity, &old.name, old.tag) == (new.opacity, &new.name, new.tag) =>
        {
            is_zero(shift) && is_same_transform(&old.transform, &new.transform)
        }
        _ => return report.changed += 1,
    };
    if is_in_place && partner.is_in_order {
        report.unchanged += 1;
    } else {
        report.moved += 1;
    }
}

fn translation(offset: Vector) -> Transform {
    Transform::translate(offset.x, offset.y)
}

/// Only the translation may be off by a rounding: anything else would grow with the coordinates.
fn is_same_transform(a: &Transform, b: &Transform) -> bool {
    let (a, b) = (a.matrix(), b.matrix());
    let mut translations = a.w_axis.to_array().into_iter().zip(b.w_axis.to_array());
    (a.x_axis, a.y_axis, a.z_axis) == (b.x_axis, b.y_axis, b.z_axis)
        && translations.all(|(a, b)| is_close(a, b))
}
